import { round, sum } from "../../core/numbers.ts";
import { bestBlock } from "../../core/planning/block.ts";
import {
  loadShares,
  opposite,
  runsOf,
  usableLength,
  usableMean,
  type WindowShape,
  weightedCost,
} from "../../core/planning/ranking.ts";
import { priceStats, pricesOf } from "../../core/prices/aggregate.ts";
import { levelName, ratingName } from "../../core/prices/slot.ts";
import { coefficientOfVariation } from "../../core/prices/volatility.ts";
import { isoTime } from "../../core/time/format.ts";
import { HOUR, hullOf, QUARTER, QUARTER_MINUTES, SECOND, type Span } from "../../core/time/span.ts";
import { isForecast, PRICES_INCOMPLETE, type Search, type SearchQuarter } from "./search.ts";

const DECIMALS = 4;
const MINUTE_DECIMALS = 2;
const QUARTER_HOURS = QUARTER / HOUR;

/** A price or cost in the major unit, in the unit of the response. */
export function amount(search: Search, value: number): number;
export function amount(search: Search, value: number | null | undefined): number | null;
export function amount(search: Search, value: number | null | undefined): number | null {
  return typeof value === "number" ? round(value * search.display.factor, DECIMALS) : null;
}

interface Result {
  /** That of the attempt which gave the result. */
  readonly step: number;
  readonly reason?: string | undefined;
  /** What stood in the way among the known prices, where `reason` blames the missing ones. */
  readonly knownPricesReason?: string | undefined;
  readonly warnings?: readonly string[] | undefined;
  readonly chosen: readonly SearchQuarter[] | undefined;
}

export function envelope(
  search: Search,
  { step, reason, knownPricesReason, warnings = [], chosen = [] }: Result,
) {
  const { args, zone, range, display, missing, forecast } = search;
  return {
    success: !search.outage,
    home_id: search.homeId,
    direction: args.direction,
    search_start: isoTime(range.start, zone),
    search_end: isoTime(range.end, zone),
    must_finish_by: args.must_finish_by === undefined ? null : isoTime(args.must_finish_by, zone),
    currency: display.currency,
    price_unit: display.unit,
    relaxation_applied: step > 0,
    ...(step > 0 && { relaxation_steps: step }),
    ...(reason !== undefined && { reason }),
    ...(knownPricesReason !== undefined && { reason_with_known_prices: knownPricesReason }),
    prices_complete: missing.length === 0,
    missing_prices: missing.map(({ start, end }) => ({
      start: isoTime(start, zone),
      end: isoTime(end, zone),
    })),
    warnings: [
      ...warnings,
      ...(missing.length > 0 ? [PRICES_INCOMPLETE] : []),
      ...(forecast?.available === false ? ["forecast_unavailable"] : []),
    ],
    ...(forecast && { rests_on_forecast: chosen.some(isForecast), forecast_info: forecast }),
  };
}

/** For any part of a response that holds a forecast price. */
export function forecastMark(quarters: readonly SearchQuarter[]) {
  return quarters.some(isForecast) ? { forecast: true } : {};
}

/** In the major unit, and at 1 kW unless the power of each 15 minutes is given. */
export function costOf(quarters: readonly SearchQuarter[], powersKw?: readonly number[]): number {
  return weightedCost(quarters, powersKw) * QUARTER_HOURS;
}

/** Without the part of a begun quarter that is over. */
export function minutesOf(quarters: readonly SearchQuarter[]): number {
  return round(usableLength(quarters) * QUARTER_MINUTES, MINUTE_DECIMALS);
}

export function stats(
  search: Search,
  quarters: readonly SearchQuarter[],
  powersKw?: readonly number[],
) {
  const prices = pricesOf(quarters);
  const summary = priceStats(prices);
  return {
    price_mean: amount(search, usableMean(quarters)),
    price_median: amount(search, summary?.median),
    price_min: amount(search, summary?.min),
    price_max: amount(search, summary?.max),
    price_spread: amount(search, summary && summary.max - summary.min),
    coefficient_of_variation: round(coefficientOfVariation(prices), DECIMALS),
    estimated_total_cost: amount(search, costOf(quarters, powersKw)),
    ...(powersKw && {
      estimated_load_kwh: round(sum(loadShares(quarters, powersKw)) * QUARTER_HOURS, DECIMALS),
    }),
  };
}

export function countdown({ now }: Search, quarters: readonly Span[]) {
  const { start, end } = hullOf(quarters);
  const secondsUntil = (time: number) => Math.max(0, Math.ceil((time - now) / SECOND));
  return { seconds_until_start: secondsUntil(start), seconds_until_end: secondsUntil(end) };
}

export function interval(search: Search, quarter: SearchQuarter) {
  return {
    starts_at: isoTime(quarter.start, search.zone),
    ends_at: isoTime(quarter.end, search.zone),
    price: amount(search, quarter.price),
    level: quarter.rawLevel === null ? null : levelName(quarter.rawLevel),
    rating_level: quarter.rating === null ? null : ratingName(quarter.rating),
    ...(quarter.slot?.estimate && { estimate: true }),
    ...(quarter.band && {
      forecast: true,
      price_low: amount(search, quarter.band.low),
      price_high: amount(search, quarter.band.high),
    }),
  };
}

/** Words one quarter, for an action that has more to say about it than `interval`. */
type Describe = (quarter: SearchQuarter) => object;

/** Of an unbroken run. */
function segment(
  search: Search,
  run: readonly SearchQuarter[],
  describe: Describe = (quarter) => interval(search, quarter),
) {
  const { start, end } = hullOf(run);
  return {
    start: isoTime(start, search.zone),
    end: isoTime(end, search.zone),
    duration_minutes: minutesOf(run),
    interval_count: run.length,
    price_mean: amount(search, usableMean(run)),
    ...forecastMark(run),
    intervals: run.map((quarter) => describe(quarter)),
  };
}

/** `segment_count`, `segments` and `intervals` of quarters in time order. */
export function segmented(search: Search, quarters: readonly SearchQuarter[], describe?: Describe) {
  const segments = runsOf(quarters).map((run) => segment(search, run, describe));
  const intervals = segments.flatMap((part) => part.intervals);
  return { segment_count: segments.length, segments, intervals };
}

/** An unbroken run with its stats and countdown. */
export function block(search: Search, run: readonly SearchQuarter[], powersKw?: readonly number[]) {
  const { intervals, ...extent } = segment(search, run);
  return { ...extent, ...stats(search, run, powersKw), ...countdown(search, run), intervals };
}

/** `other` is what the opposite search finds in the unfiltered range. */
export function priceComparison(
  search: Search,
  ownMean: number | null,
  other: readonly SearchQuarter[] | undefined,
) {
  const summary = priceStats(pricesOf(other ?? []));
  const otherMean = usableMean(other ?? []);
  if (!summary || otherMean === null || ownMean === null) return null;
  return {
    comparison_price_mean: amount(search, otherMean),
    price_difference: amount(search, Math.abs(otherMean - ownMean)),
    ...forecastMark(other ?? []),
    ...(search.args.include_comparison_details && {
      comparison_price_min: amount(search, summary.min),
      comparison_price_max: amount(search, summary.max),
    }),
  };
}

export function blockComparison(
  search: Search,
  run: readonly SearchQuarter[],
  { seek, weights }: Omit<WindowShape, "count">,
) {
  const other = bestBlock(search.quarters, {
    count: usableLength(run),
    seek: opposite(seek),
    weights,
  });
  if (!other) return null;
  const { start, end } = hullOf(other);
  return {
    ...priceComparison(search, usableMean(run), other),
    comparison_window_start: isoTime(start, search.zone),
    ...(search.args.include_comparison_details && {
      comparison_window_end: isoTime(end, search.zone),
    }),
  };
}
