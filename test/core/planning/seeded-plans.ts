import { createHash } from "node:crypto";

const QUARTER = 900_000;
/** The clocks go back on the second night. */
const START = Date.parse("2026-10-24T00:00:00+02:00");
export const SEEDS = Array.from({ length: 60 }, (_, index) => index + 1);

function randomOf(seed) {
  let state = seed * 7919;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

function fieldsOf(pick) {
  const mode = pick("continuous", "split");
  return {
    name: "Plan",
    duration: pick("45min", "2h", "3h"),
    mode,
    ...pick(
      {},
      { from: "20:00", to: "07:00" },
      { from: "08:10", to: "22:00" },
      { to: "mon 07:00" },
      { rolling_hours: 9 },
    ),
    ...pick(
      {},
      {},
      { max_price: 0.2 },
      { max_price: 0.15, hours: "maximum" },
      { max_price: 0.2, hours: "minimum" },
    ),
    ...pick(
      {},
      {},
      { seek: "dearest" },
      { prefer: "latest" },
      { offset_minutes: -20 },
      { shortest_run: "30min" },
    ),
  };
}

/** A digest of all the times that a random plan announces over two days of prices coming in. */
export function timesDigest(seed, parse, advance) {
  const random = randomOf(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const plan = parse(fieldsOf(pick));
  const all = Array.from({ length: 5 * 96 }, (_, index) => {
    const start = START + index * QUARTER;
    const slot = { start, end: start + QUARTER, price: Math.round(random() * 30) / 100 };
    return { ...slot, slot };
  });
  const forecast = pick(
    undefined,
    all.map(({ start, end }) => ({ start, end, price: random() * 0.3 })),
  );
  const hash = createHash("sha256");
  let statuses = [{ plan }];
  for (let step = 0; step < 2 * 96; step += pick(1, 4, 9)) {
    const quarters = all.slice(0, 96 * Math.floor((step + 44) / 96 + 1));
    const now = START + step * QUARTER;
    statuses = advance(statuses, {
      quartersOf: () => quarters,
      forecastOf: () => forecast,
      zone: "Europe/Berlin",
      now,
    });
    const [{ begun, next }] = statuses;
    hash.update(
      [begun, next].map((one) => one?.runs.map(({ start, end }) => [start, end])).join(";"),
    );
  }
  return hash.digest("hex").slice(0, 8);
}
