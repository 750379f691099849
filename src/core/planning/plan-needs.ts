import type { Need, PowerRun } from "../home-plan/model.ts";
import { priceStats, pricesOf } from "../prices/aggregate.ts";
import { ceilTo, floorTo, MINUTE, QUARTER, type Span, startingIn } from "../time/span.ts";
import { type Booking, type PlanNeed, type PlanState, quarterCount, type Run } from "./plan.ts";
import type { BookingInput } from "./plan-booking.ts";
import { quartersWanted, type Temperature } from "./plan-heating.ts";
import { openWindows, quartersOfWindow } from "./plan-windows.ts";

/** A start that is noticed this late still counts as on time. */
export const GRACE = MINUTE;

/** The home's plan, as the plans meet it. */
export interface JointPlan {
  /**
   * Undefined if no plan has met the need as it stands. Absent while the needs are only being
   * stated, when nothing starts that was not announced.
   */
  readonly scheduleOf?: (need: Need) => readonly PowerRun[] | undefined;
  /** The length of its steps. Default: a quarter hour. */
  readonly stepMs?: number;
  /** A plan that waits for prices may then take spare sun meanwhile. */
  readonly hasSun?: boolean;
}

export interface PlanInput extends BookingInput {
  readonly zone: string;
  readonly now: number;
  /** For a plan that follows the weather. Absent until it is known whether there is a forecast. */
  readonly temperatures?: readonly Temperature[];
  readonly joint?: JointPlan;
  /** Where the prices go on for weeks, as a fixed tariff's do: how far to look for more to do. */
  readonly horizon?: number;
}

/** Later windows and extra runs count if they begin before this. */
export function horizonOf({ horizon, quarters }: PlanInput): number {
  return horizon ?? quarters.at(-1)?.end ?? -Infinity;
}

/** The first quarter after `runs` that can start on time, and the first if it may start late. */
function startsAfter(runs: readonly Run[], { plan, now }: PlanInput) {
  const offset = plan.offset_minutes * MINUTE;
  const free = ceilTo((runs.at(-1)?.end ?? 0) - offset, QUARTER);
  return {
    earliest: Math.max(free, ceilTo(now - offset - GRACE + 1, QUARTER)),
    atOnce: Math.max(free, floorTo(now - offset, QUARTER)),
  };
}

/** How many quarter hours the plan asks of a whole window. */
export function wantedIn(window: Span, { plan, zone, temperatures }: PlanInput): number {
  const wanted = quartersWanted(plan, window, temperatures);
  return plan.weather_entity
    ? Math.min(wanted, quartersOfWindow(plan, window, zone).length)
    : wanted;
}

/** The longest pause reaches back to the last run, and on to the next window, unless a day is off. */
function edgesOf(window: Span, open: readonly Span[], before: readonly Run[], input: PlanInput) {
  const { plan, zone } = input;
  if (plan.longest_pause === undefined) return {};
  const pause = plan.longest_pause * MINUTE;
  const ranUntil = (before.at(-1)?.end ?? -Infinity) - plan.offset_minutes * MINUTE;
  const since = ranUntil + pause >= window.start ? ranUntil : window.start;
  const following = openWindows(plan, {}, window.end, zone).find(({ end }) => end > window.end);
  const opens = following && !plan.once ? following.start : Infinity;
  const until = opens - pause <= window.end ? opens : window.end;
  return {
    edges: { startBy: Math.max(since + pause, open[0]?.start ?? 0), endFrom: until - pause },
  };
}

/** What the window can still give of `wanted` quarters, after the runs that have `begun`. */
export function needIn(window: Span, wanted: number, begun: readonly Run[], input: PlanInput) {
  const { plan, zone } = input;
  const now = input.now - plan.offset_minutes * MINUTE;
  const { earliest, atOnce } = startsAfter(begun, input);
  const all = quartersOfWindow(plan, window, zone);
  const from = (time: number) => all.filter(({ start }) => start >= time);
  // "Up to" so many hours needs no room for all of them, and spring can take an hour away.
  const fits = from(earliest).length >= Math.min(plan.hours === "maximum" ? 1 : wanted, all.length);
  const open = from(fits ? earliest : atOnce);
  const count = Math.min(wanted, open.length);
  const start = open[0]?.start ?? earliest;
  const passedMs = start < earliest ? now - start : 0;
  const shortened = count < wanted || passedMs > 0;
  const edges = edgesOf(window, open, begun, input);
  return {
    fits,
    need: { window, open, count, now, passedMs, shortened, ...edges } satisfies PlanNeed,
  };
}

function isPromised(window: Span, announced: Booking | undefined): boolean {
  if (!announced?.runs.length) return false;
  return announced.window.start === window.start || announced.window.end === window.end;
}

/** The need of the first window after `state.begun` that the plan can use. */
export function nextNeed(state: PlanState, input: PlanInput): PlanNeed | undefined {
  const { plan, zone } = input;
  if (state.override?.kind === "pause" || (plan.once && !state.isRenewed)) return undefined;
  const begun = state.begun?.runs ?? [];
  for (const window of openWindows(plan, state, startsAfter(begun, input).earliest, zone)) {
    const { fits, need } = needIn(window, wantedIn(window, input), begun, input);
    if (need.count > 0 && (fits || isPromised(window, state.next))) return need;
  }
  return undefined;
}

/** The home's plan may end a split run after the step that is under way. */
function cutShort(run: Run, { plan, now, joint, quarters }: PlanInput): Run {
  if (!joint || plan.shortest_run !== undefined) return run;
  const offset = plan.offset_minutes * MINUTE;
  const end = ceilTo(Math.max(now, run.start) - offset + 1, joint.stepMs ?? QUARTER);
  if (end + offset >= run.end) return run;
  const onSun = run.onSun
    ?.map((span) => ({ ...span, end: Math.min(span.end, end) }))
    .filter((span) => span.start < span.end);
  const stats = priceStats(pricesOf(startingIn(quarters, { start: run.start - offset, end })));
  const prices =
    run.prices && stats ? { mean: stats.mean, min: stats.min, max: stats.max } : run.prices;
  return { ...run, prices, end: end + offset, ...(onSun && { onSun }) };
}

/** What may not move of a begun booking, and the need that is left. */
export function remainderOf({ runs, window, remainder }: Booking, input: PlanInput) {
  if (!remainder) return undefined;
  const whole = runs.slice(0, remainder.fixedRuns);
  const fixed = whole.map((run) => cutShort(run, input));
  const [last, cut] = [whole.at(-1), fixed.at(-1)];
  const quarters = remainder.quarters + (last && cut ? quarterCount(last) - quarterCount(cut) : 0);
  const { need } = needIn(window, quarters, fixed, input);
  // It is too late for "all or nothing".
  const hours = input.plan.hours === "minimum" ? "minimum" : "maximum";
  const rest: PlanInput = { ...input, plan: { ...input.plan, mode: "split", hours } };
  return { fixed, quarters, need, input: rest };
}
