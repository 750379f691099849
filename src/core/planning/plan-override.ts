import { InputError } from "../errors.ts";
import { durationOf, HOUR, intersect, MINUTE, outside, overlaps, type Span } from "../time/span.ts";
import { type Booking, bookingAt, type PlanState, type PlanStatus, type Run } from "./plan.ts";
import { isHeater } from "./plan-device.ts";
import { isUnderWay, withArming } from "./plan-renewal.ts";

export const OVERRIDE_KINDS = ["now", "skip", "pause", "resume"] as const;
export type OverrideKind = (typeof OVERRIDE_KINDS)[number];

/** "Now" adds to a heater's plan, so that the rest of its day stays warm. */
const LONGEST_BOOST = 2 * HOUR;

export function overrideAt({ override }: PlanState, now: number): PlanState["override"] {
  return override && now < (override.until ?? Infinity) ? override : undefined;
}

function begunWith(window: Span, runs: readonly Run[]): Booking {
  return { window, runs, incomplete: false, shortened: false };
}

function startedNow({ plan, ...state }: PlanStatus, now: number): PlanState {
  const { begun, next, deadline } = state;
  const length = plan.duration * MINUTE;
  if (isHeater(plan)) {
    const until = now + Math.min(length, LONGEST_BOOST);
    return { ...state, override: { kind: "now", since: now, until } };
  }
  const current = isUnderWay(state, now) ? begun : undefined;
  const ahead = (current?.runs ?? []).filter(({ end }) => end > now);
  const left = durationOf(ahead.map((run) => intersect(run, { start: now, end: Infinity })));
  const run = { start: Math.min(now, ahead[0]?.start ?? now), end: now + (left || length) };
  const done = (current?.runs ?? []).filter(({ end }) => end <= now);
  // A second run in today's window does not stand for tomorrow's.
  const isAgain = begun && now < begun.window.end && !state.isRenewed;
  return {
    begun: begunWith((current ?? (isAgain ? begun : next))?.window ?? run, [...done, run]),
    deadline,
    override: { kind: "now", since: now, until: run.end },
  };
}

function skipped({ plan, ...state }: PlanStatus, now: number): PlanState {
  const window = bookingAt(state, now)?.window;
  if (!window) throw new InputError(`${plan.name} has no run to skip`);
  const until = window.end + plan.offset_minutes * MINUTE;
  const override = { kind: "skip", since: now, until } as const;
  if (isUnderWay(state, now) || plan.once) return { ...withArming(state, false, now), override };
  const begun = begunWith(window, [{ start: now, end: now }]);
  return { begun, deadline: state.deadline, override };
}

function resumed({ plan, ...state }: PlanStatus, now: number): PlanState {
  const { kind } = overrideAt(state, now) ?? {};
  if (kind === "now" && !isHeater(plan)) return withArming(state, false, now);
  if (kind !== "skip") return { ...state, override: undefined };
  const hasRun = durationOf(state.begun?.runs ?? []) > 0;
  // A heater is better run twice than not at all.
  const isRenewed = !plan.once && (!hasRun || isHeater(plan));
  return { begun: state.begun, deadline: state.deadline, isRenewed };
}

/** Pressing twice is pressing once. Throws an InputError if there is nothing to skip. */
export function withOverride(status: PlanStatus, kind: OverrideKind, now: number): PlanState {
  const { plan, ...state } = status;
  const current = overrideAt(state, now)?.kind;
  if (kind === current) return state;
  if (kind === "resume") return resumed(status, now);
  if (current === "pause") throw new InputError(`${plan.name} is paused; resume it first`);
  if (kind === "pause") return { ...state, override: { kind, since: now } };
  if (kind === "skip") return skipped(status, now);
  // What was skipped is run now, and not the run after it.
  const skippedRun = current === "skip" && !isHeater(plan) ? state.begun : undefined;
  return startedNow(skippedRun ? { ...status, next: skippedRun } : status, now);
}

/** The status with the extra runs that an override adds or takes away. */
export function withOverriddenRuns(status: PlanStatus, now: number): PlanStatus {
  const { kind, since = now, until = now } = overrideAt(status, now) ?? {};
  const span = { start: since, end: until };
  if (kind === undefined || (kind === "now" && !isHeater(status.plan))) return status;
  const others = (status.extra ?? []).flatMap((run) =>
    overlaps(run, span) ? outside([span], run).map((part) => ({ ...run, ...part })) : [run],
  );
  const extra = kind === "now" ? [{ ...span, reason: "now" as const }, ...others] : others;
  return { ...status, extra: extra.length > 0 ? extra : undefined };
}
