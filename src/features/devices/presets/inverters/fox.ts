import { type InverterPreset, select, set } from "./preset.ts";

export const fox: InverterPreset = {
  title: "Fox ESS",
  integration: "FoxESS - Modbus",
  platforms: ["foxess_modbus"],
  anchor: { role: "mode", uniqueId: /^(foxess_modbus_.*)work_mode$/ },
  entities: {
    mode: "select.work_mode",
    chargePower: "number.force_charge_power",
    exportPower: "number.force_discharge_power",
    soc: "sensor.battery_soc",
    solar: "sensor.pv_power_now",
    battery: "sensor.invbatpower",
    grid: "sensor.grid_ct",
    load: "sensor.load_power",
  },
  signs: { battery_positive: "discharging", grid_positive: "export" },
  modes: {
    self_consumption: [select("mode", "Self Use")],
    hold: [select("mode", "Back-up")],
    no_charge: [select("mode", "Feed-in First")],
    charge: [set("chargePower", "{power_kw}"), select("mode", "Force Charge")],
    export: [set("exportPower", "{power_kw}"), select("mode", "Force Discharge")],
  },
};
