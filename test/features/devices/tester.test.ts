import { describe, expect, test } from "vitest";
import { MINUTE, SECOND } from "../../../src/core/time/span.ts";
import { at, batteryRig, CHARGING, EXPORTING, MODE, SELF, SOC } from "../../support/battery.ts";
import { INVERTER_MAKES, inverterStandIn } from "../../support/inverters.ts";

const KW = { unit_of_measurement: "kW" };
const option = (name) => ({
  action: "select.select_option",
  data: { entity_id: "select.mode", option: name },
});
const power = { action: "number.set_value", data: { entity_id: "number.kw", value: "{power_kw}" } };
const MAPPED = {
  control: false,
  sensors: { soc: SOC, battery_power: "sensor.battery", grid_power: "sensor.grid" },
  inverter: {
    modes: {
      self_consumption: [option("auto")],
      hold: [option("hold")],
      charge: [power, option("charge")],
      export: [power, option("export")],
    },
    read_back: {
      entity_id: "select.mode",
      states: { self_consumption: "auto", hold: "hold", charge: "charge", export: "export" },
    },
  },
};

const obedient = (mode, kw, loadKw) => ({ auto: -loadKw, hold: 0, charge: kw, export: -kw })[mode];

/** A home that uses `loadKw`, with a battery whose power is `respond(mode, kw, loadKw)`. */
async function plant({ battery, soc = 60, loadKw = 1, respond = obedient, now = at(0, 12) } = {}) {
  const states = { [SOC]: soc, "select.mode": "auto", "number.kw": 0 };
  const rig = await batteryRig({ now, states, battery: { ...MAPPED, ...battery } });
  const { hass } = rig;
  const seen = { loadKw, gridKw: [], unguarded: 0 };
  const flow = () => {
    const kw = respond(hass.get("select.mode"), Number(hass.get("number.kw")), seen.loadKw);
    hass.set("sensor.battery", kw, KW);
    hass.set("sensor.grid", seen.loadKw + kw, KW);
    seen.gridKw.push(seen.loadKw + kw);
  };
  hass.obey = (write) => {
    if (hass.get("automation.failsafe") !== "on") seen.unguarded++;
    hass.apply(write);
    flow();
  };
  flow();
  await rig.start();
  const { tester } = rig.home.features;
  const report = () => tester.report("battery");
  async function runUntil(isReached) {
    const end = rig.clock.now() + 20 * MINUTE;
    while (!isReached() && rig.clock.now() < end) await rig.runTo(rig.clock.now() + 2.5 * SECOND);
    expect(isReached()).toBe(true);
  }
  return {
    ...{ rig, hass, seen, flow, tester, report, runUntil },
    async finish() {
      await runUntil(() => report().phase === "ended");
      return Object.fromEntries(report().results.map((r) => [r.mode, r.skipped ?? r.outcome]));
    },
  };
}

async function started(options) {
  const made = await plant(options);
  await made.tester.start("battery");
  return made;
}

function expectHandedBack({ hass, rig }) {
  expect([hass.get("select.mode"), hass.get("automation.failsafe")]).toEqual(["auto", "off"]);
  expect(rig.home.features.devices.isEngaged).toBe(false);
}

describe("testing an inverter", () => {
  test("passes each mode by its power, under the failsafe, and hands it back", async () => {
    const made = await started();
    expect(await made.finish()).toEqual({
      hold: "passed",
      charge: "passed",
      export: "passed",
      self_consumption: "passed",
    });
    expect(made.report()).toMatchObject({ isRestored: true, stopped: undefined });
    expect(made.seen.unguarded).toBe(0);
    expectHandedBack(made);
    const lines = made.rig.home.features.devices.log(20).map(({ text }) => text);
    expect(lines).toContain("Battery: set to charge. This is a test.");
  });

  test("fails the modes that it shows but does not carry out", async () => {
    const made = await started({ respond: (_mode, _kw, loadKw) => -loadKw });
    expect(await made.finish()).toEqual({
      hold: "wrong_power",
      charge: "wrong_power",
      export: "wrong_power",
      self_consumption: "unclear",
    });
    expectHandedBack(made);
  });

  test("fails a mode that runs at far more than was asked", async () => {
    const made = await started({ respond: (mode, _kw, loadKw) => obedient(mode, 5, loadKw) });
    expect(await made.finish()).toMatchObject({ charge: "wrong_power", export: "wrong_power" });
  });

  test("does not pass a hold when the battery stood still anyway", async () => {
    expect(await (await started({ loadKw: 0 })).finish()).toMatchObject({ hold: "unclear" });
  });

  test("says so when writes are refused", async () => {
    const made = await plant();
    made.hass.obey = () => {};
    await made.tester.start("battery");
    expect(await made.finish()).toMatchObject({ hold: "not_taken", charge: "not_taken" });
    expectHandedBack(made);
  });

  test.each([
    [{ soc: 11 }, { export: "reserve", charge: "passed" }],
    [{ soc: 99 }, { charge: "full", export: "passed" }],
    [{ battery: { export_limit_kw: 0 } }, { export: "limit" }],
    [{ battery: { import_limit_kw: 1.2 } }, { charge: "limit", hold: "passed" }],
  ])("with %j gives %j", async (options, expected) => {
    expect(await (await started(options)).finish()).toMatchObject(expected);
  });

  test("leaves out the modes that are not allowed", async () => {
    const made = await started({ battery: { grid_charging: false, battery_export: false } });
    expect(Object.keys(await made.finish())).toEqual(["hold", "self_consumption"]);
  });

  test("charges only with what the import limit leaves", async () => {
    const made = await started({ battery: { import_limit_kw: 2 } });
    expect(await made.finish()).toMatchObject({ charge: "passed" });
    expect(Math.max(...made.seen.gridKw)).toBe(2);
  });

  test("ends a mode when the home needs the power", async () => {
    const made = await started({ battery: { import_limit_kw: 4 } });
    await made.runUntil(() => made.hass.get("select.mode") === "charge");
    made.seen.loadKw = 3.5;
    made.flow();
    await made.rig.runTo(made.rig.clock.now() + 2.5 * SECOND);
    expect(made.hass.get("select.mode")).not.toBe("charge");
    expect(await made.finish()).toMatchObject({ charge: "limit" });
  });

  test.each([
    ["cancelled", ({ tester }) => tester.cancel("battery")],
    ["cancelled", ({ rig }) => rig.change(null)],
    ["no_power", ({ hass }) => hass.set("sensor.battery", "unavailable")],
  ])("is restored when it ends early as %s", async (stopped, interrupt) => {
    const made = await started();
    await made.runUntil(() => made.hass.get("select.mode") === "charge");
    await interrupt(made);
    await made.finish();
    expect(made.report()).toMatchObject({ stopped, isRestored: true });
    expectHandedBack(made);
  });

  test("is restored when Wattwhen stops, and nothing is written afterwards", async () => {
    const made = await started();
    await made.runUntil(() => made.hass.get("select.mode") === "export");
    await made.rig.home.stop();
    expectHandedBack(made);
    const count = made.hass.writes.length;
    await made.rig.runTo(at(0, 12, 20));
    expect(made.hass.writes).toHaveLength(count);
  });

  test("writes nothing without the failsafe", async () => {
    const made = await plant();
    made.rig.failsafe.arm = () => Promise.reject(new Error("it was edited"));
    await made.tester.start("battery");
    expect(await made.finish()).toEqual({});
    expect(made.report()).toMatchObject({ stopped: "no_failsafe" });
    expect(made.hass.writes).toEqual([]);
  });

  test("is refused without a power reading, and while another test runs", async () => {
    const made = await started();
    await expect(made.tester.start("battery")).rejects.toThrow("still running");
    await made.finish();
    made.hass.set("sensor.battery", "unknown");
    await expect(made.tester.start("battery")).rejects.toThrow("power sensor");
    await expect(made.tester.start("car_none")).rejects.toThrow("Choose a charger");
  });

  test("has normal control stand aside, and go on afterwards", async () => {
    const rig = await batteryRig({ now: at(0, 17, 30) });
    await rig.start();
    expect(rig.hass.get(MODE)).toBe(EXPORTING);
    const { tester } = rig.home.features;
    await tester.start("battery");
    await rig.runTo(at(0, 17, 31));
    expect(rig.hass.get(MODE)).toBe(SELF);
    const modes = new Set();
    await rig.runTo(at(0, 17, 50), 10 * SECOND, () => modes.add(rig.hass.get(MODE)));
    expect(modes).toContain(CHARGING);
    expect(tester.report("battery").phase).toBe("ended");
    expect(rig.hass.get(MODE)).toBe(EXPORTING);
    expect(rig.hass.get("automation.failsafe")).toBe("on");
  });
});

test.each(INVERTER_MAKES)(
  "a simulated %s takes each command and is handed back",
  async (preset) => {
    const battery = { inverter: { preset }, control: false, sensors: { stale_minutes: 120 } };
    const rig = await batteryRig({ now: at(0, 12), states: {}, battery });
    const inverter = inverterStandIn(preset, rig.hass.set);
    rig.hass.send = async () => inverter.registry;
    rig.hass.stateOf = async (id) => ({ state: rig.hass.get(id) });
    rig.hass.obey = ({ time: _, action, ...data }) => inverter.call(action, data);
    await rig.start();
    await rig.runTo(at(0, 12, 1));
    const { tester } = rig.home.features;
    await tester.start("battery");
    await rig.runTo(at(0, 12, 20), MINUTE);
    const { results, ...report } = tester.report("battery");
    expect(report).toEqual({ phase: "ended", isRestored: true });
    expect(results.filter(({ outcome }) => outcome === "not_taken")).toEqual([]);
    expect(rig.hass.writes).not.toEqual([]);
  },
);
