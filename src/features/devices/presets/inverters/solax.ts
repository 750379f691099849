import { type InverterPreset, repeated, type Step, select, set } from "./preset.ts";

const trigger: Step = { action: "button.press", data: { entity_id: "trigger" } };
const command = (option: string) => [
  select("mode", option),
  set("duration", 1800),
  repeated(trigger),
];

export const solax: InverterPreset = {
  title: "SolaX",
  integration: "SolaX Inverter Modbus, on Gen4 or Gen5",
  platforms: ["solax_modbus"],
  anchor: { role: "mode", uniqueId: /^(.+_)remotecontrol_power_control$/ },
  entities: {
    mode: "select.remotecontrol_power_control",
    power: "number.remotecontrol_active_power",
    duration: "number.remotecontrol_autorepeat_duration",
    trigger: "button.remotecontrol_trigger",
    soc: "sensor.battery_capacity",
    solar: "sensor.pv_power_total",
    battery: "sensor.battery_power_charge",
    grid: "sensor.measured_power",
    load: "sensor.house_load",
  },
  signs: { battery_positive: "charging", grid_positive: "export" },
  modes: {
    self_consumption: [select("mode", "Disabled"), trigger],
    hold: command("Enabled No Discharge"),
    no_charge: command("Enabled Feedin Priority"),
    charge: [set("power", "{power_w}"), ...command("Enabled Battery Control")],
    export: [set("power", "{negative_power_w}"), ...command("Enabled Battery Control")],
  },
  keepAliveSeconds: 1500,
};
