import { expect, test } from "vitest";
import { suppliesCar } from "../../../src/core/battery/steering.ts";
import { HOUR, SECOND } from "../../../src/core/time/span.ts";
import { at, batteryRig, CHARGING, MODE, SELF, SOC } from "../../support/battery.ts";

const KW = { unit_of_measurement: "kW" };
const GRID = "sensor.grid";
const CHARGER = "sensor.charger";
const CAR = { id: "car", name: "Car", kind: "car", wantKw: 7, minKw: 1.4 };
const PEAK = {
  grid: { keep_under_peak: true, power_entity: GRID },
  tariff: {
    includes_vat: true,
    charges: [{ name: "Peak", type: "demand", price: "9 EUR/kW/month" }],
  },
};

async function started(home, now, battery = {}) {
  const rig = await batteryRig({ now, home });
  rig.hass.set(SOC, 50);
  rig.hass.set(GRID, 1, KW);
  await rig.start(battery);
  rig.sense = async (id, kw) => {
    rig.hass.set(id, kw, KW);
    await rig.settle();
  };
  let beats = 0;
  rig.draw = (kw, until) =>
    rig.runTo(until, 30 * SECOND, () => rig.hass.set(GRID, kw + (beats++ % 2) / 1e6, KW));
  rig.cap = () => rig.home.features.guard.ask(CAR, rig.clock.now());
  return rig;
}

async function withPeakOf5(now) {
  const rig = await started(PEAK, now, null);
  rig.home.meters.save("import", [{ start: at(-2, 0), end: at(-2, 1), value: 5 }], "local");
  return rig;
}

test("the battery is held as soon as a car draws power, and through its short pauses", async () => {
  const rig = await started({ ev_charger: { power_entity: CHARGER } }, at(0, 17));
  expect(rig.state.mode).toBe("self_consumption");
  await rig.sense(CHARGER, 7);
  expect(rig.log().at(-1)).toMatchObject({ mode: "hold", reason: "guard.battery.car" });
  await rig.sense(CHARGER, 0);
  await rig.runTo(at(0, 17, 1));
  expect(rig.state.mode).toBe("hold");
  await rig.runTo(at(0, 17, 3));
  expect(rig.state.mode).toBe("self_consumption");
});

test("an upstream charger holds nothing", async () => {
  const rig = await started({ ev_charger: { power_entity: CHARGER, upstream: true } }, at(0, 17));
  await rig.sense(CHARGER, 7);
  await rig.runTo(at(0, 17, 1));
  expect(rig.state.mode).toBe("self_consumption");
});

test("only a discharge beyond the house's own use is meant for the car", () => {
  const slot = { start: 0, end: HOUR, loadKw: 8, solarKw: 0 };
  const supplies = (batteryKw, carKw) =>
    suppliesCar({ plan: [{ ...slot, batteryKw }] }, slot, carKw);
  expect([supplies(-4, 7), supplies(-1, 7), supplies(-4, 0)]).toEqual([true, false, false]);
});

test("over the limit, the guard lifts the hold without waiting for a tick", async () => {
  const grid = { import_limit_kw: 9, power_entity: GRID };
  const rig = await started({ grid, ev_charger: { power_entity: CHARGER } }, at(0, 17));
  await rig.sense(CHARGER, 7);
  await rig.draw(8, at(0, 17, 2));
  const { state } = rig;
  await rig.sense(GRID, 8.5);
  expect(rig.state).toBe(state);
  await rig.sense(GRID, 10.2);
  expect(rig.state).toMatchObject({ mode: "export", powerKw: 1.5 });
  expect(rig.log().at(-1).reason).toBe("guard.reasons.connection");
});

test("a grid sensor that sticks ends charging from the grid", async () => {
  const rig = await started({ grid: { import_limit_kw: 9, power_entity: GRID } }, at(0, 10));
  rig.home.overrideBattery({ mode: "charge" });
  await rig.runTo(at(0, 10, 4));
  expect(rig.hass.get(MODE)).toBe(CHARGING);
  await rig.runTo(at(0, 10, 6));
  expect([rig.hass.get(MODE), rig.state.reason]).toEqual([SELF, "guard.reasons.no_grid_reading"]);
});

test("what an hour has used is not forgotten in a crash", async () => {
  const rig = await withPeakOf5(at(0, 10));
  await rig.draw(7, at(0, 10, 30));
  await rig.start(null);
  await rig.sense(GRID, 0.5);
  const { kw, reason } = rig.cap();
  expect(reason).toBe("peak");
  expect(kw).toBeGreaterThan(2.1);
  expect(kw).toBeLessThan(2.5);
});

test("a peak that the readings do not show yet counts, also after a restart", async () => {
  const rig = await withPeakOf5(at(0, 9, 59));
  await rig.draw(7, at(0, 11, 1));
  await rig.start(null);
  await rig.draw(1, at(0, 12));
  expect(rig.cap().kw).toBeCloseTo(7 * 0.97 - 1, 1);
});

test("a stuck grid sensor does not let the battery drain into a car", async () => {
  const grid = { import_limit_kw: 20, power_entity: GRID };
  const rig = await started({ grid, ev_charger: { power_entity: CHARGER } }, at(0, 10));
  rig.home.overrideBattery({ mode: "charge" });
  await rig.sense(CHARGER, 7);
  await rig.runTo(at(0, 10, 6));
  expect(rig.state).toMatchObject({ mode: "hold", reason: "guard.reasons.no_grid_reading" });
});

test("the inverter's own grid sensor is enough", async () => {
  const sensors = { grid_power: GRID };
  const rig = await started({ grid: { import_limit_kw: 9 } }, at(0, 10), { sensors });
  rig.home.overrideBattery({ mode: "charge" });
  await rig.runTo(at(0, 10, 3));
  expect(rig.state.mode).toBe("charge");
  await rig.sense(GRID, 9.8);
  await rig.clock.advanceTo(rig.clock.now() + SECOND, rig.settle);
  expect(rig.state.reason).toBe("guard.reasons.connection");
});
