import { type ChargerPreset, choose, statusIn } from "../preset.ts";

/** Outside a session there is no mode to choose. */
const unless = [statusIn("unplugged", "pending_approval", "finished")];

export const ohme: ChargerPreset = {
  title: "Ohme",
  platforms: ["ohme"],
  entities: {
    status: { domain: "sensor", translationKey: "status" },
    control: { domain: "select", translationKey: "charge_mode" },
    power: { domain: "sensor", uniqueId: /_power$/ },
  },
  states: {
    unplugged: ["unplugged"],
    plugged: ["plugged_in", "pending_approval", "charging", "paused", "finished"],
  },
  finished: [statusIn("finished")],
  modes: {
    charge: [{ ...choose("max_charge"), unless }],
    stop: [{ ...choose("paused"), unless }],
  },
  limits: { writesPerDay: 100, minIntervalSeconds: 60 },
};
