import type { CarDecision } from "./car.ts";
import { type CurrentRange, currentWithin } from "./current.ts";

/** The current that the charger was last given, and when. */
export interface SetCurrent {
  readonly currentA: number;
  readonly at: number;
}

export interface Pace {
  readonly now: number;
  readonly range: CurrentRange;
  /** The least time between two changes of the current. */
  readonly intervalMs: number;
  /** What the connection allows, if it is less than was asked for. */
  readonly capKw?: number;
  readonly last?: SetCurrent;
}

export function currentOf({ mode, currentA }: CarDecision, range: CurrentRange): number {
  if (mode === "stop") return 0;
  return mode === "safe" ? range.safeA : (currentA ?? range.maxA);
}

/** Keeps a decision under the cap, and its changes of current as far apart as the charger needs. */
export function paced(wanted: CarDecision, pace: Pace): CarDecision {
  const { now, range, intervalMs, capKw, last } = pace;
  if (wanted.mode === "stop") return wanted;
  const wantedA = currentOf(wanted, range);
  const capA = capKw === undefined ? Infinity : currentWithin(capKw, range);
  const stop = { mode: "stop", reason: "guard" } as const;
  if (capA < Math.min(wantedA, range.minA)) return stop;
  const capped: CarDecision =
    capA < wantedA ? { mode: "charge", currentA: capA, reason: "guard" } : wanted;
  const isTooSoon = last !== undefined && Math.abs(now - last.at) < intervalMs;
  if (!isTooSoon || last.currentA === currentOf(capped, range)) return capped;
  if (last.currentA > Math.min(capA, range.maxA)) return stop;
  return { mode: "charge", currentA: last.currentA, reason: capped.reason };
}
