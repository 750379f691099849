import { describe, expect, test } from "vitest";
import { MINUTE } from "../../../src/core/time/span.ts";
import { inverterOf } from "../../../src/features/battery/desired-state.ts";
import { Driver } from "../../../src/features/devices/driver.ts";
import { DriverMemory } from "../../../src/features/devices/driver-memory.ts";
import { resolveInverter } from "../../../src/features/devices/presets/inverters/resolve.ts";
import { batterySchema, siteOf } from "../../../src/settings/battery.ts";
import { silentLog } from "../../../src/system/log.ts";
import { at, batteryRig } from "../../support/battery.ts";
import { INVERTER_MAKES, inverterStandIn } from "../../support/inverters.ts";

async function homeWith(preset, { now = at(0, 12), battery, services, prepare, ...options } = {}) {
  const rig = await batteryRig({
    now,
    services,
    states: {},
    battery: { inverter: { preset }, ...battery },
  });
  const plant = inverterStandIn(preset, rig.hass.set, options);
  rig.hass.send = async () => plant.registry;
  rig.hass.obey = ({ time: _, action, ...data }) => plant.call(action, data);
  prepare?.(plant);
  await rig.start({ sensors: { stale_minutes: 120 } });
  await rig.runTo(now + 2 * MINUTE);
  const held = () => rig.store.value("battery/home/held").read();
  return { rig, plant, held, site: () => rig.home.features.battery.effective(now).site };
}

/** The real driver, on the setup that the home has stored. */
function driverFor({ rig, held }) {
  const { hass, clock, store } = rig;
  hass.dropWatchers();
  const tally = { writes: 0, failures: [] };
  const driver = new Driver(inverterOf(held()), {
    ...{ hass, clock, log: silentLog, memory: new DriverMemory(store.value("memory")) },
    mayWrite: () => true,
    countWrite: () => tally.writes++,
    report: ({ error }) => error && tally.failures.push(error),
    wake() {},
  });
  async function order(command) {
    for (const _ of [1, 2]) {
      driver.applyOrder({ socPercent: 80, ...command, reason: "test", values: {} }, clock.now());
      await driver.running;
    }
  }
  return { driver, order, tally };
}

const programmes = (soc, charging) =>
  Object.fromEntries(
    [1, 2, 3, 4, 5, 6].flatMap((n) => [
      [`program_${n}_soc`, soc],
      [`program_${n}_charging`, charging],
    ]),
  );
const FORCED = "forcible_charge_discharge_write";

/** What each mode must leave on the device, at 2.5 kW for 50 minutes, up to 90 % or down to 30 %. */
const SHOWN = {
  fox: {
    hold: { work_mode: "Back-up" },
    no_charge: { work_mode: "Feed-in First" },
    charge: { work_mode: "Force Charge", force_charge_power: "2.5" },
    export: { work_mode: "Force Discharge", force_discharge_power: "2.5" },
  },
  huawei: {
    hold: {
      [FORCED]: "Stopped",
      storage_maximum_discharging_power: "0",
      storage_maximum_charging_power: "4200",
    },
    no_charge: {
      [FORCED]: "Stopped",
      storage_maximum_charging_power: "0",
      storage_maximum_discharging_power: "4400",
    },
    charge: {
      [FORCED]: "Charging at 2500W for 50 minutes",
      storage_maximum_charging_power: "4200",
    },
    export: {
      [FORCED]: "Discharging at 2500W for 50 minutes",
      storage_maximum_discharging_power: "4400",
    },
  },
  solaredge: {
    hold: {
      storage_command_mode: "Maximize Self Consumption",
      storage_charge_limit: "4200",
      storage_discharge_limit: "0",
    },
    no_charge: {
      storage_command_mode: "Discharge to Minimize Import",
      storage_discharge_limit: "4400",
    },
    charge: {
      storage_command_mode: "Charge from Solar Power and Grid",
      storage_charge_limit: "2500",
    },
    export: {
      storage_command_mode: "Discharge to Maximize Export",
      storage_discharge_limit: "2500",
    },
  },
  solax: {
    hold: { remotecontrol_trigger: expect.stringContaining("Enabled No Discharge") },
    no_charge: { remotecontrol_trigger: expect.stringContaining("Enabled Feedin Priority") },
    charge: { remotecontrol_trigger: "Enabled Battery Control 2500" },
    export: { remotecontrol_trigger: "Enabled Battery Control -2500" },
  },
  sungrow: {
    hold: {
      uid_ems_mode: "Self-consumption mode (default)",
      uid_battery_max_discharge_power: "10",
    },
    no_charge: { uid_battery_max_charge_power: "10", uid_battery_max_discharge_power: "4400" },
    charge: {
      uid_ems_mode: "Forced mode",
      uid_battery_forced_charge_discharge: "Forced charge",
      uid_battery_forced_charge_discharge_power: "2500",
    },
    export: {
      uid_ems_mode: "Forced mode",
      uid_battery_forced_charge_discharge: "Forced discharge",
    },
  },
  goodwe: {
    hold: { ems_mode: "charge_pv", ems_power_limit: "0" },
    charge: { ems_mode: "charge_battery", ems_power_limit: "2500" },
    export: { ems_mode: "discharge_pv", ems_power_limit: "2500" },
  },
  deye: {
    hold: { ...programmes("10", "Disabled"), battery_max_discharging_current: "0" },
    no_charge: { battery_max_charging_current: "0", work_mode: "Zero Export To CT" },
    charge: {
      ...programmes("90", "Grid"),
      battery_grid_charging: "on",
      battery_grid_charging_current: "50",
    },
    export: {
      ...programmes("30", "Disabled"),
      work_mode: "Export First",
      battery_max_discharging_current: "50",
    },
  },
  givenergy: {
    hold: { Mode: "Eco", Battery_pause_mode: "PauseDischarge" },
    no_charge: { Mode: "Eco", Battery_pause_mode: "PauseCharge" },
    charge: { Force_Charge: "Running", Force_Export: "Normal", Battery_pause_mode: "Disabled" },
    export: { Force_Export: "Running", Force_Charge: "Normal" },
  },
  sigenergy: {
    hold: { discharge_cut_off_soc: "79" },
    no_charge: { charge_cut_off_soc: "0" },
    charge: { remote_ems_control_mode: "Command Charging (PV First)", charge_cut_off_soc: "90" },
    export: {
      remote_ems_control_mode: "Command Discharging (PV First)",
      ess_max_discharging_limit: "2.5",
    },
    time_of_use: { remote_ems_enable: "off" },
  },
};
/** These mean nothing outside a forced mode. */
const LEFT = /force_(dis)?charge_power|discharge_power$(?<!max\w+)|_timeout|remotecontrol_(a|t)/;
const settingsOf = (plant) => Object.entries(plant.states).filter(([key]) => !LEFT.test(key));
const commandFor = (mode) => ({
  mode,
  powerKw: 2.5,
  minutes: 50,
  targetPercent: mode === "charge" ? 90 : 30,
});

describe.each(INVERTER_MAKES)("%s, with renamed entities", (make) => {
  test("is found with its sensors, signs and modes", async () => {
    const { rig, site } = await homeWith(make);
    expect(rig.state.fault).toBeUndefined();
    const measured = rig.home.features.battery.measured(rig.clock.now());
    expect(measured).toMatchObject({ socPercent: 80, solarKw: 3, batteryKw: 1, gridKw: -1.5 });
    expect(site().modes).toEqual(["self_consumption", ...Object.keys(SHOWN[make])]);
    expect(site().fullPowerModes).toEqual(make === "givenergy" ? ["charge", "export"] : []);
  });

  test("goes from every mode to every other, and back to the user's own settings", async () => {
    let before;
    const home = await homeWith(make, { prepare: (plant) => (before = settingsOf(plant)) });
    const { driver, order, tally } = driverFor(home);
    const modes = Object.keys(SHOWN[make]);
    for (const pair of modes.flatMap((from) => modes.map((to) => [from, to]))) {
      for (const mode of pair) {
        await order(commandFor(mode));
        expect(home.plant.states, pair.join()).toMatchObject(SHOWN[make][mode]);
        expect(driver.mode).toBe(mode);
      }
      await order({ mode: "self_consumption" });
      expect(driver.isRestored).toBe(true);
      expect(settingsOf(home.plant)).toEqual(before);
    }
    expect(tally.failures).toEqual([]);
  });

  test("one of two is chosen by its device, and never guessed", () => {
    const [first, second] = [1, 2].map((unit) => inverterStandIn(make, () => {}, { unit }));
    const registry = [...first.registry, ...second.registry];
    const resolve = (device) =>
      resolveInverter(batterySchema.parse({ inverter: { preset: make, device } }), registry);
    const { fault } = resolve();
    expect(fault).toMatch(/several .* set device to one of \w+\.keller1_\d+, \w+\.keller2_\d+$/);
    const chosen = JSON.stringify(resolve(fault.split(" ").at(-1)));
    expect(chosen).toContain("keller2");
    expect(chosen).not.toMatch(/keller1|"fault"/);
  });
});

test.each([
  ["huawei", { active_power_control_mode: "Zero Power" }],
  ["solaredge", { site_limit: "0" }],
  ["sungrow", { uid_export_power_limit: "0", sg_export_power_limit_switch: "on" }],
  ["goodwe", { grid_export_limit: "0", grid_export_limit_switch: "on" }],
  ["deye", { export_surplus: "off" }],
])("%s stops exporting, which is not its safe state and is undone there", async (make, shown) => {
  let before;
  const prepare = (plant) => (before = settingsOf(plant));
  const home = await homeWith(make, { battery: { curtailment: true }, prepare });
  expect(home.site()).toMatchObject({ curtailment: true, curtailsOnlyExport: true });
  const { driver, order } = driverFor(home);
  await order({ mode: "self_consumption", curtail: "export" });
  expect(home.plant.states).toMatchObject(shown);
  expect(driver.isRestored).toBe(false);
  await order({ mode: "self_consumption" });
  expect(settingsOf(home.plant)).toEqual(before);
});

test("the plan does without what was not found", async () => {
  const fox = await homeWith("fox", {
    without: ["force_charge_power"],
    battery: { curtailment: true },
  });
  expect(fox.site().modes).toEqual(["self_consumption", "hold", "no_charge", "export"]);
  expect(fox.site().curtailment).toBe(false);
  const giv = await homeWith("givenergy", { disabled: ["Battery_pause_mode"] });
  expect(giv.site().modes).toEqual(["self_consumption", "charge", "export"]);
});

test.each([
  ["fox", { without: ["work_mode"] }, "no Fox ESS inverter was found"],
  ["fox", { disabled: ["work_mode"] }, "enable select.keller1_0 in Home Assistant"],
  [
    "givenergy",
    {
      prepare: ({ registry }) => {
        const soc = registry.find(({ unique_id }) => unique_id.endsWith("_SOC"));
        const unique_id = soc.unique_id.replace("SOC", "Grid_Phase2_Voltage");
        registry.push({ ...soc, entity_id: "sensor.l2", unique_id });
      },
    },
    "three-phase GivEnergy inverters cannot be controlled",
  ],
  ["goodwe", { without: ["ems_mode"] }, "from HACS"],
  [
    "solaredge",
    { prepare: (p) => p.put("storage_control_mode", "Disabled") },
    "must show Remote Control",
  ],
  [
    "solaredge",
    {
      battery: { curtailment: true },
      prepare: (p) => p.put("limit_control_mode", "Production Control"),
    },
    "must show Export Control",
  ],
  [
    "sungrow",
    { prepare: (p) => p.put("uid_battery_max_charge_power", 10) },
    "set your usual value",
  ],
  ["deye", { prepare: (p) => p.put("battery_voltage", "unavailable") }, "has no value"],
  [
    "huawei",
    {
      battery: { curtailment: true },
      prepare: (p) => p.put("active_power_control_mode", "Limited to 70%"),
    },
    "must show Unlimited",
  ],
])("%s is left alone and says why: %j", async (make, options, fault) => {
  const { rig } = await homeWith(make, options);
  expect(rig.state.fault).toContain(fault);
  expect(rig.hass.writes).toEqual([]);
});

test.each([
  ["solaredge", "limit_control_mode", "Disabled"],
  ["huawei", "active_power_control_mode", "Limited to 70%"],
])("without curtailment, %s is controlled whatever its export limit", async (make, key, state) => {
  const { rig } = await homeWith(make, { now: at(0, 17), prepare: (p) => p.put(key, state) });
  expect(rig.state.fault).toBeUndefined();
  expect(rig.hass.writes).not.toEqual([]);
});

test("a limit of ours is not taken for the user's after a crash, and a later one of theirs is", async () => {
  const { rig, plant, held } = await homeWith("solaredge", {
    now: at(0, 17),
    battery: { discharge_kw: 2 },
  });
  expect(plant.states.storage_discharge_limit).toBe("2000");
  await rig.start();
  await rig.runTo(at(0, 17, 6));
  expect(held().own[plant.idOf("storage_discharge_limit")]).toBe(4400);
  await rig.change({ paused: true });
  await rig.runTo(at(0, 17, 9));
  expect(plant.states.storage_discharge_limit).toBe("4400");
  plant.put("storage_discharge_limit", 1500);
  await rig.change({});
  await rig.runTo(at(0, 17, 12));
  expect(plant.states).toMatchObject({
    storage_command_mode: "Discharge to Maximize Export",
    storage_discharge_limit: "1500",
  });
});

test("a lapsing command is repeated alone, and counted", async () => {
  const home = await homeWith("solaredge");
  const { order, tally } = driverFor(home);
  await order(commandFor("charge"));
  const [counted, sent] = [tally.writes, home.rig.hass.writes.length];
  await home.rig.clock.advanceTo(home.rig.clock.now() + 56 * MINUTE);
  await order(commandFor("charge"));
  expect(home.rig.hass.writes.slice(sent)).toMatchObject([
    { option: "Charge from Solar Power and Grid" },
  ]);
  expect(tally.writes).toBe(counted + 1);
});

describe("a user's mapping", () => {
  const limit = (value) => [
    { action: "number.set_value", entity_id: "number.limit", data: { value } },
  ];
  const read_back = {
    entity_id: "sensor.mode",
    states: { self_consumption: "Auto", hold: "Auto", export: "Out" },
  };
  const data = { amps: "{current_a}", watts: "{negative_power_w}", time: "{minutes} min" };
  const inverter = {
    modes: {
      self_consumption: limit("{own_value}"),
      hold: limit(0),
      export: [{ action: "script.sell", data }],
    },
    read_back,
    also_read_back: [
      { entity_id: "number.limit", states: { self_consumption: "{own_value}", hold: 0 } },
    ],
    battery_volts: 50,
  };

  test("has amperes, negative power, minutes, own values and several read-backs", () => {
    const battery = batterySchema.parse({ inverter });
    const adapter = inverterOf({
      settings: battery.inverter,
      site: siteOf(battery),
      own: { "number.limit": 70 },
    });
    expect(adapter.recipe(commandFor("export")).writes[0].data).toEqual({
      amps: 50,
      watts: -2500,
      time: "50 min",
    });
    expect(adapter.recipe({ mode: "self_consumption" }).writes[0].data.value).toBe(70);
    const shown = (state) => adapter.modesShown((id) => (id === "sensor.mode" ? "Auto" : state));
    expect([shown("70"), shown("0")]).toEqual([["self_consumption"], ["hold"]]);
    expect(siteOf(battery).fullPowerModes).toEqual([]);
  });

  test.each([
    [{ battery_volts: undefined }, "{current_a} needs it"],
    [{ curtail: { export: limit(0) } }, "those for off"],
    [{ device: "abc" }, "needs a preset"],
  ])("is refused with %j", (change, message) => {
    const { error } = batterySchema.safeParse({ inverter: { ...inverter, ...change } });
    expect(error.issues[0].message).toContain(message);
  });
});

test("at a negative export price the home stops exporting, and does not take that for cloud", async () => {
  const slots = (price) =>
    Array.from({ length: 24 }, (_, hour) => ({ start: at(0, hour), end: at(0, hour + 1), price }));
  const feed = { pollMinutes: 1440 };
  const createSource = () => ({
    identity: "test",
    profileMinutes: 1440,
    describe: async () => ({
      title: "Test",
      currency: "EUR",
      feeds: { import: feed, export: feed },
    }),
    fetchPrices: async () => ({ import: slots(-0.01), export: slots(-0.1) }),
  });
  const battery = { curtailment: true, grid_charging: false };
  const { rig, plant } = await homeWith("sungrow", { battery, services: { createSource } });
  await rig.runTo(at(0, 12, 16));
  expect(rig.state.curtail).toBe("export");
  expect(plant.states.uid_export_power_limit).toBe("0");
  const { solar } = rig.home.features;
  const span = { start: at(0, 12, 5), end: at(0, 12, 15) };
  expect(solar.measured(span)).toHaveLength(2);
  expect(solar.measured(span, { withoutCurtailed: true })).toEqual([]);
  await rig.change({ control: false });
  await rig.runTo(at(0, 12, 18));
  expect(plant.states).toMatchObject({
    uid_export_power_limit: "3680",
    sg_export_power_limit_switch: "off",
  });
});
