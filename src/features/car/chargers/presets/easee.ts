import type { ChargerPreset } from "../preset.ts";

const limitTo = (current: string | number) =>
  ({
    action: "easee.set_charger_dynamic_limit",
    data: { device_id: "{device_id}", current, time_to_live: 0 },
  }) as const;
const command = (action_command: string) => ({
  action: "easee.action_command",
  data: { device_id: "{device_id}", action_command },
});

export const easee: ChargerPreset = {
  title: "Easee",
  platforms: ["easee"],
  entities: {
    status: { domain: "sensor", translationKey: "easee_status" },
    power: { domain: "sensor", translationKey: "power" },
    session: { domain: "sensor", translationKey: "session_energy", isOptional: true },
  },
  states: {
    unplugged: ["disconnected"],
    plugged: ["awaiting_start", "ready_to_charge", "charging"],
    finished: ["completed"],
  },
  modes: { charge: [command("resume"), limitTo("{current_a}")], stop: [command("pause")] },
  limits: { writesPerDay: 1000, minIntervalSeconds: 60 },
};
