import { HOUR, MINUTE } from "../time/span.ts";
import type { CarStatus } from "./car.ts";
import { modeOf } from "./demand.ts";

/** A car is often a little late. */
const LATE_AFTER = HOUR;
/** Time to go out and plug it in before the last moment to start. */
const WARNING_TIME = 30 * MINUTE;
/** Less than this is not worth a message. */
const NOTICEABLE_KWH = 0.5;

export type CarAlert = "unplugged" | "short" | "asleep";

/** What the owner should be told about the coming departure. `expectedAt` is its usual arrival. */
export function alertOf(status: CarStatus, expectedAt: number, now: number): CarAlert | undefined {
  const { car, departure, wantedKwh, warnings, isPlugged } = status;
  if (!departure || modeOf(car, status) === "off" || wantedKwh < NOTICEABLE_KWH) return undefined;
  if (isPlugged === false) {
    const lastStart = departure.time - (wantedKwh / car.max_kw) * HOUR;
    // Away for the weekend is no news until the evening before it must leave.
    const lateAt = Math.max(expectedAt + LATE_AFTER, departure.time - 12 * HOUR);
    const dueAt = Math.max(expectedAt, Math.min(lateAt, lastStart - WARNING_TIME));
    return now >= dueAt ? "unplugged" : undefined;
  }
  const isShort = warnings.some((one) => one.kind === "short" && one.missingKwh >= NOTICEABLE_KWH);
  return isShort && (isPlugged || now >= expectedAt) ? "short" : undefined;
}
