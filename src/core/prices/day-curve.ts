import { round, sum } from "../numbers.ts";
import { pricesOf } from "./aggregate.ts";
import { PRICE_NOISE } from "./distribution.ts";
import type { Quarter } from "./slot.ts";

interface TurningPoint {
  readonly kind: "min" | "max";
  readonly index: number;
  /** On the smoothed curve. */
  readonly price: number;
}

/** A day's prices without their jitter, from which its pattern and its phases are read. */
export interface DayCurve {
  readonly quarters: readonly Quarter[];
  readonly smoothed: readonly number[];
  /** Highest minus lowest real price. */
  readonly priceSpan: number;
  /** The prominent ones, minima and maxima in turn. */
  readonly turns: readonly TurningPoint[];
}

const MIN_QUARTERS = 4;
const SMOOTHING_REACH = 2;
const MIN_PROMINENCE_SHARE = 0.16;
const MIN_FLANK_STEPS = 3;

function meanAround(values: readonly number[], index: number, reach: number): number {
  const window = values.slice(Math.max(0, index - reach), index + reach + 1);
  // Rounded, so that a plateau stays level whatever the order of addition.
  return round(sum(window) / window.length, 12);
}

function prominentTurns(smoothed: readonly number[], minProminence: number): TurningPoint[] {
  const dayMean = sum(smoothed) / smoothed.length;
  const reach = Math.max(4, Math.floor(smoothed.length / 8));
  const turns: TurningPoint[] = [];
  smoothed.forEach((price, index) => {
    if (index === 0 || index === smoothed.length - 1) return;
    const before = smoothed[index - 1] ?? price;
    const after = smoothed[index + 1] ?? price;
    const isMin = price <= before && price <= after;
    if (!isMin && (price < before || price < after)) return;
    const local = meanAround(smoothed, index, reach);
    const prominence = isMin ? Math.max(local, dayMean) - price : price - Math.min(local, dayMean);
    if (prominence >= minProminence) turns.push({ kind: isMin ? "min" : "max", index, price });
  });
  return turns;
}

function alternating(turns: readonly TurningPoint[]): TurningPoint[] {
  const kept: TurningPoint[] = [];
  for (const turn of turns) {
    const last = kept.at(-1);
    if (last?.kind !== turn.kind) kept.push(turn);
    else if (turn.kind === "min" ? turn.price < last.price : turn.price > last.price) {
      kept[kept.length - 1] = turn;
    }
  }
  return kept;
}

/** Null for less than an hour of prices. */
export function dayCurve(quarters: readonly Quarter[]): DayCurve | null {
  if (quarters.length < MIN_QUARTERS) return null;
  const prices = pricesOf(quarters);
  const priceSpan = Math.max(...prices) - Math.min(...prices);
  const smoothed = prices.map((_, index) => meanAround(prices, index, SMOOTHING_REACH));
  if (priceSpan < PRICE_NOISE) return { quarters, smoothed, priceSpan: 0, turns: [] };
  const turns = alternating(prominentTurns(smoothed, MIN_PROMINENCE_SHARE * priceSpan));
  return { quarters, smoothed, priceSpan, turns };
}

/** Where the curve between two indices bends most: the point farthest from their chord. */
export function kneeBetween(curve: DayCurve, from: number, to: number): Quarter | undefined {
  const flank = curve.smoothed.slice(from, to + 1);
  const [first = 0] = flank;
  const rise = (flank.at(-1) ?? first) - first;
  if (to - from < MIN_FLANK_STEPS || rise === 0) return undefined;
  const distances = flank.map((price, step) =>
    round(Math.abs((price - first) / rise - step / (to - from)), 8),
  );
  const farthest = Math.max(...distances);
  return farthest > 0 ? curve.quarters[from + distances.indexOf(farthest)] : undefined;
}
