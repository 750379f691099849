import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { sum } from "../../src/core/numbers.ts";
import { HOUR } from "../../src/core/time/span.ts";
import { at, CAR, DISHWASHER, homeIn } from "../features/home-plan/homes.ts";
import { homeWithPrices } from "../support/actions.ts";
import { wattwhen } from "../support/command.ts";
import { scratchFolder } from "../support/folders.ts";
import { startsIn } from "../support/http-server.ts";

const hourly = (from, to, fields) =>
  startsIn({ start: at(from), end: at(to) }, HOUR).map((start) => ({
    start,
    end: start + HOUR,
    ...fields(new Date(start).getUTCHours()),
  }));
const PRICES = hourly(-24, 24, (hour) => ({ price: hour === 2 || hour === 3 ? 0.1 : 0.3 }));
const stepAt = ({ plan }, time) => plan.find(({ start }) => start.slice(8, 16) === time);
const kwhOf = ({ plan }, id, day = "10") =>
  sum(plan.filter(({ start }) => start.slice(8, 10) === day).map((step) => step.devices[id] / 4));

async function planned(settings, { args, readings = {}, now = at(0), ...rest } = {}) {
  const rig = homeWithPrices({ slots: PRICES, now, zone: "UTC", settings, ...rest });
  await rig.ready;
  for (const [channel, series] of Object.entries(readings)) {
    rig.home.meters.save(channel, series, "local");
  }
  return rig.call("plan_home", args);
}

test.each(["optimal", "rules"])("with a battery under %s, each step balances", async (strategy) => {
  const settings = { plans: [DISHWASHER], cars: [CAR], battery: { strategy } };
  const reply = await planned(settings, { args: { soc_percent: 30 } });
  for (const { grid_kw, solar_kw, load_kw, battery_kw, devices, soc_percent } of reply.plan) {
    const usedKw = load_kw + battery_kw + sum(Object.values(devices));
    expect(grid_kw + solar_kw).toBeCloseTo(usedKw, 2);
    expect(soc_percent).toBeGreaterThanOrEqual(10);
  }
  expect(kwhOf(reply, "dishwasher")).toBeCloseTo(2);
  expect(reply.cost).toBeLessThan(reply.unplanned_cost);
});

test("a battery whose charge is unknown is left out, in the user's language", async () => {
  const reply = await planned({ plans: [DISHWASHER], battery: {} }, { language: "de" });
  expect(reply.plan[0]).toMatchObject({ battery_kw: 0, soc_percent: null, mode: null });
  expect(reply.warnings).toEqual([expect.stringContaining("Ladestand der Batterie ist unbekannt")]);
});

test("solar power without a battery passes no inverter's limit", async () => {
  const solar = hourly(-96, 0, (hour) => ({ value: hour >= 10 && hour < 14 ? 9 : 0 }));
  const reply = await planned({ plans: [DISHWASHER] }, { readings: { solar } });
  expect(stepAt(reply, "10T12:00").clipped_kw).toBe(0);
  expect(stepAt(reply, "10T12:00").grid_kw).toBeLessThanOrEqual(-7.5);
  expect(reply.devices.dishwasher.runs[0].reason).toBe("spare_sun");
});

test("past the known prices, a run does not wait for a guess", async () => {
  const reply = await planned({ cars: [CAR], grid: { import_limit_kw: 11 } }, { now: at(17) });
  expect(kwhOf(reply, "car")).toBeCloseTo(14);
  expect(stepAt(reply, "11T06:45").forecast).toBe(true);
  expect(reply.warnings.join()).toContain("neither published nor forecast");
});

describe("the base load", () => {
  test("is without a device's earlier runs on a timer", async () => {
    const home = hourly(-168, 0, (hour) => ({ value: hour === 5 || hour === 6 ? 1.4 : 0.4 }));
    const reply = await planned({ plans: [DISHWASHER] }, { readings: { home } });
    expect(stepAt(reply, "10T05:00").load_kw).toBeCloseTo(0.4);
    expect(reply.warnings).toEqual([]);
  });

  test("follows the last hours' readings for a while", async () => {
    const home = [
      ...hourly(-168, 8, () => ({ value: 0.4 })),
      ...hourly(8, 10, () => ({ value: 2 })),
    ];
    const reply = await planned({ plans: [DISHWASHER] }, { readings: { home }, now: at(10) });
    expect(stepAt(reply, "10T10:00").load_kw).toBeGreaterThan(0.6);
    expect(stepAt(reply, "10T23:00").load_kw).toBeLessThan(0.55);
  });
});

test("without any price, it says so", async () => {
  const reply = await planned({ plans: [DISHWASHER] }, { slots: [] });
  expect(reply).toMatchObject({ success: false, error: "price_data_unavailable" });
});

test("on the command line, the action and the entities show the joint plan", async () => {
  const folder = scratchFolder();
  const path = join(folder, "settings.yaml");
  const car = { ...CAR, departures: [{ at: "07:00", energy_kwh: 14 }] };
  const home = homeIn(folder, { plans: [DISHWASHER], cars: [car], grid: { import_limit_kw: 8 } });
  writeFileSync(path, stringify({ version: 1, homes: [home] }));
  const flags = ["--settings", path, "--now", "2026-06-10T02:00:00Z", "--json"];
  const reply = (await wattwhen("action", "plan_home", ...flags)).json();
  expect(reply.plan[0].devices).toEqual({ car: 7, dishwasher: 0 });
  const states = (await wattwhen("states", ...flags)).json();
  expect(Date.parse(states["sensor.home_plan_dishwasher_next_start"].state)).toBe(
    Date.parse(reply.devices.dishwasher.runs[0].start),
  );
  expect(states["sensor.home_planned_cost"].state).toBeCloseTo(reply.cost, 1);
});
