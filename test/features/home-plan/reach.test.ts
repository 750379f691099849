import { expect, test } from "vitest";
import { MINUTE } from "../../../src/core/time/span.ts";
import { hasGridLimit } from "../../../src/features/home-plan/problem.ts";
import { wordsFor } from "../../../src/features/home-plan/warnings.ts";
import { pricesAhead } from "../../../src/home/prices-ahead.ts";
import { mockForecastSolar } from "../../support/solar.ts";
import { createWorld } from "../../support/world.ts";
import { at, CAR, homeIn, roofWith } from "./homes.ts";

async function start(settings, { now = at(0), isSunny = false } = {}) {
  const world = await createWorld(now);
  const sun = isSunny && (await world.supplier(mockForecastSolar));
  const solar = sun ? { solar: roofWith(sun.settings) } : {};
  await world.start([homeIn(world.folder, { ...solar, ...settings })]);
  const home = () => world.service.coordinator.homes[0];
  return { world, home, snapshot: () => home().snapshot(world.clock.now()) };
}

const WEEKLY = { name: "Boiler", duration: "2h", to: "sun 22:00", power_kw: 1 };
const kindsIn = ({ homePlan }) => homePlan.warnings.map(({ kind }) => kind);

function ownTariff(when) {
  const rates = [{ ...when, price: "0.1 EUR/kWh" }, { price: "0.3 EUR/kWh" }];
  const charges = [{ name: "Energy", type: "time_of_use", rates }];
  return { source: { type: "tariff" }, tariff: { includes_vat: true, charges } };
}

test("a weekly plan sees its own tariff's cheap Saturday on Wednesday", async () => {
  const { snapshot } = await start({ ...ownTariff({ days: "sat" }), plans: [WEEKLY] });
  const run = { start: at(72), end: at(74) };
  expect(snapshot().plans[0].next).toMatchObject({ runs: [run], incomplete: false });
  expect(snapshot().homePlan.plan.devices[0].runs).toMatchObject([run]);
  expect(snapshot().homePlan.plan.devices[0].cost).toBeCloseTo(0.2);
  expect(kindsIn(snapshot())).not.toContain("prices_unknown");
});

test.each([{}, { grid: { import_limit_kw: 11 } }])(
  "a car's later nights are planned on its own tariff, with %j",
  async (limit) => {
    const settings = { ...ownTariff({ hours: "02:00-04:00" }), ...limit, cars: [CAR] };
    const { snapshot } = await start(settings, { now: at(20) });
    const { runs } = snapshot().homePlan.plan.devices[0];
    expect(runs.map(({ start }) => start)).toEqual([at(26), at(50), at(74)]);
    expect(runs.filter(({ isExpected }) => isExpected)).toEqual([]);
  },
);

test("a supplier's fixed rates repeat by the clock as estimates, and market prices do not", () => {
  const day = Date.parse("2026-10-23T23:00:00Z");
  const slots = Array.from({ length: 24 }, (_, hour) => ({
    start: day + hour * 60 * MINUTE,
    end: day + (hour + 1) * 60 * MINUTE,
    price: hour === 4 ? 0.1 : 0.3,
  }));
  const ahead = (feed) => {
    const context = { zone: "Europe/London", source: {} };
    const pricing = { profile: { feeds: { import: feed } }, context, priced: (to, all) => all[to] };
    return pricesAhead(pricing, "import", { import: slots, export: [] }, day);
  };
  expect(ahead({}).find(({ price }) => price === 0.1)).toMatchObject({
    start: Date.parse("2026-10-25T04:00:00Z"),
    estimate: true,
  });
  expect(ahead({ dynamic: { start: 0, end: Infinity } })).toEqual([]);
});

test("a plan that waits for prices has its last possible run in the home's plan", async () => {
  const { snapshot } = await start({ plans: [{ ...WEEKLY, use_forecast: false }] });
  expect(snapshot().homePlan.plan.devices[0].runs).toMatchObject([
    { start: at(116), end: at(118) },
  ]);
  expect(kindsIn(snapshot())).toContain("prices_unknown");
});

test.each(["continuous", "split"])("a %s plan that waits takes today's spare sun", async (mode) => {
  const { world, snapshot } = await start({ plans: [{ ...WEEKLY, mode }] }, { isSunny: true });
  const [run] = snapshot().plans[0].next.runs;
  expect(run.reason).toBe("spare_sun");
  expect(run.end).toBeLessThan(at(20));
  await world.skipTo(new Date(run.start).toISOString());
  expect(snapshot().plans[0].begun.runs[0].start).toBe(run.start);
});

test("it goes on waiting if the sun earns more than a recent price", async () => {
  const sale = { name: "Export", type: "flat", direction: "export", price: "0.25 EUR/kWh" };
  const settings = { plans: [WEEKLY], tariff: { includes_vat: true, charges: [sale] } };
  const { snapshot } = await start(settings, { isSunny: true });
  expect(snapshot().homePlan.plan.devices[0].runs).toMatchObject([
    { start: at(116), end: at(118) },
  ]);
});

test("the battery decides again when a booking changes, and not otherwise", async () => {
  const { world, home } = await start({ cars: [CAR], battery: {} });
  await world.advanceTo(at(0) + MINUTE);
  const checks = [];
  home().features.battery.checks.add(({ now }) => checks.push(now));
  await world.advanceTo(at(0) + 2 * MINUTE);
  expect(checks).toEqual([]);
  home().cars.setDeparture("car", { time: at(3), isNext: true });
  await home().idle();
  await world.advanceTo(at(0) + 4 * MINUTE);
  expect(checks).toEqual([at(0) + 2 * MINUTE]);
});

test.each([
  ["off", 14, "Car will be 14 kWh short of its target in this charging mode."],
  ["now", 50, "Car will be 1 kWh short of its target: there is not enough time."],
])("a car's shortfall in the mode %s is among the warnings", async (mode, energy_kwh, text) => {
  const car = { ...CAR, mode, departures: [{ at: "07:00", energy_kwh }] };
  const { snapshot } = await start({ cars: [car] });
  expect(snapshot().homePlan.warnings[0]).toEqual({ kind: "deadline", deviceId: "car", text });
});

test.each([
  ["en", 18, /^On Wednesday 20:00 /],
  ["de", 23, /^Am Donnerstag 01:00 /],
  ["en", 7 * 24 + 18, /^On Wednesday,? 17 June 20:00 /],
])("a warning in %s names the day of hour %d", (language, hour, text) => {
  const words = wordsFor({ prices: { zone: "Europe/Oslo" } }, language, at(0));
  expect(words.concession({ kind: "peak", at: at(hour), excessKw: 1 }).text).toMatch(text);
});

test("the billed peak is a limit to share only where there is a car", () => {
  const grid = { keep_under_peak: true };
  expect(hasGridLimit({ grid, cars: [CAR] })).toBe(true);
  expect(hasGridLimit({ grid, cars: [] })).toBe(false);
  expect(hasGridLimit({ grid: { import_limit_kw: 11 }, cars: [] })).toBe(true);
});
