import { type InverterPreset, OWN, select, set, turn } from "./preset.ts";

const PROGRAMMES = [1, 2, 3, 4, 5, 6];
const sources = (option: string) => PROGRAMMES.map((n) => select(`source${n}`, option));
const levels = (percent: string) => PROGRAMMES.map((n) => set(`level${n}`, percent));
const limits = (charge: number | string, discharge: number | string) => [
  set("chargeLimit", charge),
  set("dischargeLimit", discharge),
];
const noGridCharging = [...sources("Disabled"), turn("gridCharging", OWN), set("gridCurrent", OWN)];
const unforced = [select("mode", OWN), ...noGridCharging, ...levels("{reserve_percent}")];

export const deye: InverterPreset = {
  title: "Deye or Sunsynk",
  integration: "Solarman, with the profile deye_hybrid or deye_p3",
  platforms: ["solarman"],
  anchor: { role: "source1", uniqueId: /^(.+_)program_1_charging_select$/ },
  entities: {
    ...Object.fromEntries(
      PROGRAMMES.flatMap((n) => [
        [`source${n}`, `select.program_${n}_charging_select`],
        [`level${n}`, `number.program_${n}_soc_number`],
      ]),
    ),
    mode: "select.work_mode_select",
    timer: "select.time_of_use_select",
    gridCharging: "switch.battery_grid_charging_switch",
    gridCurrent: "number.battery_grid_charging_current_number",
    chargeLimit: "number.battery_max_charging_current_number",
    dischargeLimit: "number.battery_max_discharging_current_number",
    exportsSurplus: "switch.export_surplus_switch",
    volts: "sensor.battery_voltage_sensor",
    soc: "sensor.battery_sensor",
    solar: "sensor.pv_power_sensor",
    battery: "sensor.battery_power_sensor",
    grid: "sensor.grid_power_sensor",
    load: "sensor.load_power_sensor",
  },
  signs: { battery_positive: "discharging", grid_positive: "import" },
  modes: {
    self_consumption: [...unforced, ...limits(OWN, OWN)],
    hold: [...unforced, ...limits(OWN, 0)],
    no_charge: [...unforced, ...limits(0, OWN)],
    charge: [
      select("mode", OWN),
      ...limits(OWN, OWN),
      set("gridCurrent", "{current_a}"),
      ...levels("{target_percent}"),
      turn("gridCharging", "on"),
      ...sources("Grid"),
    ],
    export: [
      ...noGridCharging,
      ...limits(OWN, "{current_a}"),
      ...levels("{target_percent}"),
      select("mode", "Export First"),
    ],
  },
  curtail: { export: [turn("exportsSurplus", "off")], off: [turn("exportsSurplus", OWN)] },
  requires: { mode: ["Zero Export To CT", "Zero Export To Load"], timer: ["Week", "Enabled"] },
};
