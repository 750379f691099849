import { clamp } from "../numbers.ts";
import type { Series } from "../tariffs/series.ts";
import { HOUR, type Span } from "../time/span.ts";
import { cutTo, energyIn } from "./power.ts";

/** How far back readings count. */
export const CORRECTION_WINDOW = 2 * HOUR;
/** A correction fades to nothing in this time, so it does not reach tomorrow. */
const FADE = 12 * HOUR;
/** Added to both sides of the ratio, as a share of the forecast's peak: dawn says little. */
const DAMPING = 0.05;
const MAX_RATIO = 2.5;

/** Takes the power that was forecast for a slot, and gives what to expect now. */
export type Correction = (slot: Span, forecastKw: number) => number;

/** The energy forecast and measured in the window before `now`, over the time that has both. */
export function recentEnergy(forecastKw: Series, measuredKw: Series, now: number) {
  const total = { forecastKwh: 0, measuredKwh: 0 };
  const ended = measuredKw.filter(({ end }) => end <= now);
  for (const reading of cutTo(ended, { start: now - CORRECTION_WINDOW, end: now })) {
    if (!Number.isFinite(reading.value)) continue;
    const { kwh, hours } = energyIn(forecastKw, reading);
    total.forecastKwh += kwh;
    total.measuredKwh += Math.max(0, reading.value) * hours;
  }
  return total;
}

/** From 1 at `now` to 0 after `fade`. A slot that has passed is not corrected. */
export function fadedAt({ start, end }: Span, now: number, fade: number): number {
  return end <= now ? 0 : Math.max(0, 1 - ((Math.max(start, now) + end) / 2 - now) / fade);
}

/**
 * Scales the forecast by how the last two hours compared with it. `forecastKw` should cover those
 * hours and the rest of the day. Without readings, and at night, nothing changes.
 */
export function solarCorrection(forecastKw: Series, measuredKw: Series, now: number): Correction {
  const { forecastKwh, measuredKwh } = recentEnergy(forecastKw, measuredKw, now);
  if (forecastKwh <= 0) return (_, kw) => kw;
  const around = { start: now - 12 * HOUR, end: now + 12 * HOUR };
  const peakKw = Math.max(...cutTo(forecastKw, around).map(({ value }) => value));
  const dampingKwh = DAMPING * peakKw * (CORRECTION_WINDOW / HOUR);
  const ratio = clamp((measuredKwh + dampingKwh) / (forecastKwh + dampingKwh), 0, MAX_RATIO);
  return (slot, kw) => kw * (1 + (ratio - 1) * fadedAt(slot, now, FADE));
}
