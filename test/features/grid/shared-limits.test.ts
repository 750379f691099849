import { describe, expect, test } from "vitest";
import { HOUR, QUARTER } from "../../../src/core/time/span.ts";
import { replaySetup } from "../../../src/features/battery/replay-setup.ts";
import { planSchema } from "../../../src/settings/plans.ts";
import { homeWithPrices } from "../../support/actions.ts";
import { repeat, slotsFrom } from "../../support/prices.ts";
import { homeWithDevices } from "../battery/devices.ts";
import { entitiesAt, readingsFrom } from "../costs/homes.ts";

const at = (time) => `2026-${time}:00+01:00`;
const DEMAND = { name: "Peak", type: "demand", price: "9 EUR/kW/month" };
const STEPS = {
  name: "Peak",
  type: "demand",
  top: 3,
  different_days: true,
  steps: [
    { up_to: "5 kW", fee: "200 EUR/month" },
    { up_to: "10 kW", fee: "336 EUR/month" },
    { fee: "500 EUR/month" },
  ],
};
const NIGHT = { name: "a", duration: "1h", from: "00:00", to: "04:00", power_kw: 3 };
/** One price, or reading, for each hour: `usual`, but for the hours named. */
const day = (usual, hours = {}) => Array.from({ length: 24 }, (_, hour) => hours[hour] ?? usual);
const week = (usual, peak = usual) => [...day(usual, { 18: peak }), ...repeat(day(usual), 6)];

async function homeAt(now, { charge = DEMAND, prices = day(0.4, { 1: 0.05, 2: 0.05 }), ...rest }) {
  const { readings = week(0.5, 4), from = "01-01T00:00", ...settings } = rest;
  const tariff = charge ? { includes_vat: true, charges: [charge] } : undefined;
  const slots = slotsFrom(at(`${now.slice(0, 5)}T00:00`), repeat(prices, 2), 60);
  const rig = homeWithPrices({ slots, now: at(now), settings: { tariff, ...settings } });
  await rig.ready;
  rig.home.meters.save("import", readingsFrom(at(from), readings), "local");
  async function stepsAt(time) {
    const { plan } = await rig.call("plan_battery", { soc_percent: 10 });
    return plan.filter(({ start }) => start.slice(5, 13) === time);
  }
  const most = async (time, key) => Math.max(...(await stepsAt(time)).map((step) => step[key]));
  const entities = () => entitiesAt(rig.home, at(now));
  const startOf = (id) => entities()[`plan_${id}`].attributes.next_time?.slice(11, 16);
  return { ...rig, most, entities, startOf };
}

describe.each(["optimal", "rules"])("a battery under %s", (strategy) => {
  const battery = { strategy, keep_under_peak: true };

  test.each([
    ["that keeps under the peak", { battery, plans: [{ ...NIGHT, keep_under_peak: true }] }],
    ["that ignores the peak", { battery, plans: [NIGHT] }],
    ["under the grid's setting", { battery: { strategy }, grid: { keep_under_peak: true } }],
    [
      "under an import limit",
      { battery: { strategy }, grid: { import_limit_kw: 4 }, charge: null },
    ],
  ])("takes only what is left by a plan %s", async (_, settings) => {
    const { most, startOf } = await homeAt("01-08T21:00", { plans: [NIGHT], ...settings });
    expect(startOf("a")).toBe("01:00");
    expect(await most("01-09T01", "load_kw")).toBeCloseTo(3.5);
    expect(await most("01-09T01", "grid_kw")).toBeCloseTo(4);
    expect(await most("01-09T02", "grid_kw")).toBeCloseTo(4);
  });

  test.each(["01-08T12:00", "01-08T21:00"])("has each slot's own limit at %s", async (now) => {
    const { most } = await homeAt(now, {
      battery: { ...battery, capacity_kwh: 30 },
      charge: { ...DEMAND, window: { hours: "07:00-20:00" } },
      prices: day(0.4, { 1: 0.05, 10: 0.05 }),
      readings: week(0.5, 2),
    });
    expect(await most("01-09T01", "grid_kw")).toBeCloseTo(5.5);
    expect(await most("01-09T10", "grid_kw")).toBeLessThanOrEqual(2);
  });

  test("does not carry this month's peak into the next", async () => {
    const charge = { ...DEMAND, floor: "2.5 kW" };
    const { most } = await homeAt("01-31T21:00", { battery, charge, readings: week(0.5, 9) });
    expect(await most("02-01T01", "grid_kw")).toBeCloseTo(2.5);
  });
});

describe("plans", () => {
  const b = { ...NIGHT, name: "b" };

  test("avoid one that ignores the peak, even if it is listed later", async () => {
    const plans = [{ ...NIGHT, keep_under_peak: true }, b];
    const { startOf } = await homeAt("01-08T21:00", { plans });
    expect([startOf("a"), startOf("b")]).toEqual(["02:00", "01:00"]);
  });

  test("share a stated import limit, in the preview too, and say when one cannot run", async () => {
    const plans = [NIGHT, b, { ...NIGHT, name: "c", from: "01:00", to: "03:00" }];
    const settings = { plans, charge: null, grid: { import_limit_kw: 5 } };
    const { home, clock, startOf, entities } = await homeAt("01-08T21:00", settings);
    expect(["a", "b", "c"].map(startOf)).toEqual(["01:00", "02:00", undefined]);
    expect(entities().plan_b.attributes.limited_by_grid).toBe(false);
    expect(entities().plan_c.attributes.limited_by_grid).toBe(true);
    const { next } = home.features.plans.preview(
      planSchema.parse({ ...b, name: "d" }),
      clock.now(),
    );
    expect(next.runs[0].start).toBe(Date.parse(at("01-09T00:00")));
  });

  test.each([
    ["their own runs on a timer", day(0.5, { 1: 3.5 }), "01:00"],
    ["a steady load", day(3.5), undefined],
  ])("under an import limit allow for %s", async (_, usual, start) => {
    const plans = [{ ...NIGHT, from: "01:00", to: "02:00" }];
    const settings = { plans, grid: { import_limit_kw: 5 }, readings: repeat(usual, 7) };
    expect((await homeAt("01-08T21:00", settings)).startOf("a")).toBe(start);
  });

  test("keep to no import limit unless one is stated", async () => {
    const plans = [{ ...NIGHT, power_kw: 22 }];
    expect((await homeAt("01-08T21:00", { plans, grid: {} })).startOf("a")).toBe("01:00");
  });

  test("are not counted again where the readings hold their earlier runs", async () => {
    const { home, clock, startOf, most, entities } = await homeAt("01-08T21:00", {
      plans: [NIGHT],
      battery: {},
      grid: { keep_under_peak: true },
      readings: [...day(0.5, { 1: 3.5, 18: 5 }), ...repeat(day(0.5, { 1: 3.5 }), 6)],
    });
    const { grid, plans } = home.features;
    for (let date = 1; date <= 7; date++) {
      const start = Date.parse(at(`01-0${date}T01:00`));
      plans.bookings = () => [{ start, end: start + HOUR, kw: 3 }];
      for (let time = start; time <= start + HOUR; time += QUARTER) grid.commit(time);
    }
    delete plans.bookings;
    home.commit(clock.now());
    expect([startOf("a"), entities().plan_a.attributes.over_peak_kw]).toEqual(["01:00", 0]);
    expect(await most("01-09T01", "battery_kw")).toBeCloseTo(1.5);
  });
});

describe("without home readings, the battery's load", () => {
  test("is learnt from import", async () => {
    const { most } = await homeAt("01-08T21:00", { battery: {}, readings: week(3) });
    expect(await most("01-09T12", "load_kw")).toBe(3);
  });

  test("has solar power and the battery's own charging taken out", async () => {
    const readings = repeat(day(1, { 1: 5, 12: 0, 19: 0 }), 7);
    const { home, most } = await homeAt("01-08T21:00", { battery: {}, readings });
    const flows = {
      solar: { 12: 3 },
      export: { 12: 2 },
      battery_charge: { 1: 4 },
      battery: { 19: 1 },
    };
    for (const [channel, hours] of Object.entries(flows)) {
      home.meters.save(channel, readingsFrom(at("01-01T00:00"), repeat(day(0, hours), 7)), "local");
    }
    for (const hour of ["01", "12", "19"]) expect(await most(`01-09T${hour}`, "load_kw")).toBe(1);
  });
});

describe("a mean of peaks allows for the usual ones to come", () => {
  const spike = [...day(1, { 18: 6 }), ...repeat([1], 12)];
  const lastMonth = (peak) => ({
    from: "01-25T00:00",
    readings: [...repeat(day(1, { 18: peak }), 7), ...spike],
  });

  test.each([
    ["with steps", "01-02T12:00", { readings: spike }, 7.997],
    ["before the day has a reading", "01-02T00:00", { readings: spike.slice(0, 24) }, 7.997],
    ["as learnt from last month", "02-02T12:00", lastMonth(3), 5.997],
    [
      "but not after the month's end",
      "01-31T12:00",
      { from: "01-30T00:00", readings: spike },
      3.998,
    ],
    ["with a price per kW", "01-02T12:00", { readings: spike, charge: { ...DEMAND, top: 3 } }, 1],
  ])("%s", async (_, now, settings, limit) => {
    const { entities } = await homeAt(now, { charge: STEPS, ...settings });
    expect(entities().peak_headroom.attributes.limit_kw).toBe(limit);
  });

  test("and a battery that charges every night stays within the step", async () => {
    const settings = { charge: STEPS, readings: spike, battery: { keep_under_peak: true } };
    const { most } = await homeAt("01-02T12:00", settings);
    expect(await most("01-03T01", "grid_kw")).toBeCloseTo(4.499, 2);
  });

  test("and for a low month that is about to leave a rolling mean", async () => {
    const charge = { ...STEPS, top: 1, different_days: false, rolling_months: 3 };
    const { home, entities } = await homeAt("03-10T12:00", { charge, readings: [1] });
    home.meters.save("import", readingsFrom(at("02-01T00:00"), [7]), "local");
    home.meters.save("import", readingsFrom(at("03-01T00:00"), [2]), "local");
    expect(entities().peak_headroom.attributes.limit_kw).toBe(3.997);
  });
});

test.each([
  [{}, { import_limit_kw: 25, export_limit_kw: 0 }, [25, 0]],
  [{ import_limit_kw: 8, export_limit_kw: 6 }, { import_limit_kw: 11, export_limit_kw: 5 }, [8, 5]],
  [{ import_limit_kw: 20 }, { import_limit_kw: 30, export_limit_kw: 30 }, [20, 30]],
  [{ export_limit_kw: 6 }, undefined, [20, 6]],
])("battery %j on grid %j is planned and replayed within %j", async (battery, grid, limits) => {
  const { home, clock } = await homeAt("01-08T21:00", { battery, grid });
  const planned = home.features.battery.situation(clock.now(), { socPercent: 50 });
  for (const { site } of [planned, replaySetup(home, [], {}, "perfect").input]) {
    expect([site.importLimitKw, site.exportLimitKw]).toEqual(limits);
  }
});

test("live power comes from the best sensor that has a value, or is unknown", async () => {
  const { home, clock, set } = await homeWithDevices({
    grid: { power_entity: "sensor.meter" },
    battery: { sensors: { grid_power: "sensor.inverter", grid_positive: "export" } },
    ev_charger: { power_entity: "sensor.car", grid_entity: "sensor.clamp", upstream: true },
  });
  const after = (...reading) => {
    set(...reading);
    return home.features.grid.powerKw(clock.now());
  };
  expect(after("sensor.inverter", -1, "kW")).toBeUndefined();
  expect(after("sensor.car", 6, "kW")).toBe(7);
  expect(after("sensor.clamp", 7.5, "kW")).toBe(7.5);
  expect(after("sensor.meter", 8000, "W")).toBe(8);
  expect(home.features.battery.measured(clock.now()).gridKw).toBe(8);
  expect(after("sensor.meter", "unavailable")).toBe(7.5);
});

test("a charging car leaves the battery less of the import limit", async () => {
  const settings = { grid: { import_limit_kw: 11 }, ev_charger: { power_entity: "sensor.car" } };
  const { home, clock, set } = await homeWithDevices({ ...settings, battery: {} });
  set("sensor.car", 7, "kW");
  const { ahead } = home.features.battery.situation(clock.now(), { socPercent: 50 });
  expect(ahead.slice(0, 2).map(({ peakLimitKw }) => peakLimitKw)).toEqual([4, 11]);
});

test("a plan that is due in a week keeps clear of the load expected then", async () => {
  const { entities } = await homeAt("01-08T21:00", {
    charge: null,
    grid: { import_limit_kw: 5 },
    readings: repeat(day(0.5, { 18: 4 }), 7),
    plans: [{ ...NIGHT, from: "thu 17:00", to: "thu 19:00" }],
  });
  expect(entities().plan_a.attributes.next_time).toBe(at("01-15T17:00"));
});
