import type { ChargerPreset } from "../preset.ts";

export const keba: ChargerPreset = {
  title: "KEBA",
  platforms: ["keba"],
  entities: {
    status: { domain: "binary_sensor", uniqueId: /_plug_state$/ },
    current: { domain: "sensor", uniqueId: /_max_current$/, isOptional: true },
    power: { domain: "sensor", uniqueId: /_charging_power$/ },
    session: { domain: "sensor", uniqueId: /_session_energy$/, isOptional: true },
  },
  states: { unplugged: ["off"], plugged: ["on"] },
  maxCurrentA: 32,
  // No entity shows whether it is enabled.
  modes: {
    charge: [
      {
        action: "keba.set_current",
        data: { current: "{current_a}" },
        check: { role: "current", state: "{current_a}" },
      },
      { action: "keba.enable" },
    ],
    stop: [{ action: "keba.disable" }],
  },
  limits: { writesPerDay: 1000, minIntervalSeconds: 60 },
};
