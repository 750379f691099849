import type { InverterPreset } from "./preset.ts";

/** Its modes depend on the state of charge, so they are code of their own. */
export const sigenergy: InverterPreset = {
  title: "Sigenergy",
  integration: "Sigenergy Local Modbus",
  platforms: ["sigen"],
  anchor: { role: "mode", uniqueId: /^(.+_)plant_remote_ems_control_mode$/ },
  entities: {
    remote: "switch.plant_remote_ems_enable",
    mode: "select.plant_remote_ems_control_mode",
    chargeKw: "number.plant_ess_max_charging_limit",
    dischargeKw: "number.plant_ess_max_discharging_limit",
    ceiling: "number.plant_charge_cut_off_soc",
    floor: "number.plant_discharge_cut_off_soc",
    soc: "sensor.plant_ess_soc",
    solar: "sensor.plant_photovoltaic_power",
    battery: "sensor.plant_ess_power",
    grid: "sensor.plant_grid_sensor_active_power",
    load: "sensor.plant_consumed_power",
  },
};
