import { DAY_MINUTES } from "../time/span.ts";
import type { Plan, PlanState } from "./plan.ts";

export function isUnderWay({ begun }: PlanState, now: number): boolean {
  return begun?.runs.some((run) => now < run.end) ?? false;
}

/** A plan for once only stays armed until its last run ends. */
export function isArmed(state: PlanState, now: number): boolean {
  return state.isRenewed === true || isUnderWay(state, now);
}

/** Arming twice is arming once. Disarming also ends a run under way. */
export function withArming(state: PlanState, armed: boolean, now: number): PlanState {
  const { begun, deadline } = state;
  if (armed) return isArmed(state, now) ? state : { begun, deadline, isRenewed: true };
  if (!begun || !isUnderWay(state, now)) return { begun, deadline };
  const { window, incomplete } = begun;
  const runs = begun.runs
    .filter((run) => run.start <= now)
    .map(({ start, end }) => ({ start, end: Math.min(end, now) }));
  return { begun: { window, runs, incomplete, shortened: true }, deadline };
}

function deadlineOf({ to = 0, toWeekday, rolling_hours }: Plan): number | undefined {
  if (rolling_hours !== undefined) return undefined;
  return toWeekday === undefined ? to % DAY_MINUTES : toWeekday * DAY_MINUTES + to;
}

/** Moving the deadline after a finished run starts a new need. No other edit does. */
export function withDeadline(state: PlanState, plan: Plan, now: number): PlanState {
  const deadline = deadlineOf(plan);
  const hasMoved = deadline !== undefined && (state.deadline ?? deadline) !== deadline;
  const renews = hasMoved && !plan.once && state.begun !== undefined && !isUnderWay(state, now);
  return renews ? { begun: state.begun, deadline, isRenewed: true } : { ...state, deadline };
}
