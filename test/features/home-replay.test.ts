import { expect, test } from "vitest";
import { DAY, HOUR, QUARTER, quartersOver } from "../../src/core/time/span.ts";
import { BookingHistory } from "../../src/features/grid/booking-history.ts";
import { replayHomeSavings } from "../../src/features/home-replay/savings.ts";
import { saveReadings, usageHome } from "../support/usage.ts";
import { createWorld } from "../support/world.ts";

const FROM = "2026-06-07T00:00:00+02:00";
const PATH = "/api/homes/home/replay";
const WASHER = { name: "Washer", duration: "2h", from: "08:00", to: "22:00", power_kw: 2 };
const days = (kwhAt: (hour: number) => number) => Array.from({ length: 72 }, (_, at) => kwhAt(at % 24));
const sun = days((hour) => (hour >= 12 && hour < 15 ? 4 : 0));

async function started(plans = [WASHER]) {
  const world = await createWorld("2026-06-10T07:30:00+02:00");
  await world.start([{ ...usageHome(), plans }]);
  const ask = (body = { days: 28 }) => world.request(PATH, { method: "POST", body });
  return { world, home: world.service.coordinator.homes[0], ask };
}

test("it says what it lacks", async () => {
  const bare = await started([]);
  expect((await bare.world.request(PATH)).body).toEqual({ lacks: "devices" });
  expect((await bare.ask()).body.message).toContain("no plan, car or battery");
  const { world, ask } = await started();
  expect((await world.request(PATH)).body).toEqual({ lacks: "readings" });
  expect((await ask()).body.message).toContain("no meter readings");
  expect((await ask({ days: 0 })).status).toBe(400);
});

test("a device's own past runs do not count twice", async () => {
  const { world, home, ask } = await started();
  saveReadings(home, FROM, { home: days(() => 0.5), solar: sun });
  const clean = (await ask()).body;
  expect(clean).toMatchObject({ pastRunsKwh: 0, runsUnknownBefore: "2026-06-10" });
  expect(clean.strategies.planned.cost).toBeLessThan(clean.strategies.unplanned.cost);

  saveReadings(home, FROM, { home: days((hour) => (hour === 20 || hour === 21 ? 2.5 : 0.5)) });
  const booked = new BookingHistory(world.store(), home.id);
  for (const day of [0, 1, 2]) {
    const start = Date.parse(FROM) + day * DAY + 20 * HOUR;
    for (const quarter of quartersOver({ start, end: start + 8 * QUARTER })) booked.add("plans", quarter, 2);
  }
  const withRuns = (await ask()).body;
  expect(withRuns).toMatchObject({ pastRunsKwh: 12, strategies: clean.strategies });
  expect(withRuns.runsUnknownBefore).toBeUndefined();
});

test("it reports its progress between slices, and can be stopped there", async () => {
  const { world, home } = await started();
  saveReadings(home, "2026-05-20T00:00:00+02:00", { home: Array(21 * 24).fill(0.5) });
  const stop = new AbortController();
  const shares: number[] = [];
  const onProgress = (share: number) => shares.push(share) === 2 && stop.abort();
  const question = { days: 28, store: world.store(), now: world.clock.now(), signal: stop.signal, onProgress };
  await expect(replayHomeSavings(home, question)).rejects.toThrow("abort");
  expect(shares).toHaveLength(2);
  expect(shares[1]).toBeLessThan(1);
});
