import { mean, sum } from "../numbers.ts";
import { priceStats, pricesOf } from "../prices/aggregate.ts";
import type { Quarter } from "../prices/slot.ts";
import {
  durationOf,
  HOUR,
  hoursOf,
  MINUTE,
  QUARTER,
  quartersOver,
  type Span,
  spanAt,
  startingIn,
} from "../time/span.ts";
import type { Booking, Plan, PlanNeed, PriceRange, Run } from "./plan.ts";
import { type GridRoom, type SearchPrices, searchRuns } from "./plan-search.ts";
import { keepsPauses } from "./plan-spacing.ts";
import type { PricedQuarter } from "./ranking.ts";

export interface BookingInput extends GridRoom {
  readonly plan: Plan;
  readonly quarters: readonly Quarter[];
  /** Slots of any length, after the known prices. */
  readonly forecast?: readonly PricedQuarter[];
  /** What spare sun would earn. Absent if export earns nothing. */
  readonly exportQuarters?: readonly Quarter[];
}

/** The times chosen for a need, without the offset. */
export interface Choice extends Pick<Booking, "overPeakKw" | "limitedByGrid"> {
  readonly runs: readonly Pick<Run, "start" | "end" | "reason" | "onSun">[];
}

export function pricesFor(
  { open }: PlanNeed,
  { plan, quarters, forecast }: BookingInput,
): SearchPrices {
  const knownUntil = quarters.at(-1)?.end ?? 0;
  const expected = open.flatMap((quarter) => {
    const slot = plan.use_forecast && forecast && spanAt(forecast, quarter.start);
    return slot && quarter.start >= knownUntil ? [{ ...quarter, price: slot.price }] : [];
  });
  return { known: open.flatMap(({ start }) => spanAt(quarters, start) ?? []), expected };
}

function runOver(span: Span, offset: number, now: number, { known, expected }: SearchPrices): Run {
  const run = { ...span, start: span.start + offset, end: span.end + offset };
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

/** How much less the runs cost because spare sun, which would be exported, supplies them. */
function sunDiscount(runs: readonly Run[], { plan, quarters, exportQuarters }: BookingInput) {
  const sunny = runs
    .flatMap((run) => run.onSun ?? [])
    .flatMap((span) => startingIn(quarters, span));
  const margins = sunny.map(({ start, price }) => {
    const earned = exportQuarters ? spanAt(exportQuarters, start)?.price : 0;
    return price - (earned ?? Number.NaN);
  });
  const discount = (sum(margins) * plan.power_kw * QUARTER) / HOUR;
  return Number.isNaN(discount) ? undefined : discount;
}

function moneyOf(runs: readonly Run[], need: PlanNeed, input: BookingInput) {
  const { plan, quarters } = input;
  const prices = overallPrices(runs);
  const usual = mean(pricesOf(startingIn(quarters, need.window)));
  if (!prices || usual === null) return {};
  const start = need.open[0]?.start ?? 0;
  const isFromStart = runs.some((run) => run.start === start + plan.offset_minutes * MINUTE);
  const passedKwh = isFromStart ? (plan.power_kw * need.passedMs) / HOUR : 0;
  const kwh = (plan.power_kw * durationOf(runs)) / HOUR;
  const discount = sunDiscount(runs, input);
  if (discount === undefined) return { prices };
  const cost = prices.mean * kwh - discount - (spanAt(quarters, start)?.price ?? 0) * passedKwh;
  const usualCost = usual * (kwh - passedKwh);
  return { prices, cost, saving: plan.seek === "cheapest" ? usualCost - cost : cost - usualCost };
}

export function chooseByPrice(need: PlanNeed, input: BookingInput): Choice {
  return searchRuns(input.plan, need, pricesFor(need, input), input);
}

/** The chosen runs, after those of the window that have `begun`, and what they all cost. */
export function book(
  need: PlanNeed,
  choice: Choice,
  input: BookingInput,
  begun: readonly Run[] = [],
): Booking {
  const { plan } = input;
  const prices = pricesFor(need, input);
  const { runs: spans, ...limits } = choice;
  const offset = plan.offset_minutes * MINUTE;
  const runs = [...begun, ...spans.map((span) => runOver(span, offset, need.now, prices))];
  return {
    window: need.window,
    runs,
    incomplete: prices.known.filter(({ slot }) => !slot.estimate).length < need.open.length,
    shortened: need.shortened,
    ...(prices.expected.length > 0 && { usesForecast: true }),
    ...limits,
    ...(!keepsPauses(plan, need, spans) && { pauseExceeded: true }),
    ...moneyOf(runs, need, input),
  };
}
