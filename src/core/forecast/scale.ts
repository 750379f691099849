import { known, meanOfKnown, quantile, type Series } from "./series.ts";

const SCALE_HOURS = 1344;
/** Makes the median deviation of a normal distribution equal its standard deviation. */
const MEDIAN_TO_DEVIATION = 1.4826;
const MIN_SPREAD = 1e-9;

/** The model works on asinh((price - median) / spread), which tames spikes and allows negatives. */
export interface Scale {
  readonly median: number;
  readonly spread: number;
}

export function scaleOf(prices: Series): Scale {
  const recent = known(prices.subarray(-SCALE_HOURS)).sort();
  const median = quantile(recent, 0.5);
  const deviations = recent.map((price) => Math.abs(price - median)).sort();
  const spread = Math.max(
    MEDIAN_TO_DEVIATION * quantile(deviations, 0.5),
    // The median deviation is 0 when most hours have the same price.
    0.25 * meanOfKnown(deviations),
    MIN_SPREAD,
  );
  return { median, spread };
}

export function isFlat({ spread }: Scale): boolean {
  return spread <= MIN_SPREAD;
}

export function toScaled(price: number, { median, spread }: Scale): number {
  return Math.asinh((price - median) / spread);
}

export function toPrice(scaled: number, { median, spread }: Scale): number {
  return median + spread * Math.sinh(scaled);
}
