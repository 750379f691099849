import { sum } from "../numbers.ts";
import type { Span } from "../time/span.ts";
import type { HomeCost } from "./home-cost.ts";
import type { PowerRun } from "./model.ts";
import { place } from "./place.ts";
import { type Edges, edgesOf, halfAPauseAway, isAllowed, isWellSpaced } from "./spacing.ts";
import { PENALTIES } from "./step-cost.ts";
import {
  kwhOf,
  meanKwOver,
  missingKwh,
  type Placement,
  type Placements,
  ROUNDING_KWH,
  runsOf,
  type Task,
} from "./task.ts";

/** Where each task lies at present, kept in step with the home's cost. */
export class Layout {
  readonly cost: HomeCost;
  readonly #placements: Map<Task, Placement>;
  /** Each task's penalties, until it or another of its device's moves. */
  readonly #penalties = new Map<Task, number>();

  /** `cost` already holds the loads of `placements`. */
  constructor(cost: HomeCost, placements: Placements) {
    this.cost = cost;
    this.#placements = new Map(placements);
  }

  get placements(): Placements {
    return this.#placements;
  }

  /** What the search minimises: the cost, and the penalties for all that gives way. */
  get burden(): number {
    const penalties = [...this.#placements.keys()].map((task) => this.penaltyOf(task));
    return this.cost.total + sum(penalties) * this.cost.dearest;
  }

  of(task: Task): Placement {
    return this.#placements.get(task) ?? [];
  }

  snapshot(tasks: readonly Task[]): Placements {
    return new Map(tasks.map((task) => [task, this.of(task)]));
  }

  isShort(task: Task): boolean {
    return missingKwh(task, this.of(task)) > 0;
  }

  penaltyOf(task: Task): number {
    const penalty =
      this.#penalties.get(task) ??
      missingKwh(task, this.of(task)) * PENALTIES.missed +
        (isWellSpaced(task, this.of(task), this.#edgesOf(task)) ? 0 : PENALTIES.spacing);
    this.#penalties.set(task, penalty);
    return penalty;
  }

  set(placements: Placements): void {
    for (const [task, placement] of placements) {
      this.cost.replace(task, this.of(task), placement);
      this.#record(task, placement);
    }
  }

  remove(tasks: readonly Task[]): void {
    this.set(new Map(tasks.map((task) => [task, []])));
  }

  /** Puts a task that is out in its cheapest place. It can leave half a pause to others that are out. */
  *place(task: Task, sharesPauses = false): Generator<void> {
    const waiting = sharesPauses ? this.#chainedTo(task).filter((one) => this.isShort(one)) : [];
    const assumed = waiting.map((other) => halfAPauseAway(task.need, other.need));
    this.#record(task, yield* place(this.cost, task, this.#edgesOf(task, assumed)));
  }

  /** Puts a task that is out on `runs`, if they meet its need within its rules and the limits. */
  adopt(task: Task, runs: readonly PowerRun[] | undefined): boolean {
    if (!runs) return false;
    const { need, first, steps } = task;
    const placement = meanKwOver(runs, steps);
    const fits =
      Math.abs(kwhOf(task, placement) - need.energyKwh) <= ROUNDING_KWH &&
      isAllowed(task, placement, (at) => this.cost.spareKwAt(first + at)) &&
      isWellSpaced(task, placement, this.#edgesOf(task)) &&
      this.cost.priceOfAdding(first, placement, need.minKw, need.energyKwh) < Infinity;
    if (fits) this.set(new Map([[task, placement]]));
    return fits;
  }

  #record(task: Task, placement: Placement): void {
    this.#placements.set(task, placement);
    for (const other of [task, ...this.#chainedTo(task)]) this.#penalties.delete(other);
  }

  #chainedTo(task: Task): Task[] {
    return [...this.#placements.keys()].filter((other) => areChained(task, other));
  }

  #edgesOf(task: Task, assumed: readonly Span[] = []): Edges {
    const runs = this.#chainedTo(task).flatMap((other) => runsOf(other, this.of(other)));
    return edgesOf(task, [...task.demand.fixed, ...runs, ...assumed]);
  }
}

/** A longest pause ties each need of a device to the one before and the one after. */
export function areChained({ demand, need }: Task, other: Task): boolean {
  if (demand !== other.demand || need.longestPauseMs === undefined) return false;
  return Math.abs(demand.needs.indexOf(need) - demand.needs.indexOf(other.need)) === 1;
}
