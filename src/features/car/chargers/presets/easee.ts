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

// "start" and "stop" only give and withdraw authorisation.
const command = (action_command: "pause" | "resume"): PresetStep => ({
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
    charge: [
      {
        ...command("resume"),
        check: { role: "status", state: "charging" },
        unless: [statusIn("disconnected", ...STARTING, ...HELD)],
        resetsCurrent: true,
      },
      {
        // The other limits are kept in flash memory.
        action: "easee.set_charger_dynamic_limit",
        data: { device_id: "{device_id}", current: "{current_a}", time_to_live: 0 },
        check: { role: "current", state: "{current_a}" },
      },
    ],
    stop: [
      {
        ...command("pause"),
        check: { role: "status", state: "awaiting_start" },
        unless: [statusIn("disconnected", ...HELD, ...WAITING)],
      },
    ],
  },
  limits: { writesPerDay: 1000, minIntervalSeconds: 60 },
};
