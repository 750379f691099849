import { type ChargerPreset, SET_CURRENT, statusIn, TURN_OFF, TURN_ON } from "../preset.ts";

const UNPLUGGED = ["Disconnected", "Ready", "Locked"];
const LOCKED = "Locked, car connected";
/** The switch shows off, though the charger is not paused. */
const QUEUED = [
  "Waiting in queue by Power Sharing",
  "Waiting in queue by Power Boost",
  "Waiting MID failed",
  "Waiting MID safety margin exceeded",
];

export const wallbox: ChargerPreset = {
  title: "Wallbox",
  platforms: ["wallbox"],
  entities: {
    status: { domain: "sensor", translationKey: "status_description" },
    control: { domain: "switch", translationKey: "pause_resume" },
    current: { domain: "number", translationKey: "maximum_charging_current" },
    power: { domain: "sensor", translationKey: "charging_power" },
    session: { domain: "sensor", translationKey: "added_energy", isOptional: true },
  },
  states: {
    unplugged: UNPLUGGED,
    plugged: [
      "Charging",
      "Discharging",
      "Paused",
      "Scheduled",
      "Waiting",
      "Waiting for car demand",
      "Waiting in queue by Eco-Smart",
      LOCKED,
      ...QUEUED,
    ],
  },
  modes: {
    charge: [SET_CURRENT, { ...TURN_ON, unless: [statusIn(...UNPLUGGED, LOCKED, ...QUEUED)] }],
    stop: [{ ...TURN_OFF, unless: [statusIn(...UNPLUGGED, LOCKED)] }],
  },
  // Its cloud refuses frequent calls, and is polled every 90 seconds.
  limits: { writesPerDay: 200, minIntervalSeconds: 180 },
};
