import type { Conditions } from "../battery/model.ts";
import { sum } from "../numbers.ts";
import {
  ceilTo,
  HALF_HOUR,
  HOUR,
  intersect,
  joined,
  lengthOf,
  overlapping,
  QUARTER,
  type Span,
} from "../time/span.ts";

/**
 * As long as a reading, and a quarter hour at least. It is shorter where a window would otherwise
 * open or close within a step, as the planner uses only whole ones.
 */
export function stepLengthFor(reading: Span, windows: readonly Span[]): number {
  const fits = (length: number) =>
    length <= lengthOf(reading) &&
    [reading, ...windows].every(({ start, end }) => start % length === 0 && end % length === 0);
  return [HOUR, HALF_HOUR].find(fits) ?? QUARTER;
}

/** Over the part of `span` that the slots cover. */
export function meanOver<Slot extends Span>(
  slots: readonly Slot[],
  span: Span,
  value: (slot: Slot) => number,
): number {
  const parts = overlapping(slots, span);
  const [only] = parts;
  if (only && parts.length === 1) return value(only);
  const lengthIn = (slot: Slot) => lengthOf(intersect(slot, span));
  return sum(parts.map((slot) => value(slot) * lengthIn(slot))) / sum(parts.map(lengthIn));
}

/** The history in equal steps. A step with a hole is left out. */
export function inSteps(history: readonly Conditions[], length: number): Conditions[] {
  const steps: Conditions[] = [];
  for (const stretch of joined(history)) {
    const first = ceilTo(stretch.start, length);
    for (let start = first; start + length <= stretch.end; start += length) {
      const span = { start, end: start + length };
      const mean = (key: "buy" | "sell" | "solarKw" | "loadKw") =>
        meanOver(history, span, (slot) => slot[key]);
      const [buy, sell] = [mean("buy"), mean("sell")];
      steps.push({ ...span, buy, sell, solarKw: mean("solarKw"), loadKw: mean("loadKw") });
    }
  }
  return steps;
}
