import type { LogEntry } from "../../store/battery-log.ts";
import type { Translate } from "../../system/translate.ts";

/** The id of the battery among a home's devices. */
export const BATTERY_ID = "battery";

/** Reasons for which nothing was sent: the entry says what a person did. */
const NOTES = ["by_hand", "asked_now", "asked_skip", "asked_pause", "asked_resume"];

export type ReasonText = (entry: LogEntry, translate: Translate) => string;

/** An entry of the log, in the user's language. */
export interface LogLine extends Omit<LogEntry, "device"> {
  readonly deviceId: string;
  readonly deviceName: string;
  readonly modeText: string;
  readonly reasonText: string;
  /** All of it in a sentence or two. */
  readonly text: string;
}

export function lineOf(entry: LogEntry, translate: Translate, batteryReason: ReasonText): LogLine {
  const { device, ...change } = entry;
  const { mode, reason, values, simulated, success, error = "" } = change;
  const own = device ? device.texts : "battery_control";
  const textOf = (path: string) =>
    [own, "device_log", "guard"]
      .flatMap((file) => (file ? [`${file}.${path}`] : []))
      .map((key) => ({ key, text: translate(key, values) }))
      .find(({ key, text }) => text !== key)?.text;
  const deviceName = device?.name ?? translate("device_log.battery");
  const modeText = textOf(`modes.${mode}`) ?? mode;
  const reasonText = device
    ? (textOf(`reasons.${reason}`) ?? reason)
    : batteryReason(entry, translate);
  const sent = simulated ? "simulated" : success ? "changed" : "failed";
  const outcome = device && NOTES.includes(reason) ? "note" : sent;
  const parts = { device: deviceName, mode: modeText, reason: reasonText, error };
  const text = translate(`device_log.lines.${outcome}`, parts);
  return { ...change, deviceId: device?.id ?? BATTERY_ID, deviceName, modeText, reasonText, text };
}
