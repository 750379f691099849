import {
  type ChargerPreset,
  type Condition,
  SET_CURRENT,
  statusIn,
  TURN_OFF,
  TURN_ON,
} from "../preset.ts";

/** At someone else's charger the car is none of our business, and a command would wake it. */
const ABSENT: readonly Condition[] = [
  statusIn("disconnected"),
  { role: "location", states: ["home"], isNegated: true },
];

export const tesla: ChargerPreset = {
  title: "Tesla",
  platforms: ["tesla_fleet", "teslemetry"],
  entities: {
    status: { domain: "sensor", translationKey: "charge_state_charging_state" },
    control: { domain: "switch", translationKey: "charge_state_charging_state" },
    current: { domain: "number", translationKey: "charge_state_charge_current_request" },
    power: { domain: "sensor", translationKey: "charge_state_charger_power" },
    session: {
      domain: "sensor",
      translationKey: "charge_state_charge_energy_added",
      isOptional: true,
    },
    soc: { domain: "sensor", translationKey: "charge_state_battery_level", isOptional: true },
    location: { domain: "device_tracker", translationKey: "location", isOptional: true },
  },
  states: {
    unplugged: ["disconnected"],
    plugged: ["starting", "charging", "stopped", "complete", "no_power"],
  },
  finished: [statusIn("complete")],
  modes: {
    charge: [
      { ...SET_CURRENT, unless: ABSENT },
      { ...TURN_ON, unless: [...ABSENT, statusIn("complete")] },
    ],
    stop: [{ ...TURN_OFF, unless: ABSENT }],
  },
  // Tesla bills commands, and Fleet is polled every ten minutes.
  limits: { writesPerDay: 100, minIntervalSeconds: 600 },
};
