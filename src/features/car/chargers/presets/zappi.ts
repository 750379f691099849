import { type ChargerPreset, choose } from "../preset.ts";

export const zappi: ChargerPreset = {
  title: "myenergi Zappi",
  platforms: ["myenergi"],
  entities: {
    status: { domain: "sensor", uniqueId: /-plug_status$/ },
    activity: { domain: "sensor", uniqueId: /-status$/, isOptional: true },
    control: { domain: "select", uniqueId: /-charge_mode$/ },
    power: { domain: "sensor", uniqueId: /-power-ct_internal_load$/ },
    session: { domain: "sensor", uniqueId: /-charge_added$/, isOptional: true },
  },
  states: {
    unplugged: ["EV Disconnected"],
    plugged: ["EV Connected", "Waiting for EV", "EV ready to charge", "Charging"],
  },
  finished: [
    { role: "activity", states: ["Completed"] },
    { role: "control", states: ["Fast"] },
  ],
  // The Eco modes would take a home battery's export for sun.
  modes: { charge: [choose("Fast")], stop: [choose("Stopped")] },
  limits: { writesPerDay: 200, minIntervalSeconds: 60 },
};
