import {
  isLower,
  type PricedQuarter,
  type Seek,
  usableLength,
  usableMean,
} from "../../core/planning/ranking.ts";
import { smoothedPrices } from "../../core/planning/smoothing.ts";
import type { PriceDisplay } from "../../core/prices/display.ts";
import { SEARCH_HORIZON } from "../../core/prices/horizon.ts";
import { type Level, levelOf, type PriceSlot, type Rating } from "../../core/prices/slot.ts";
import { lengthOf, outside, QUARTER, type Span, startingIn } from "../../core/time/span.ts";
import { type ActionContext, ActionError } from "../action.ts";
import { type ForecastSummary, forecastQuarters, forecastSummary } from "../forecast.ts";
import { outageOf, refuseMissingExport } from "../outage.ts";
import { callDisplay } from "../units.ts";
import type { SearchArguments } from "./fields.ts";
import { resolveRange, type SearchRange } from "./range.ts";

export const PRICES_INCOMPLETE = "prices_incomplete";

/** On the forecast, a quarter has a `band` in place of a slot, a level and a rating. */
export interface SearchQuarter extends PricedQuarter {
  readonly slot?: PriceSlot;
  readonly rawLevel: Level | null;
  readonly rating: Rating | null;
  readonly band?: { readonly low: number; readonly high: number };
}

export function isForecast({ band }: SearchQuarter): boolean {
  return band !== undefined;
}

/** A quarter as a search sees it: `price` is for ranking only, and `quarter` has the real one. */
export interface Candidate extends PricedQuarter {
  readonly quarter: SearchQuarter;
}

export interface LevelLimits {
  readonly min: Level;
  readonly max: Level;
}

export const ANY_LEVEL: LevelLimits = { min: -2, max: 2 };

/** A range with its prices, and all that is needed to word a response about it. */
export interface Search {
  readonly args: SearchArguments;
  readonly homeId: string;
  readonly zone: string;
  readonly now: number;
  readonly display: PriceDisplay;
  readonly range: SearchRange;
  readonly levels: LevelLimits;
  /** Every known quarter of the range, at its real price, then those of the forecast. */
  readonly quarters: readonly SearchQuarter[];
  /** The parts of the range that have no price. A forecast is none. */
  readonly missing: readonly Span[];
  readonly candidates: readonly Candidate[];
  /** The range has no prices, and the source is failing. */
  readonly outage: boolean;
  /** Present if the forecast was asked for. */
  readonly forecast: ForecastSummary | undefined;
}

/** Checks the shared arguments and loads the range's prices. */
export async function openSearch(args: SearchArguments, context: ActionContext): Promise<Search> {
  const { home, snapshot, now } = context;
  const { zone, display } = snapshot;
  const range = resolveRange(args, { now, zone });
  const levels = levelLimits(args);
  refuseMissingExport(snapshot, args.direction);
  const known = { start: range.start, end: Math.min(range.end, now + SEARCH_HORIZON) };
  const couldHavePrices = known.start < known.end;
  const priced = couldHavePrices ? await home.quarters(args.direction, known) : [];
  const expected = args.use_forecast ? expectedIn(range, args, context) : [];
  const quarters: SearchQuarter[] = [...priced, ...expected].map((quarter) =>
    quarter.start === range.start ? { ...quarter, passedMs: range.passedMs } : quarter,
  );
  const isFailing = outageOf(snapshot, home.historyFault(known)) !== undefined;
  const smoothed = args.smooth_outliers ? smoothedPrices(quarters) : [];
  return {
    args,
    homeId: snapshot.id,
    zone,
    now,
    display: callDisplay(display, args.use_base_unit),
    range,
    levels,
    quarters,
    missing: outside(priced, range),
    candidates: quarters.map((quarter, index) => ({
      start: quarter.start,
      end: quarter.end,
      passedMs: quarter.passedMs,
      price: smoothed[index] ?? quarter.price,
      quarter,
    })),
    outage: couldHavePrices && quarters.length === 0 && isFailing,
    forecast: args.use_forecast ? forecastSummary(snapshot, args.direction) : undefined,
  };
}

/** A search that looks back gets no guesses about the past. */
function expectedIn(range: Span, args: SearchArguments, { snapshot, now }: ActionContext) {
  return startingIn(forecastQuarters(snapshot, args.direction), range)
    .filter(({ end }) => end > now)
    .map(({ low, high, ...rest }) => ({
      ...rest,
      rawLevel: null,
      rating: null,
      band: { low, high },
    }));
}

function levelLimits({ min_price_level: min, max_price_level: max }: SearchArguments): LevelLimits {
  const limits = {
    min: min ? levelOf(min) : ANY_LEVEL.min,
    max: max ? levelOf(max) : ANY_LEVEL.max,
  };
  if (limits.min <= limits.max) return limits;
  throw new ActionError(
    "min_level_exceeds_max",
    `min_price_level (${min}) must not be above max_price_level (${max})`,
  );
}

interface Limits {
  readonly levels: LevelLimits;
  readonly distancePercent?: number | undefined;
}

/** Only a published price can meet a limit, so any limit leaves out the forecast. */
export function candidatesWithin(search: Search, { levels, distancePercent }: Limits): Candidate[] {
  const { min, max } = levels;
  const isFree = min === ANY_LEVEL.min && max === ANY_LEVEL.max && distancePercent === undefined;
  return search.candidates.filter(({ quarter: { rawLevel } }) =>
    rawLevel === null ? isFree : min <= rawLevel && rawLevel <= max,
  );
}

export function realQuarters(candidates: readonly Candidate[]): SearchQuarter[] {
  return candidates.map(({ quarter, end }) => ({ ...quarter, end }));
}

/** The time that the range has left, with or without prices, in quarters. */
export function roomIn({ range }: Search): number {
  return (lengthOf(range) - range.passedMs) / QUARTER;
}

/**
 * Why a search failed. Missing prices come first, unless the range is too short even with them
 * (`hasRoom` is false), or the reason already says that there are none.
 */
export function explainFailure(search: Search, reason: string | undefined, hasRoom: boolean) {
  const isPartlyPriced = search.missing.length > 0 && search.quarters.length > 0;
  if (reason === undefined || !isPartlyPriced || !hasRoom) return { reason };
  return { reason: PRICES_INCOMPLETE, knownPricesReason: reason };
}

/** The reason why `candidates` cannot give `needed` quarters, whatever their prices. */
export function shortageReason(search: Search, candidates: readonly Candidate[], needed = 0) {
  if (search.outage) return "price_data_unavailable";
  if (search.quarters.length === 0) return "no_data_in_range";
  if (candidates.length === 0) return "no_intervals_matching_level_filter";
  return usableLength(candidates) < needed ? "insufficient_intervals_after_filter" : undefined;
}

/** Whether a mean price lies far enough below the range's mean, or above it for the dearest. */
export function keepsDistance(
  search: Search,
  price: number,
  { seek, distancePercent }: { readonly seek: Seek; readonly distancePercent: number | undefined },
): boolean {
  const average = usableMean(search.quarters.filter((quarter) => !isForecast(quarter)));
  if (distancePercent === undefined || average === null) return true;
  const distance = seek === "cheapest" ? average - price : price - average;
  return !isLower(distance, (Math.abs(average) * distancePercent) / 100);
}
