import { CORRECTION_WINDOW, type Correction, fadedAt, recentEnergy } from "../solar/correction.ts";
import type { Series } from "../tariffs/series.ts";
import { HOUR } from "../time/span.ts";

/** Use returns to its habits much sooner than the weather does. */
const FADE = 5 * HOUR;
/** Much of an error is a kettle or an oven, which does not last. */
const LASTING_SHARE = 0.5;

/**
 * Shifts the expected load by part of its mean error in the last two hours. Both series are kW of
 * the same thing: base load is compared with readings less the planned devices.
 */
export function loadCorrection(expectedKw: Series, measuredKw: Series, now: number): Correction {
  const { forecastKwh, measuredKwh } = recentEnergy(expectedKw, measuredKw, now);
  const shiftKw = (LASTING_SHARE * (measuredKwh - forecastKwh)) / (CORRECTION_WINDOW / HOUR);
  return (slot, kw) => Math.max(0, kw + shiftKw * fadedAt(slot, now, FADE));
}
