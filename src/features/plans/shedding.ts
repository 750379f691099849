import type { CapReason } from "../../core/guard/model.ts";
import type { Plan, PlanStatus } from "../../core/planning/plan.ts";
import { canSwitchOff } from "../../core/planning/plan-device.ts";
import { ceilTo, MINUTE, type Span } from "../../core/time/span.ts";
import type { Guard } from "../grid/guard.ts";
import type { Planner } from "./planner.ts";
import { type SwitchReason, slackOf } from "./wanted.ts";

/** Lost time is booked in such steps, as each one is stored and makes a new plan for the home. */
const STEP = 5 * MINUTE;
/** A polled switch may take this long to show that it is on. */
const SWITCH_LAG = MINUTE;
const MAY_GIVE_WAY: readonly SwitchReason[] = ["planned", "make_up", "now"];

export interface SheddingSiblings {
  readonly plans: Pick<Planner, "noteShed">;
  readonly guard: Pick<Guard, "ask">;
}

interface Draw {
  readonly isOn: boolean;
  /** Its switch shows that it is on. */
  readonly isRunning: boolean;
  /** It is a plain switch, and shows that it is off or out of reach. */
  readonly isOff: boolean;
  readonly isManual: boolean;
  readonly reason: SwitchReason;
  readonly drawKw?: () => number | undefined;
}

export const deviceIdOf = ({ id }: Pick<Plan, "id">) => `plan/${id}`;

const loadOf = (plan: Plan, kw: number) =>
  ({ id: deviceIdOf(plan), kind: "plan", name: plan.name, wantKw: kw, minKw: kw }) as const;

/** Asks the live guard for a plan's power, and books as lost the time that it or a fault takes. */
export class Shedding {
  /** The present time without power, as far as it is booked. */
  span: Span | undefined;
  /** Why it last had to give way. */
  reason: CapReason | undefined;
  readonly #siblings: SheddingSiblings;
  /** Since when it should be on, and is not. */
  #offSince: number | undefined;

  constructor(siblings: SheddingSiblings) {
    this.#siblings = siblings;
  }

  mustGiveWay(status: PlanStatus, draw: Draw, now: number): boolean {
    const { isOn, isRunning, isManual, reason, drawKw } = draw;
    const { plan } = status;
    const kw = isOn && plan.direction === "import" ? plan.power_kw : 0;
    const isInterruptible = plan.mode === "split" && canSwitchOff(plan);
    const isFixed = isManual || !isInterruptible || !MAY_GIVE_WAY.includes(reason);
    const neededKw = reason === "now" || slackOf(status, now) <= STEP ? kw : 0;
    const load = { ...loadOf(plan, kw), isRunning, isFixed, neededKw, drawKw };
    const cap = this.#siblings.guard.ask(load, now);
    const givesWay = !isFixed && cap.kw < kw;
    const isLate = !isFixed && !givesWay && isOn && draw.isOff;
    this.#offSince = isLate ? (this.#offSince ?? now) : undefined;
    const since = this.#offSince ?? now;
    if (givesWay) this.reason = cap.reason;
    if (givesWay || now - since >= SWITCH_LAG) {
      this.span = { start: this.span?.start ?? since, end: ceilTo(now + 1, STEP) };
      this.#siblings.plans.noteShed(plan.id, this.span);
    } else this.#end(plan, now);
    return givesWay;
  }

  /** The device is no longer under control. */
  leave(plan: Plan, now: number): void {
    this.#offSince = undefined;
    this.#end(plan, now);
    this.#siblings.guard.ask(loadOf(plan, 0), now);
  }

  #end(plan: Plan, now: number): void {
    if (this.span) this.#siblings.plans.noteShed(plan.id, { ...this.span, end: now });
    this.span = undefined;
  }
}
