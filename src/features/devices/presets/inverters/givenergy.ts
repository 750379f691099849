import { type InverterPreset, OWN, optional, repeated, select, set } from "./preset.ts";

const unpaused = optional(select("pause", "Disabled"));
// A forced export lowers the inverter's reserve to 4 %.
const reserve = set("reserve", OWN);
const eco = [
  select("charge", "Cancel"),
  select("export", "Cancel"),
  select("mode", "Eco"),
  reserve,
];
const IDLE = { self_consumption: "Normal", hold: "Normal", no_charge: "Normal" };

export const givenergy: InverterPreset = {
  title: "GivEnergy",
  integration: "GivTCP",
  platforms: ["mqtt"],
  anchor: { role: "charge", uniqueId: /^(.+_)Force_Charge$/ },
  entities: {
    mode: "select.Mode",
    pause: "select.Battery_pause_mode",
    charge: "select.Force_Charge",
    export: "select.Force_Export",
    reserve: "number.Battery_Power_Reserve",
    soc: "sensor.SOC",
    solar: "sensor.PV_Power",
    battery: "sensor.Battery_Power",
    grid: "sensor.Grid_Power",
    load: "sensor.Load_Power",
    secondPhase: "sensor.Grid_Phase2_Voltage",
  },
  // GivTCP cannot undo a forced charge on them.
  unsupported: { role: "secondPhase", models: "three-phase" },
  signs: { battery_positive: "discharging", grid_positive: "export" },
  modes: {
    self_consumption: [...eco, unpaused],
    hold: [...eco, select("pause", "PauseDischarge")],
    no_charge: [...eco, select("pause", "PauseCharge")],
    // The end of a force brings back the settings from before it, so the pause is lifted first.
    charge: [select("export", "Cancel"), unpaused, repeated(select("charge", "{minutes}"))],
    export: [select("charge", "Cancel"), unpaused, repeated(select("export", "{minutes}"))],
  },
  readBacks: [
    { entity_id: "charge", states: { ...IDLE, charge: "Running", export: "Normal" } },
    { entity_id: "export", states: { ...IDLE, charge: "Normal", export: "Running" } },
  ],
  keepAliveSeconds: 1500,
  minutes: { least: 30, most: 180, step: 15 },
};
