import { mean, sum } from "../numbers.ts";
import { priceStats, pricesOf } from "../prices/aggregate.ts";
import type { Quarter } from "../prices/slot.ts";
import {
  durationOf,
  HOUR,
  hoursOf,
  MINUTE,
  quartersOver,
  type Span,
  spanAt,
  startingIn,
} from "../time/span.ts";
import type { Booking, Plan, PlanNeed, PriceRange, Run } from "./plan.ts";
import { type GridRoom, type SearchPrices, searchRuns } from "./plan-search.ts";
import type { PricedQuarter } from "./ranking.ts";

export interface BookingInput extends GridRoom {
  readonly plan: Plan;
  readonly quarters: readonly Quarter[];
  /** Slots of any length, after the known prices. */
  readonly forecast?: readonly PricedQuarter[];
}

function pricesFor({ open }: PlanNeed, { plan, quarters, forecast }: BookingInput): SearchPrices {
  const knownUntil = quarters.at(-1)?.end ?? 0;
  const expected = open.flatMap((quarter) => {
    const slot = plan.use_forecast && forecast && spanAt(forecast, quarter.start);
    return slot && quarter.start >= knownUntil ? [{ ...quarter, price: slot.price }] : [];
  });
  return { known: open.flatMap(({ start }) => spanAt(quarters, start) ?? []), expected };
}

function runOver(span: Span, offset: number, now: number, { known, expected }: SearchPrices): Run {
  const run = { start: span.start + offset, end: span.end + offset };
  const [priced, guessed] = [startingIn(known, span), startingIn(expected, span)];
  if (priced.length + guessed.length < quartersOver(span).length) return run;
  const stats = priceStats(pricesOf([...priced, ...guessed]));
  if (!stats) return run;
  // A run that the deadline forces to start is no longer only expected.
  if (guessed.length > 0) return span.start > now ? { ...run, expectedPrice: stats.mean } : run;
  return { ...run, prices: { mean: stats.mean, min: stats.min, max: stats.max } };
}

/** Undefined unless every run has prices. */
function overallPrices(runs: readonly Run[]): PriceRange | undefined {
  const priced = runs.flatMap((run) =>
    run.prices ? [{ ...run.prices, hours: hoursOf(run) }] : [],
  );
  if (priced.length === 0 || priced.length < runs.length) return undefined;
  return {
    mean: sum(priced.map((run) => run.mean * run.hours)) / sum(priced.map((run) => run.hours)),
    min: Math.min(...priced.map((run) => run.min)),
    max: Math.max(...priced.map((run) => run.max)),
  };
}

function moneyOf(runs: readonly Run[], need: PlanNeed, { plan, quarters }: BookingInput) {
  const prices = overallPrices(runs);
  const usual = mean(pricesOf(startingIn(quarters, need.window)));
  if (!prices || usual === null) return {};
  const start = need.open[0]?.start ?? 0;
  const isFromStart = runs.some((run) => run.start === start + plan.offset_minutes * MINUTE);
  const passedKwh = isFromStart ? (plan.power_kw * need.passedMs) / HOUR : 0;
  const kwh = (plan.power_kw * durationOf(runs)) / HOUR;
  const cost = prices.mean * kwh - (spanAt(quarters, start)?.price ?? 0) * passedKwh;
  const usualCost = usual * (kwh - passedKwh);
  return { prices, cost, saving: plan.seek === "cheapest" ? usualCost - cost : cost - usualCost };
}

/** The best runs for a need, after those of its window that have `begun`, and what they all cost. */
export function book(need: PlanNeed, input: BookingInput, begun: readonly Run[] = []): Booking {
  const { plan } = input;
  const prices = pricesFor(need, input);
  const { runs: spans, ...limits } = searchRuns(plan, need, prices, input);
  const offset = plan.offset_minutes * MINUTE;
  const runs = [...begun, ...spans.map((span) => runOver(span, offset, need.now, prices))];
  return {
    window: need.window,
    runs,
    incomplete: prices.known.filter(({ slot }) => !slot.estimate).length < need.open.length,
    shortened: need.shortened,
    ...(prices.expected.length > 0 && { usesForecast: true }),
    ...limits,
    ...moneyOf(runs, need, input),
  };
}
