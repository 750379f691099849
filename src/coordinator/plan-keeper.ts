import type { Plan, PlanState, PlanStatus } from "../core/planning/plan.ts";
import { type Headroom, headroomAfter } from "../core/planning/plan-peak.ts";
import { advancePlan } from "../core/planning/plan-state.ts";
import { floorTo, MINUTE, QUARTER } from "../core/time/span.ts";
import type { Store } from "../store/store.ts";
import { Latest } from "./latest.ts";
import type { Snapshot } from "./snapshot.ts";

type Prices = Pick<Snapshot, "zone" | "import" | "export">;

/** What `plan` would do from `now` on. Nothing is kept. */
export function previewPlan(
  plan: Plan,
  prices: Prices,
  now: number,
  before: PlanState = {},
  headroom?: Headroom,
): PlanStatus {
  const quarters = prices[plan.direction]?.quarters ?? [];
  return { plan, ...advancePlan(before, { plan, quarters, zone: prices.zone, now, headroom }) };
}

/** Keeps one home's plans up to date, and remembers them across a restart. */
export class PlanKeeper {
  readonly #homeId: string;
  readonly #store: Store;
  readonly #latest = new Latest<readonly PlanStatus[]>();
  #committed: readonly PlanStatus[] = [];

  constructor(homeId: string, store: Store) {
    this.#homeId = homeId;
    this.#store = store;
  }

  /**
   * The same list until the prices, the headroom, the plans or a plan's quarter hour change.
   * It binds nothing until it is committed.
   */
  statuses(
    plans: readonly Plan[],
    prices: Prices,
    now: number,
    headroom?: Headroom,
  ): readonly PlanStatus[] {
    const quarters = plans.map((plan) => floorTo(now - plan.offset_minutes * MINUTE, QUARTER));
    return this.#latest.get([plans, prices, headroom, ...quarters], () => {
      const statuses: PlanStatus[] = [];
      for (const plan of plans) {
        const left = headroom && headroomAfter(headroom, statuses);
        statuses.push(previewPlan(plan, prices, now, this.#stateOf(plan), left));
      }
      return statuses;
    });
  }

  /** Later lists go on from this one. */
  commit(statuses: readonly PlanStatus[]): void {
    if (statuses === this.#committed) return;
    // Otherwise a new plan would take over the run of a removed one of the same name.
    for (const { plan } of this.#committed) {
      if (!statuses.some((status) => status.plan.id === plan.id)) this.#noteOf(plan).write({});
    }
    for (const { plan, begun, next } of statuses) {
      this.#noteOf(plan).write({ begun: begun ?? this.#stateOf(plan).begun, next });
    }
    this.#committed = statuses;
  }

  #noteOf({ id }: Plan) {
    return this.#store.note<PlanState>(`plan/${this.#homeId}/${id}`);
  }

  #stateOf(plan: Plan): PlanState {
    const stored = this.#noteOf(plan).read();
    const held = this.#committed.find((status) => status.plan.id === plan.id);
    // A clock that is wrong after a boot hides a begun run, but must not erase it.
    return { begun: held?.begun ?? stored?.begun, next: (held ?? stored)?.next };
  }
}
