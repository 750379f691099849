import { sum } from "../numbers.ts";
import { hoursOf, outside, overlaps, type Span } from "../time/span.ts";
import type { Need } from "./model.ts";

/**
 * A stand-in is no price to wait for. A need that fits in the priced time keeps to it, and takes
 * only spare sun beyond.
 */
export function onKnownPrices(need: Need, unpriced: readonly Span[]): Need {
  if (need.usable || !unpriced.some((step) => overlaps(step, need.window))) return need;
  const usable = outside(unpriced, need.window);
  const hours = usable.map(hoursOf);
  const room = need.isContinuous ? Math.max(0, ...hours) : sum(hours);
  const fits = room * need.maxKw >= need.energyKwh && need.longestPauseMs === undefined;
  return fits ? { ...need, usable, takesSpareSun: true } : need;
}
