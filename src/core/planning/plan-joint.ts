import type { Need, PowerRun, RunReason } from "../home-plan/model.ts";
import {
  ceilTo,
  coverage,
  durationOf,
  HOUR,
  joined,
  MINUTE,
  QUARTER,
  quartersOver,
  type Span,
  spanAt,
} from "../time/span.ts";
import {
  hasPriceLimit,
  isPlacedByPrice,
  isWithinLimits,
  type Plan,
  type PlanNeed,
  type Run,
} from "./plan.ts";
import { type Choice, chooseByPrice, pricesFor } from "./plan-booking.ts";
import { chooseRuns } from "./plan-choice.ts";
import { extraRuns } from "./plan-extra.ts";
import { horizonOf, type PlanInput } from "./plan-needs.ts";
import { excessKw } from "./plan-peak.ts";
import { lacksLittle } from "./plan-search.ts";
import { keepsPauses } from "./plan-spacing.ts";

/** Where and how much the home's plan may place, without the offset. */
interface Scope {
  readonly usable: readonly Span[];
  readonly count: number;
  /** Extra quarters, in which the plan is on anyway and which count towards its duration. */
  readonly given: readonly Span[];
  readonly waitsForPrices?: boolean;
}

export function shifted<T extends Span>(span: T, ms: number): T {
  return { ...span, start: span.start + ms, end: span.end + ms };
}

/** The offset in whole steps of the home's plan. */
const shiftOf = (plan: Plan) => ceilTo(plan.offset_minutes * MINUTE, QUARTER);

function pricedScope(need: PlanNeed, input: PlanInput): Omit<Scope, "given"> | undefined {
  const { plan } = input;
  const prices = pricesFor(need, input);
  const { known, expected } = prices;
  if (hasPriceLimit(plan)) {
    const usable = known.filter(({ price }) => isWithinLimits(price, plan));
    const count = durationOf(chooseRuns(plan, usable, need.count)) / QUARTER;
    if (count > 0) return { usable, count };
    // The home's plan says that the limit cost it the run.
    const isLost = known.length === need.open.length && plan.hours === "exact";
    return isLost ? { usable: [], count: need.count } : undefined;
  }
  if (known.length + expected.length === need.open.length)
    return { usable: need.open, count: need.count };
  const canDo =
    lacksLittle(need, prices) &&
    durationOf(chooseRuns(plan, known, need.count)) === need.count * QUARTER;
  if (canDo) return { usable: known, count: need.count };
  const waiting = { usable: need.open, count: need.count, waitsForPrices: true };
  return input.joint?.hasSun ? waiting : undefined;
}

/** Undefined if the price alone places this need. */
function scopeOf(need: PlanNeed, input: PlanInput): Scope | undefined {
  const { plan } = input;
  const opensInTime = need.window.start < horizonOf(input);
  if (isPlacedByPrice(plan) || !opensInTime || need.count === 0 || need.passedMs > 0)
    return undefined;
  const scope = pricedScope(need, input);
  if (!scope) return undefined;
  // Without the grid's limits, which depend on where the other devices are placed.
  const { extra = [] } = extraRuns({ ...input, headroom: undefined, connection: undefined });
  const isGiven = ({ start }: Span) => spanAt(extra, start + plan.offset_minutes * MINUTE);
  const given = scope.usable.filter(isGiven);
  if (given.length === 0) return { ...scope, given };
  const isFree = plan.mode === "split" && !plan.shortest_run && !need.edges;
  if (!isFree || scope.waitsForPrices || given.length >= scope.count || input.connection)
    return undefined;
  return {
    usable: scope.usable.filter((one) => !isGiven(one)),
    count: scope.count - given.length,
    given,
  };
}

function needWithin(scope: Scope, need: PlanNeed, byPrice: Choice, { plan }: PlanInput): Need {
  const { power_kw: kw, shortest_run, longest_pause } = plan;
  const first = need.open[0]?.start ?? need.window.start;
  // A pause counts from the window's start, which must then not slide along with the clock.
  const pauseStart = (need.edges?.startBy ?? Infinity) - (longest_pause ?? 0) * MINUTE;
  const start = Math.max(need.window.start, Math.min(first, pauseStart));
  const window = { start, end: need.window.end };
  const usable = joined(scope.usable);
  const shift = shiftOf(plan);
  const priced = joined(
    byPrice.runs.flatMap(quartersOver).filter((one) => !spanAt(scope.given, one.start)),
  );
  return {
    id: `${plan.id}@${window.end}`,
    window: shifted(window, shift),
    energyKwh: (kw * scope.count * QUARTER) / HOUR,
    minKw: kw,
    maxKw: kw,
    isContinuous: plan.mode === "continuous",
    shortestRunMs: shortest_run && shortest_run * MINUTE,
    longestPauseMs: longest_pause && longest_pause * MINUTE,
    prefer: plan.prefer,
    usable:
      durationOf(usable) < durationOf([window])
        ? usable.map((span) => shifted(span, shift))
        : undefined,
    ...(scope.waitsForPrices && { waitsForPrices: true }),
    keepsUnderPeak: plan.keep_under_peak,
    byPrice: priced.map((span) => ({ ...shifted(span, shift), kw })),
  };
}

/** A plan's need as the home's plan takes it. Undefined if the price alone places it. */
export function homeNeedOf(
  need: PlanNeed,
  byPrice: Choice,
  announced: readonly Run[],
  input: PlanInput,
): Need | undefined {
  const { plan } = input;
  const scope = scopeOf(need, input);
  if (!scope) return undefined;
  const held = quartersIn(announced, scope.usable, plan.offset_minutes * MINUTE);
  const runs = joined(held).map((span) => ({ ...shifted(span, shiftOf(plan)), kw: plan.power_kw }));
  return {
    ...needWithin(scope, need, byPrice, input),
    ...(runs.length > 0 && { announced: runs }),
  };
}

/** Those of `quarters` that the runs, which lie `shift` later, cover for the most part. */
function quartersIn(runs: readonly Span[], quarters: readonly Span[], shift: number): Span[] {
  return quarters.filter((one) => coverage(runs, shifted(one, shift)) >= QUARTER / 2);
}

function choiceOf(
  quarters: readonly Span[],
  reasonOf: (quarter: Span) => RunReason | undefined,
  input: PlanInput,
): Choice {
  const { plan, headroom } = input;
  const runs = joined(quarters).map((span) => {
    const own = quartersOver(span);
    const reasons = own.map(reasonOf);
    const count = (reason: RunReason | undefined) => reasons.filter((one) => one === reason).length;
    const [commonest] = [...new Set(reasons)].sort((a, b) => count(b) - count(a));
    const onSun = joined(own.filter((one) => reasonOf(one) === "spare_sun"));
    return { ...span, reason: commonest, ...(onSun.length > 0 && { onSun }) };
  });
  if (!plan.keep_under_peak || !headroom) return { runs };
  const fromGrid = quarters.filter(
    (one) => !["spare_sun", "battery"].includes(reasonOf(one) ?? ""),
  );
  return { runs, overPeakKw: Math.max(0, ...fromGrid.map((one) => excessKw(plan, headroom, one))) };
}

function scheduled(schedule: readonly PowerRun[], scope: Scope, input: PlanInput): Choice {
  const shift = shiftOf(input.plan);
  const taken = quartersIn(schedule, scope.usable, shift).slice(0, scope.count);
  const reasonOf = ({ start }: Span) =>
    spanAt(scope.given, start)
      ? "under_price"
      : (spanAt(schedule, start + shift + QUARTER / 2)?.reason ?? "cheapest");
  const choice = choiceOf([...taken, ...scope.given], reasonOf, input);
  const limitedByGrid = taken.length < scope.count && scope.usable.length > 0;
  return input.connection || limitedByGrid ? { ...choice, limitedByGrid } : choice;
}

/** A run starts only on published prices, and a schedule may not stretch a pause that can be kept. */
function isSafe({ runs }: Choice, byPrice: Choice, need: PlanNeed, input: PlanInput): boolean {
  const { plan, quarters } = input;
  const [first] = runs;
  const startsBlind = first && first.start <= need.now && first.end > (quarters.at(-1)?.end ?? 0);
  if (startsBlind || (plan.mode === "continuous" && runs.length > 1)) return false;
  return keepsPauses(plan, need, runs) || !keepsPauses(plan, need, byPrice.runs);
}

/** The need's times: from the home's plan if it has them, and otherwise by price. */
export function choose(need: PlanNeed, input: PlanInput): Choice {
  const byPrice = chooseByPrice(need, input);
  const scope = input.joint?.scheduleOf && scopeOf(need, input);
  const schedule = scope && input.joint?.scheduleOf?.(needWithin(scope, need, byPrice, input));
  const choice = scope && schedule && scheduled(schedule, scope, input);
  return choice && isSafe(choice, byPrice, need, input) ? choice : byPrice;
}
