import { type InverterPreset, OWN, select, set, turn } from "./preset.ts";

const LEAST_W = 10;
const limits = (charge: number | string, discharge: number | string) => [
  set("chargeLimit", charge),
  set("dischargeLimit", discharge),
];
const stop = [select("mode", "Self-consumption mode (default)"), select("force", "Stop (default)")];
const force = (option: string) => [
  ...limits(OWN, OWN),
  set("power", "{power_w}"),
  select("force", option),
  select("mode", "Forced mode"),
];

export const sungrow: InverterPreset = {
  title: "Sungrow",
  integration: "the Sungrow SHx Modbus package",
  platforms: ["template", "modbus"],
  anchor: { role: "mode", uniqueId: /^()uid_ems_mode(_inv_\d+)?$/ },
  entities: {
    mode: "select.uid_ems_mode",
    force: "select.uid_battery_forced_charge_discharge",
    power: "number.uid_battery_forced_charge_discharge_power",
    chargeLimit: "number.uid_battery_max_charge_power",
    dischargeLimit: "number.uid_battery_max_discharge_power",
    exportLimit: "number.uid_export_power_limit",
    limitsExport: "switch.sg_export_power_limit_switch",
    soc: "sensor.sg_battery_level",
    solar: "sensor.sg_total_dc_power",
    battery: "sensor.sg_battery_power",
    grid: "sensor.sg_meter_active_power",
    load: "sensor.sg_load_power",
  },
  signs: { battery_positive: "discharging", grid_positive: "import" },
  modes: {
    self_consumption: [...stop, ...limits(OWN, OWN)],
    hold: [...stop, ...limits(OWN, LEAST_W)],
    no_charge: [...stop, ...limits(LEAST_W, OWN)],
    charge: force("Forced charge"),
    export: force("Forced discharge"),
  },
  curtail: {
    export: [set("exportLimit", 0), turn("limitsExport", "on")],
    off: [set("exportLimit", OWN), turn("limitsExport", OWN)],
  },
};
