import { sum } from "../numbers.ts";
import type { Series } from "../tariffs/series.ts";
import { hoursOf, MINUTE, QUARTER, type Span } from "../time/span.ts";
import { cutTo, powerOf } from "./power.ts";
import { type Status, type StatusThresholds, statusOf } from "./status.ts";

export const SAMPLE_MS = 5 * MINUTE;
const CLIPPING_TOLERANCE = 0.01;
const FULL_PERCENT = 99.5;
const WHEN_FULL = { amberPercent: 30, greenPercent: 60 };
const GREEN_CLIPPED_SHARE = 0.2;
const GREEN_UTILISATION = 0.55;

export interface SolarArray {
  readonly solarKwp: number;
  readonly inverterKw: number;
  /** Those of the battery's rules, if the home has a battery. */
  readonly thresholds?: StatusThresholds;
}

export interface SolarSample {
  readonly time: number;
  readonly solarKw: number;
  readonly socPercent?: number;
  /** Positive when importing. */
  readonly gridKw?: number;
  /** Clipping had raised the period's status. */
  readonly promoted?: boolean;
}

/** A stretch of measured solar power: `value` is in kW. */
export interface Measured extends Span, Omit<SolarSample, "time" | "solarKw"> {
  readonly value: number;
  readonly clipped: boolean;
}

/** The sorted samples, and the meter's readings in kWh wherever there is no sample. */
export function measuredOf(
  samples: readonly SolarSample[],
  readings: Series,
  inverterKw: number,
): Measured[] {
  const sampled = samples.map(({ time, solarKw, ...rest }) => ({
    ...rest,
    start: time,
    end: time + SAMPLE_MS,
    value: solarKw,
  }));
  const metered = powerOf(readings).filter((reading) => cutTo(sampled, reading).length === 0);
  const margin = inverterKw * CLIPPING_TOLERANCE;
  return [...sampled, ...metered]
    .sort((a, b) => a.start - b.start)
    .map((one, index, all) => {
      // Passing the limit just after shows that it was not the inverter that held power there.
      const next = all[index + 1];
      const passed = next && next.start - one.end < QUARTER && next.value > inverterKw + margin;
      return { ...one, clipped: Math.abs(one.value - inverterKw) <= margin && !passed };
    });
}

export function clippedHours(measured: readonly Measured[]): number {
  return sum(measured.filter(({ clipped }) => clipped).map(hoursOf));
}

/** By time, as a meter's reading is longer than a sample. */
export function clippedShare(measured: readonly Measured[]): number {
  return measured.length === 0 ? 0 : clippedHours(measured) / sum(measured.map(hoursOf));
}

/** What a period turned out to be. Clipping and a full battery hide some of the sunshine. */
export function measuredStatus(
  measured: readonly Measured[],
  meanKw: number,
  { solarKwp, inverterKw, thresholds }: SolarArray,
): Status {
  if (clippedShare(measured) >= GREEN_CLIPPED_SHARE && meanKw / inverterKw >= GREEN_UTILISATION) {
    return "green";
  }
  const wasFull = measured.some(({ socPercent = 0 }) => socPercent >= FULL_PERCENT);
  return wasFull ? statusOf(meanKw, inverterKw, WHEN_FULL) : statusOf(meanKw, solarKwp, thresholds);
}
