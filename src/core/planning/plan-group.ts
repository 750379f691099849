import type { Quarter } from "../prices/slot.ts";
import type { Plan, PlanState, PlanStatus } from "./plan.ts";
import { type ConnectionLimit, type Headroom, headroomAfter } from "./plan-peak.ts";
import { advancePlan } from "./plan-state.ts";
import type { PricedQuarter } from "./ranking.ts";

/** What the plans of one home share. */
export interface PlanGroup {
  readonly quartersOf: (plan: Plan) => readonly Quarter[];
  readonly forecastOf?: (plan: Plan) => readonly PricedQuarter[] | undefined;
  readonly zone: string;
  readonly now: number;
  /** Before any plan: under the billed peak, and under the connection's stated limit. */
  readonly peak?: Headroom;
  readonly connection?: ConnectionLimit;
  /** Every plan keeps under the peak, whatever its own setting. */
  readonly allUnderPeak?: boolean;
}

/**
 * Advances plans that share a connection, and returns them in the order given. Those that ignore the
 * peak are placed first, then the others in order. Runs that have begun are fixed loads to all.
 */
export function advancePlans(before: readonly PlanStatus[], group: PlanGroup): PlanStatus[] {
  const { quartersOf, forecastOf, zone, now, peak, connection, allUnderPeak } = group;
  const keepsUnderPeak = ({ direction, keep_under_peak }: Plan) =>
    direction === "import" && (keep_under_peak || allUnderPeak === true);
  const rank = ({ plan }: PlanStatus) => Number(keepsUnderPeak(plan));
  const placed = new Map<Plan, PlanState>(before.map(({ plan, begun }) => [plan, { begun }]));
  const statuses = () => [...placed].map(([plan, state]) => ({ plan, ...state }));

  for (const { plan, ...state } of before.toSorted((a, b) => rank(a) - rank(b))) {
    const others = statuses().filter((other) => other.plan !== plan);
    const imports = plan.direction === "import";
    const advanced = advancePlan(state, {
      plan: { ...plan, keep_under_peak: keepsUnderPeak(plan) },
      quarters: quartersOf(plan),
      forecast: forecastOf?.(plan),
      zone,
      now,
      headroom: imports && peak ? headroomAfter(peak, others) : undefined,
      connection:
        imports && connection
          ? { ...connection, headroom: headroomAfter(connection.headroom, others) }
          : undefined,
    });
    placed.set(plan, advanced);
  }
  return statuses();
}
