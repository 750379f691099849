import { MINUTE, SECOND } from "../time/span.ts";

/** Less than this is the charger's own use, or a car that only keeps its electronics awake. */
export const DRAWING_KW = 0.3;
const PAUSE = 30 * SECOND;
const WAKE_TRIES = 6;
const LATER_TRIES = 30 * MINUTE;
/** Long enough for a charger that is polled every minute and a half. */
export const RESPONSE_TIME = 3 * MINUTE;

/** How a car has answered since it was told to charge. */
export interface Waking {
  readonly hasDrawn: boolean;
  readonly tries: number;
  readonly idleSince?: number;
  /** The charger is stopped until then, as a new start wakes most cars. */
  readonly pausedUntil?: number;
  readonly verdict?: "full" | "asleep";
}

export interface Response {
  readonly now: number;
  /** The charger has confirmed that it offers power. */
  readonly isOffered: boolean;
  readonly powerKw: number;
  /** The charger or the charge sensor says that the car wants no more. */
  readonly seemsFull: boolean;
  readonly responseMs: number;
}

export const AWAKE: Waking = { hasDrawn: false, tries: 0 };

/** Follows a car that should be charging. One that stops by itself is restarted once, to be sure. */
export function watchResponse(before: Waking, response: Response): Waking {
  const { now, isOffered, powerKw, seemsFull, responseMs } = response;
  const { hasDrawn, tries, pausedUntil } = before;
  if (pausedUntil !== undefined && Math.abs(pausedUntil - now) <= PAUSE && now < pausedUntil) {
    return before;
  }
  if (powerKw >= DRAWING_KW) return { hasDrawn: true, tries: 0 };
  if (!isOffered) return { hasDrawn, tries, verdict: before.verdict };
  const idleSince = Math.min(before.idleSince ?? now, now);
  if (now - idleSince < responseMs) return { hasDrawn, tries, idleSince, verdict: before.verdict };
  if (tries > 0 && (hasDrawn || seemsFull)) return { hasDrawn, tries, verdict: "full" };
  const verdict = tries >= WAKE_TRIES ? "asleep" : undefined;
  if (verdict && now - idleSince < LATER_TRIES) return { hasDrawn, tries, idleSince, verdict };
  return { hasDrawn, tries: tries + 1, pausedUntil: now + PAUSE, verdict };
}
