import { type ChargerPreset, SET_CURRENT, TURN_OFF, TURN_ON } from "../preset.ts";

export const peblar: ChargerPreset = {
  title: "Peblar",
  platforms: ["peblar"],
  entities: {
    status: { domain: "sensor", translationKey: "cp_state" },
    control: { domain: "switch", translationKey: "charge" },
    current: { domain: "number", translationKey: "charge_current_limit" },
    power: { domain: "sensor", uniqueId: /_power_total$/ },
    session: { domain: "sensor", translationKey: "energy_session", isOptional: true },
  },
  states: { unplugged: ["no_ev_connected"], plugged: ["suspended", "charging"] },
  // The switch starts at the number's last value, so that comes first.
  modes: { charge: [SET_CURRENT, TURN_ON], stop: [TURN_OFF] },
  limits: { writesPerDay: 1000, minIntervalSeconds: 30 },
};
