import { setTimeout as sleep } from "node:timers/promises";
import { TICK } from "../../src/coordinator/coordinator.ts";
import { installAddon, processorMs, shiftedClock, valuesOf } from "./addon.ts";

const HOMES = 100;
/** A running add-on has had its tick before the boundary, and so must this one. */
const CALM_MS = TICK + 2000;
/** Longer than a discovery message may be held back. */
const WATCH_MS = 6000;
const BOUNDARIES = { "17:00": "2026-06-10T17:00+02:00", midnight: "2026-06-11T00:00+02:00" };

const pricedHomes = (messages) =>
  new Set(valuesOf(messages, "current_electricity_price").map(({ topic }) => topic)).size;

async function startAt(addon, time) {
  const clock = shiftedClock(time);
  const running = addon.start(clock);
  await addon.until("price for every home", () => pricedHomes(addon.messages) === HOMES);
  return { running, clock };
}

async function boundaryFigures(addon, { name, boundary, leadMs }) {
  const { running, clock } = await startAt(addon, boundary - leadMs);
  if (clock.now() > boundary - 100) throw new Error("The start lasted until the slot boundary.");
  await sleep(boundary - 100 - clock.now());
  const before = processorMs(running.pid);
  const messages = addon.messages;
  messages.length = 0;
  await sleep(WATCH_MS);
  await addon.until("new price for every home", () => pricedHomes(messages) === HOMES);
  const baseline = { name: "processor time", value: processorMs(running.pid) - before };
  const after = (message) => message.at + clock.shift - boundary;
  const megabytes = messages.reduce((sum, { payload }) => sum + payload.length, 0) / 1e6;
  const figures = [
    {
      name: `${HOMES} homes at ${name}, last of ${messages.length} messages`,
      value: after(messages.at(-1)),
      unit: "ms",
      target: 1000,
      baseline,
    },
    { name: "the size of them all", value: megabytes, unit: "MB" },
  ];
  await running.stop();
  return figures;
}

export async function homesBenchmark() {
  const homes = Array.from({ length: HOMES }, (_, index) => ({
    name: `Home ${index + 1}`,
    zone: "Europe/Berlin",
    source: { type: "demo" },
    plans: [{ name: "Dishwasher", duration: "2h" }],
  }));
  const addon = await installAddon(homes);
  try {
    const began = Date.now();
    const first = await startAt(addon, Date.parse("2026-06-10T16:46+02:00"));
    // A start on stored prices is quicker than this one, so it is over in time.
    const leadMs = Date.now() - began + CALM_MS;
    await first.running.stop();
    const figures = [];
    for (const [name, time] of Object.entries(BOUNDARIES)) {
      figures.push(...(await boundaryFigures(addon, { name, boundary: Date.parse(time), leadMs })));
    }
    return figures;
  } finally {
    await addon.close();
  }
}
