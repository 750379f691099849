import { type ChargerPreset, type PresetStep, statusIn } from "../preset.ts";

const STARTING = ["ready_to_charge", "start_charging"];
/** Something other than a pause holds the charging back. */
const HELD = [
  "completed",
  "awaiting_authorization",
  "authenticating",
  "de_authorizing",
  "awaiting_load_balancing",
  "paused_due_to_equalizer",
];
const WAITING = ["stop_charging", "awaiting_smart_start", "awaiting_scheduled_start"];

/**
 * The other limits are kept in flash memory. The "resume" command is avoided: seconds later it
 * resets this limit to the most, over any that was sent in between.
 */
const dynamicLimit = (current: string | number): PresetStep => ({
  action: "easee.set_charger_dynamic_limit",
  data: { device_id: "{device_id}", current, time_to_live: 0 },
});

export const easee: ChargerPreset = {
  title: "Easee",
  platforms: ["easee"],
  entities: {
    status: { domain: "sensor", translationKey: "easee_status" },
    power: { domain: "sensor", translationKey: "power" },
    session: { domain: "sensor", translationKey: "session_energy", isOptional: true },
    current: { domain: "sensor", translationKey: "dynamic_charger_limit", isOptional: true },
    limit: { domain: "sensor", translationKey: "max_charger_limit", isOptional: true },
  },
  states: {
    unplugged: ["disconnected"],
    plugged: ["awaiting_start", "charging", ...STARTING, ...HELD, ...WAITING],
  },
  finished: [statusIn("completed")],
  maxCurrentA: 32,
  modes: {
    // Twice, since the status shows only that it charges, and the limit's sensor may be disabled.
    charge: [
      {
        ...dynamicLimit("{current_a}"),
        check: { role: "status", state: "charging" },
        unless: [statusIn("disconnected", ...STARTING, ...HELD)],
      },
      { ...dynamicLimit("{current_a}"), check: { role: "current", state: "{current_a}" } },
    ],
    stop: [
      {
        ...dynamicLimit(0),
        check: { role: "status", state: "awaiting_start" },
        unless: [statusIn("disconnected", ...HELD, ...WAITING)],
      },
    ],
  },
  limits: { writesPerDay: 1000, minIntervalSeconds: 60 },
};
