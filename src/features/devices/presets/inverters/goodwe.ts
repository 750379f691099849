import { type InverterPreset, OWN, select, set, turn } from "./preset.ts";

export const goodwe: InverterPreset = {
  title: "GoodWe",
  integration: "GoodWe Inverter from HACS, as Home Assistant's own has no EMS mode",
  platforms: ["goodwe"],
  anchor: { role: "soc", uniqueId: /^()goodwe-battery_soc(-.+)$/ },
  entities: {
    mode: "select.goodwe-ems_mode",
    power: "number.goodwe-ems_power_limit",
    exportLimit: "number.goodwe-grid_export_limit",
    limitsExport: "switch.grid_export_limit_switch",
    soc: "sensor.goodwe-battery_soc",
    solar: "sensor.goodwe-ppv",
    battery: "sensor.goodwe-pbattery1",
    grid: "sensor.goodwe-active_power",
    load: "sensor.goodwe-house_consumption",
  },
  signs: { battery_positive: "discharging", grid_positive: "export" },
  modes: {
    self_consumption: [select("mode", "auto"), set("power", 0)],
    hold: [set("power", 0), select("mode", "charge_pv")],
    charge: [set("power", "{power_w}"), select("mode", "charge_battery")],
    export: [set("power", "{power_w}"), select("mode", "discharge_pv")],
  },
  curtail: {
    export: [set("exportLimit", 0), turn("limitsExport", "on")],
    off: [set("exportLimit", OWN), turn("limitsExport", OWN)],
  },
};
