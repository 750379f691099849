import { expect, test } from "vitest";
import { DAY, HOUR, QUARTER, quartersOver } from "../../src/core/time/span.ts";
import { BookingHistory } from "../../src/features/grid/booking-history.ts";
import { replayHomeSavings } from "../../src/features/home-replay/savings.ts";
import { homeWithPrices } from "../support/actions.ts";
import { saveReadings, usageHome } from "../support/usage.ts";
import { createWorld } from "../support/world.ts";

const FROM = "2026-06-07T00:00:00+02:00";
const PATH = "/api/homes/home/replay";
const WASHER = { name: "Washer", duration: "2h", from: "08:00", to: "22:00", power_kw: 2 };
const days = (kwhAt: (hour: number) => number) =>
  Array.from({ length: 72 }, (_, at) => kwhAt(at % 24));
const sun = days((hour) => (hour >= 12 && hour < 15 ? 4 : 0));

async function started(plans = [WASHER]) {
  const world = await createWorld("2026-06-10T07:30:00+02:00");
  await world.start([{ ...usageHome(), plans }]);
  const ask = (body = { days: 28 }) => world.request(PATH, { method: "POST", body });
  return { world, ask };
}

async function pricedHome() {
  const slots = Array.from({ length: 21 * 24 }, (_, hour) => {
    const start = Date.parse(FROM) + hour * HOUR;
    return { start, end: start + HOUR, price: hour % 24 < 6 ? 0.1 : 0.4 };
  });
  const made = homeWithPrices({
    slots,
    now: "2026-06-10T07:30:00+02:00",
    settings: { plans: [WASHER] },
  });
  await made.ready;
  const question = { days: 28, store: made.context.store, now: made.clock.now() };
  return { home: made.home, question };
}

test("the route says what it lacks", async () => {
  const bare = await started([]);
  expect((await bare.world.request(PATH)).body).toEqual({ lacks: "devices" });
  expect((await bare.ask()).body.message).toContain("no plan, car or battery");
  const { world, ask } = await started();
  expect((await world.request(PATH)).body).toEqual({ lacks: "readings" });
  expect((await ask()).body.message).toContain("no meter readings");
  expect((await ask({ days: 0 })).status).toBe(400);
});

test("a device's own past runs do not count twice", async () => {
  const { home, question } = await pricedHome();
  saveReadings(home, FROM, { home: days(() => 0.5), solar: sun });
  const clean = await replayHomeSavings(home, question);
  expect(clean).toMatchObject({ pastRunsKwh: 0, runsUnknownBefore: "2026-06-10" });
  expect(clean.strategies.planned.cost).toBeLessThan(clean.strategies.unplanned.cost);

  saveReadings(home, FROM, { home: days((hour) => (hour === 20 || hour === 21 ? 2.5 : 0.5)) });
  const booked = new BookingHistory(question.store, home.id);
  for (const day of [0, 1, 2]) {
    const start = Date.parse(FROM) + day * DAY + 20 * HOUR;
    for (const quarter of quartersOver({ start, end: start + 8 * QUARTER }))
      booked.add("plans", quarter, 2);
  }
  const withRuns = await replayHomeSavings(home, question);
  expect(withRuns).toMatchObject({ pastRunsKwh: 12, strategies: clean.strategies });
  expect(withRuns.runsUnknownBefore).toBeUndefined();
});

test("it reports its progress between slices, and can be stopped there", async () => {
  const { home, question } = await pricedHome();
  saveReadings(home, FROM, { home: Array(21 * 24).fill(0.5) });
  const stop = new AbortController();
  const shares: number[] = [];
  const onProgress = (share: number) => shares.push(share) === 2 && stop.abort();
  await expect(
    replayHomeSavings(home, { ...question, signal: stop.signal, onProgress }),
  ).rejects.toThrow("abort");
  expect(shares).toHaveLength(2);
  expect(shares[1]).toBeLessThan(1);
});
