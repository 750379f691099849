import { HOUR, MINUTE } from "../../core/time/span.ts";

/** A grid sensor that has not changed for this long is taken to be stuck. */
const STALE = 5 * MINUTE;
/** One that moves this soon after that has followed the cut in power, so it was only steady. */
const ANSWER = 2 * MINUTE;
const STEADY = { staleAfter: 30 * MINUTE, trustedFor: 12 * HOUR };

/** Tells a stuck grid sensor from one that rounds a steady load to the same value. */
export class Staleness {
  #updatedAt: number | undefined;
  #steadyAt = -Infinity;

  isRecent(updatedAt: number, now: number): boolean {
    const gap = updatedAt - (this.#updatedAt ?? updatedAt);
    if (gap > STALE && gap <= STALE + ANSWER) this.#steadyAt = now;
    this.#updatedAt = updatedAt;
    const isSteady = Math.abs(now - this.#steadyAt) < STEADY.trustedFor;
    return Math.abs(now - updatedAt) <= (isSteady ? STEADY.staleAfter : STALE);
  }

  /** The sensor has no value, so its next one proves nothing. */
  forget(): void {
    this.#updatedAt = undefined;
  }
}
