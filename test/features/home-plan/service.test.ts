import { afterEach, expect, test, vi } from "vitest";
import * as solver from "../../../src/core/home-plan/plan-home.ts";
import { MINUTE } from "../../../src/core/time/span.ts";
import { entitiesOf } from "../../../src/entities/home-entities.ts";
import { mockForecastSolar } from "../../support/solar.ts";
import { createWorld, eventually } from "../../support/world.ts";
import { at, CAR, DISHWASHER, homeIn, roofWith } from "./homes.ts";

afterEach(() => vi.restoreAllMocks());

async function start(settings, { now = at(0), isSunny = true } = {}) {
  const world = await createWorld(now);
  const sun = isSunny && (await world.supplier(mockForecastSolar));
  const solar = sun ? { solar: roofWith(sun.settings) } : {};
  await world.start([homeIn(world.folder, { ...solar, ...settings })]);
  const home = () => world.service.coordinator.homes[0];
  const snapshot = () => home().snapshot(world.clock.now());
  const entity = (key) =>
    entitiesOf(snapshot(), world.clock.now()).find(({ description }) => description.key === key);
  /** Each different list of the first plan's runs that is published from now on. */
  function watchRuns() {
    const seen = new Set();
    world.service.coordinator.updates.add((_, { plans: [{ begun, next }] }) => {
      const runs = [...(begun?.runs ?? []), ...(next?.runs ?? [])];
      const today = runs.filter(({ start }) => start < at(24));
      seen.add(today.map(({ start, end }) => [start, end].map(clockOf).join("-")).join());
    });
    return seen;
  }
  const firstStart = () => snapshot().plans[0].next.runs[0].start;
  return { world, snapshot, entity, watchRuns, firstStart };
}

const iso = (time) => new Date(time).toISOString();
const clockOf = (time) => iso(time).slice(11, 16);

test("a home without devices has no plan", async () => {
  const { snapshot, entity } = await start({});
  expect(snapshot().homePlan).toBeUndefined();
  expect(entity("planned_cost")).toBeUndefined();
});

test("without sun, a plan keeps its cheapest hours", async () => {
  const { firstStart, entity } = await start({ plans: [DISHWASHER] }, { isSunny: false });
  expect(firstStart()).toBe(at(2));
  expect(entity("planned_saving").state).toBeCloseTo(0.2);
});

test("a run in the sun is never shown elsewhere, and is run once", async () => {
  const { world, firstStart, watchRuns, snapshot } = await start({ plans: [DISHWASHER] });
  const planned = firstStart();
  expect(planned).toBeGreaterThanOrEqual(at(5.5));
  const seen = watchRuns();
  for (const hour of [1, 2, 2.25, 5, 5.5, 5.75, 6, 7, 8, 21]) await world.skipTo(iso(at(hour)));
  expect([...seen]).toEqual([`${clockOf(planned)}-${clockOf(planned + 120 * MINUTE)}`]);
  expect(snapshot().plans[0].begun.runs[0].start).toBe(planned);
});

test("a restart in the cheapest hour starts nothing, and a begun run stays", async () => {
  const { world, firstStart, snapshot } = await start({ plans: [DISHWASHER] });
  const planned = firstStart();
  await world.stop();
  world.clock.jumpTo(iso(at(2)));
  await world.start();
  expect(snapshot().plans[0].begun).toBeUndefined();
  expect(firstStart()).toBe(planned);
  await world.skipTo(iso(planned));
  await world.skipTo(iso(planned + 20 * MINUTE));
  await world.restart([homeIn(world.folder, { plans: [DISHWASHER] })]);
  expect(snapshot().plans[0].begun.runs).toMatchObject([{ start: planned }]);
  expect(snapshot().homePlan.plan.devices[0].runs[0]).toMatchObject({ start: planned });
});

test("it plans again each quarter hour, and not in between", async () => {
  const { world, snapshot } = await start({ plans: [DISHWASHER], cars: [CAR], battery: {} });
  await world.advanceTo(at(0) + 3 * MINUTE);
  const first = snapshot().homePlan;
  await world.advanceTo(at(0.25) - 1);
  expect(snapshot().homePlan).toBe(first);
  await world.advanceTo(at(0.25));
  expect(snapshot().homePlan.madeAt).toBe(at(0.25));
});

test.each([
  [
    "failed",
    function* () {
      yield;
      throw new Error("no way");
    },
  ],
  [
    "too_slow",
    function* () {
      let time = performance.now();
      vi.spyOn(performance, "now").mockImplementation(() => time);
      for (; ; time += 1000) yield;
    },
  ],
])("when planning has %s, a plan goes by price until it works again", async (kind, slices) => {
  vi.spyOn(solver, "planHomeInSlices").mockImplementation(slices);
  const { world, firstStart, snapshot, entity } = await start({ plans: [DISHWASHER] });
  expect(firstStart()).toBe(at(2));
  expect(snapshot().homePlan.warnings).toMatchObject([{ kind }]);
  expect(entity("planned_cost").state).toBeNull();
  expect(world.logged(/devices go by price/)).toHaveLength(1);
  vi.restoreAllMocks();
  await world.skipTo(iso(at(0.25)));
  expect(firstStart()).toBeGreaterThanOrEqual(at(5.5));
});

test("a deadline that the connection cannot meet is named, and raises one notice", async () => {
  const car = { ...CAR, min_kw: 1.4, departures: [{ at: "07:00", energy_kwh: 40 }] };
  const settings = { cars: [car], grid: { import_limit_kw: 4.5 } };
  const { world, snapshot } = await start(settings, { isSunny: false });
  const { plan, warnings } = snapshot().homePlan;
  expect(Math.max(...plan.steps.map(({ gridKw }) => gridKw))).toBeLessThanOrEqual(4.501);
  expect(warnings[0].text).toBe(
    "Car will be 12.0 kWh short on Wednesday 07:00: the connection's limit leaves too little power.",
  );
  await world.skipTo(iso(at(0.25)));
  await eventually(() =>
    expect(world.notifications()).toEqual([expect.stringMatching(/^Car will be .* kWh short/)]),
  );
});
