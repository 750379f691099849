import type { Quarter } from "../prices/slot.ts";
import { durationOf, QUARTER, quartersOver, type Span, spanAt } from "../time/span.ts";
import {
  type Booking,
  hasPriceLimit,
  isWithinLimits,
  type Plan,
  type PlanNeed,
  quarterCount,
} from "./plan.ts";
import { chooseRuns } from "./plan-choice.ts";
import {
  type ConnectionLimit,
  excessKw,
  type Headroom,
  headroomIfOwnLoad,
  runsUnderPeak,
} from "./plan-peak.ts";
import { spacedRuns } from "./plan-spacing.ts";
import type { PricedQuarter } from "./ranking.ts";

/**
 * Without a forecast, a plan does not wait for this share of its window. Agile's last hour of a
 * calendar day is published at 16:00, and waiting for it would miss every cheap night.
 */
const NEGLIGIBLE_SHARE = 1 / 8;

/** What is known and expected of a need's open quarters. */
export interface SearchPrices {
  readonly known: readonly Quarter[];
  /** From the forecast, after the known ones. */
  readonly expected: readonly PricedQuarter[];
}

export interface GridRoom {
  /** Under the billed peak, for a home that has one. */
  readonly headroom?: Headroom;
  /** For a home that states an import limit. */
  readonly connection?: ConnectionLimit;
}

/** Whether so few of the need's prices are missing that it does not wait for them. */
export function lacksLittle({ open, window }: PlanNeed, { known }: SearchPrices): boolean {
  return open.length - known.length <= quarterCount(window) * NEGLIGIBLE_SHARE;
}

/** The best runs if the forecast comes true. One that begins at once has only known prices. */
function expectedRuns(plan: Plan, need: PlanNeed, { known, expected }: SearchPrices): Span[] {
  const runs = chooseRuns(plan, [...known, ...expected], need.count);
  const [first] = runs;
  const knownUntil = expected[0]?.start ?? Number.POSITIVE_INFINITY;
  if (!first || first.start > need.now || first.end <= knownUntil) return runs;
  if (first.start >= knownUntil) return [];
  // Leaving a quarter out ends the run with the known prices, or puts it off.
  return chooseRuns(plan, [...known, ...expected.slice(1)], need.count);
}

/** The latest time that is sure to do, apart from the quarters of `kept`. */
function latestRuns(plan: Plan, sure: readonly Span[], count: number, kept: readonly Span[]) {
  const ranked = sure.map(({ start, end }) => ({ start, end, price: spanAt(kept, start) ? 0 : 1 }));
  return chooseRuns({ ...plan, seek: "cheapest", prefer: "latest" }, ranked, count);
}

function runsFor(
  plan: Plan,
  need: PlanNeed,
  prices: SearchPrices,
  isUsable: (quarter: Span) => boolean,
): Span[] {
  const { open, count } = need;
  const isAllowed = (quarter: PricedQuarter) =>
    isWithinLimits(quarter.price, plan) && isUsable(quarter);
  const known = prices.known.filter(isAllowed);
  if (need.edges) {
    const unknown = hasPriceLimit(plan) ? [] : open.filter(isUsable);
    const runs = spacedRuns(plan, need, { known, expected: prices.expected }, unknown);
    if (runs) return runs;
  }
  if (prices.expected.length > 0) {
    const runs = expectedRuns(plan, need, { known, expected: prices.expected.filter(isAllowed) });
    const isKnown = runs.flatMap(quartersOver).every(({ start }) => spanAt(known, start));
    // An expected price may never come, so a plan with a limit waits only as long as known ones do.
    if (hasPriceLimit(plan) && !isKnown) return latestRuns(plan, known, count, runs);
    if (hasPriceLimit(plan) ? runs.length > 0 : durationOf(runs) === count * QUARTER) return runs;
  }
  if (lacksLittle(need, prices)) {
    const runs = chooseRuns(plan, known, count);
    if (runs.length > 0) return runs;
  }
  return latestRuns(plan, hasPriceLimit(plan) ? known : open.filter(isUsable), count, []);
}

/** The connection's limit comes before the deadline, and the deadline before the billed peak. */
export function searchRuns(
  plan: Plan,
  need: PlanNeed,
  prices: SearchPrices,
  { headroom, connection }: GridRoom,
): { runs: Span[] } & Pick<Booking, "overPeakKw" | "limitedByGrid"> {
  const { open, count } = need;
  const within = (room: Headroom | undefined) => {
    const full = open.filter((quarter) => room && excessKw(plan, room, quarter) > 0);
    const choose = (isUsable: (quarter: Span) => boolean) =>
      runsFor(plan, need, prices, (one) => !spanAt(full, one.start) && isUsable(one));
    if (!plan.keep_under_peak || !headroom) return { runs: choose(() => true) };
    return runsUnderPeak(plan, { open, count, headroom, choose });
  };
  if (!connection) return within(undefined);
  const wanted = Math.min(count * QUARTER, durationOf(runsFor(plan, need, prices, () => true)));
  let found = within(connection.headroom);
  // A device that used to run on a timer must not be shut out by its own readings.
  if (durationOf(found.runs) < wanted) found = within(headroomIfOwnLoad(plan, connection));
  return { ...found, limitedByGrid: durationOf(found.runs) < wanted };
}
