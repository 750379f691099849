import type { Demand } from "../home-plan/model.ts";
import type { Quarter } from "../prices/slot.ts";
import { bookedRuns, isPlacedByPrice, type Plan, type PlanStatus } from "./plan.ts";
import { planDemand } from "./plan-demand.ts";
import { extraRuns } from "./plan-extra.ts";
import type { Temperature } from "./plan-heating.ts";
import { withMakeUpRuns } from "./plan-make-up.ts";
import type { JointPlan, PlanInput } from "./plan-needs.ts";
import { overrideAt, withOverriddenRuns } from "./plan-override.ts";
import { type ConnectionLimit, type Headroom, headroomAfter } from "./plan-peak.ts";
import { advancePlan } from "./plan-state.ts";
import type { PricedQuarter } from "./ranking.ts";

/** What the plans of one home share. */
export interface PlanGroup {
  readonly quartersOf: (plan: Plan) => readonly Quarter[];
  readonly horizonOf?: (plan: Plan) => number | undefined;
  readonly forecastOf?: (plan: Plan) => readonly PricedQuarter[] | undefined;
  readonly zone: string;
  readonly now: number;
  /** Before any plan: under the billed peak, and under the connection's stated limit. */
  readonly peak?: Headroom;
  readonly connection?: ConnectionLimit;
  /** Every plan keeps under the peak, whatever its own setting. */
  readonly allUnderPeak?: boolean;
  readonly exportQuarters?: readonly Quarter[];
  readonly temperaturesOf?: (plan: Plan) => readonly Temperature[] | undefined;
  /** Without it, every plan is placed by price. */
  readonly joint?: JointPlan;
}

function keepsUnderPeak({ direction, keep_under_peak }: Plan, group: PlanGroup): boolean {
  return direction === "import" && (keep_under_peak || group.allUnderPeak === true);
}

function inputFor(plan: Plan, statuses: readonly PlanStatus[], group: PlanGroup): PlanInput {
  const { zone, now, peak, connection, exportQuarters, joint } = group;
  const others = statuses.filter((other) => other.plan !== plan);
  const imports = plan.direction === "import";
  return {
    plan: { ...plan, keep_under_peak: keepsUnderPeak(plan, group) },
    quarters: group.quartersOf(plan),
    horizon: group.horizonOf?.(plan),
    forecast: group.forecastOf?.(plan),
    temperatures: group.temperaturesOf?.(plan),
    exportQuarters,
    joint: isPlacedByPrice(plan) ? undefined : joint,
    zone,
    now,
    headroom: imports && peak ? headroomAfter(peak, others) : undefined,
    connection:
      imports && connection
        ? { ...connection, headroom: headroomAfter(connection.headroom, others) }
        : undefined,
  };
}

/**
 * Advances plans that share a connection, and returns them in the order given. Those that ignore the
 * peak are placed first, then the others in order. Runs that have begun are fixed loads to all.
 */
export function advancePlans(before: readonly PlanStatus[], group: PlanGroup): PlanStatus[] {
  const rank = ({ plan }: PlanStatus) => Number(keepsUnderPeak(plan, group));
  const placed = new Map<Plan, PlanStatus>(
    before.map(({ plan, begun, override }) => [
      plan,
      override?.kind === "pause" ? { plan } : { plan, begun },
    ]),
  );
  const inputOf = (plan: Plan) => inputFor(plan, [...placed.values()], group);
  for (const { plan, ...state } of before.toSorted((a, b) => rank(a) - rank(b))) {
    const { isRenewed, deadline, shed } = state;
    const override = overrideAt(state, group.now);
    const isPaused = override?.kind === "pause";
    const advanced = isPaused ? { isRenewed, deadline } : advancePlan(state, inputOf(plan));
    placed.set(plan, { plan, ...advanced, ...(override && { override }), ...(shed && { shed }) });
  }
  // Last, so that they take only the room that the deadlines leave.
  for (const [plan, status] of placed) {
    if (status.override?.kind === "pause") continue;
    const input = inputOf(plan);
    const whole = withMakeUpRuns({ ...status, ...extraRuns(input) }, input);
    placed.set(plan, withOverriddenRuns(whole, group.now));
  }
  return [...placed.values()];
}

/**
 * What plans in the states `before` ask of the home's plan at `group.now`. Advance the same states
 * with its schedules afterwards. No schedule has a bearing on the result, so planning cannot loop.
 */
export function planDemands(before: readonly PlanStatus[], group: PlanGroup): Demand[] {
  const asking = { ...group, joint: group.joint && { ...group.joint, scheduleOf: undefined } };
  const statuses = advancePlans(before, asking);
  return statuses.map((status, index) => {
    const { begun, next } = before[index] ?? {};
    const announced = bookedRuns({ begun, next }).filter((run) => run.reason);
    const input = inputFor(status.plan, statuses, asking);
    return planDemand(status, announced, input);
  });
}
