import {
  type ChargerPreset,
  type Condition,
  SET_CURRENT,
  statusIn,
  TURN_OFF,
  TURN_ON,
} from "../preset.ts";

/** The switch is there only while the car charges, or after a stop command. */
const NO_SWITCH: Condition = { role: "control", states: ["unavailable"] };
const IDLE = ["connected_requesting", "connected_finished"];

export const zaptec: ChargerPreset = {
  title: "Zaptec",
  platforms: ["zaptec"],
  entities: {
    status: { domain: "sensor", translationKey: "charger_operation_mode" },
    control: { domain: "switch", translationKey: "charger_operation_mode" },
    // The installation's available current holds for all its chargers, so it is second choice.
    current: {
      domain: "number",
      translationKey: "charger_max_current",
      uniqueId: /_available_current$/,
    },
    power: { domain: "sensor", translationKey: "total_charge_power" },
    session: { domain: "sensor", translationKey: "total_charge_power_session", isOptional: true },
  },
  states: { unplugged: ["disconnected"], plugged: ["connected_charging", ...IDLE] },
  // A stopped charger says "finished" too.
  finished: [statusIn("connected_finished"), NO_SWITCH],
  modes: {
    charge: [SET_CURRENT, { ...TURN_ON, unless: [NO_SWITCH, statusIn("disconnected")] }],
    stop: [{ ...TURN_OFF, unless: [statusIn("disconnected", ...IDLE)] }],
  },
  limits: { writesPerDay: 200, minIntervalSeconds: 900 },
};
