import { type ChargerPreset, choose, SET_CURRENT } from "../preset.ts";

const NEUTRAL = "0";
const OFF = "1";
const ON = "2";
const COMPLETE = "4";

export const goE: ChargerPreset = {
  title: "go-e",
  platforms: ["goecharger_api2"],
  entities: {
    status: { domain: "binary_sensor", translationKey: "car_0" },
    activity: { domain: "sensor", translationKey: "car", isOptional: true },
    control: { domain: "select", translationKey: "frc" },
    current: { domain: "number", translationKey: "amp" },
    limit: { domain: "number", translationKey: "ama", isOptional: true },
    power: { domain: "sensor", translationKey: "nrg_11" },
    session: { domain: "sensor", translationKey: "wh", isOptional: true },
  },
  states: { unplugged: ["off"], plugged: ["on"] },
  finished: [
    { role: "activity", states: [COMPLETE] },
    { role: "control", states: [ON] },
  ],
  modes: {
    charge: [SET_CURRENT, choose(ON)],
    stop: [choose(OFF)],
    // Left forced on, it would ignore its owner's own rules for good.
    safe: [SET_CURRENT, choose(NEUTRAL)],
  },
  limits: { writesPerDay: 1000, minIntervalSeconds: 30 },
};
