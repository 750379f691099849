import { sum } from "../numbers.ts";
import type { Spacing } from "../planning/spaced-hours.ts";
import { hoursOf, overlaps } from "../time/span.ts";
import type { HomeCost } from "./home-cost.ts";
import type { PowerRun } from "./model.ts";
import { apply, placeBlock, placeFreely, placeSpaced, TIE } from "./place.ts";
import { fits, spacingOf } from "./spacing.ts";
import { PENALTIES } from "./step-cost.ts";
import { meanKwOver, missingKwh, type Placement, runsOf, type Task } from "./task.ts";

/** Priced steps, after which the search stops improving. Most homes finish on a fraction of it. */
const WORK_LIMIT = 250_000;
const MAX_ROUNDS = 4;
/** An announced run moves only to save the dearest price on this much energy. */
const CLEAR_SAVING_KWH = 0.03;

export type Placements = Map<Task, Placement>;

/** Places needs one at a time at their exact cost to the home, then moves them while that pays. */
export class Search {
  readonly placements: Placements;
  readonly #cost: HomeCost;

  /** `cost` already holds the loads of `placements`. */
  constructor(cost: HomeCost, placements: Placements) {
    this.#cost = cost;
    this.placements = placements;
  }

  /** Yields after each move, so that a caller can give way. */
  *run(tasks: readonly Task[]): Generator<void> {
    // Those with the least freedom go first.
    const freedom = ({ need, steps }: Task) =>
      (need.minKw < need.maxKw ? steps.length : 0) + steps.length - need.energyKwh / need.maxKw;
    const ordered = tasks.toSorted((a, b) => freedom(a) - freedom(b));
    for (const task of ordered) {
      const { announced, byPrice } = task.need;
      const given = this.#fitting(task, announced) ?? this.#fitting(task, byPrice);
      this.#set(task, given);
      if (!given) this.#place(task);
      yield;
    }
    const before: Placements = new Map(
      tasks.map((task) => [task, this.placements.get(task) ?? []]),
    );
    for (let round = 0; round < MAX_ROUNDS; round++) {
      if (!(yield* this.#improve(ordered))) break;
    }
    this.#keepAnnounced(before);
  }

  #burden(): number {
    const missedKwh = sum([...this.placements].map(([task, kw]) => missingKwh(task, kw)));
    return this.#cost.total + missedKwh * PENALTIES.missed * this.#cost.dearest;
  }

  *#improve(tasks: readonly Task[]): Generator<void, boolean> {
    let isBetter = false;
    const attempt = (group: readonly Task[]) => {
      const isUrgent = group.length === 1 || group.some((task) => this.#isShort(task));
      if (this.#cost.work > WORK_LIMIT * (isUrgent ? 4 : 1)) return;
      isBetter = this.#tryAgain(group) || isBetter;
    };
    for (const task of tasks) yield attempt([task]);
    const rivalsOf = (task: Task) =>
      tasks.filter((other) => other !== task && this.#compete(task, other));
    for (const task of tasks) {
      const rivals = rivalsOf(task);
      for (const rival of rivals) yield attempt([task, rival]);
      if (rivals.length > 1) yield attempt([task, ...rivals]);
      if (rivals.length > 1 && this.#isShort(task)) yield attempt([task, ...rivals.toReversed()]);
    }
    return isBetter;
  }

  #isShort(task: Task): boolean {
    return missingKwh(task, this.placements.get(task) ?? []) > 0;
  }

  #compete(one: Task, other: Task): boolean {
    const isChained = one.demand === other.demand && one.need.longestPauseMs !== undefined;
    return isChained || overlaps(one.need.window, other.need.window);
  }

  /** Takes a group out and puts it back in its order. The result stays only if it is better. */
  #tryAgain(group: readonly Task[]): boolean {
    const before = this.#burden();
    const old = group.map((task) => this.#set(task, undefined));
    for (const task of group) this.#place(task);
    if (this.#burden() < before - TIE * this.#cost.dearest) return true;
    for (const [index, task] of group.entries()) this.#set(task, old[index]);
    return false;
  }

  #keepAnnounced(before: Placements): void {
    const announced = [...before.keys()].filter(({ need }) => need.announced);
    const allowed = this.#burden() + CLEAR_SAVING_KWH * this.#cost.dearest;
    for (const group of [announced, ...announced.map((task) => [task])]) {
      const moved = group.map((task) => this.#set(task, before.get(task)));
      const isSpaced = group.every((task) =>
        fits(task, before.get(task) ?? [], this.#spacing(task)),
      );
      if (isSpaced && this.#burden() <= allowed) continue;
      for (const [index, task] of group.entries()) this.#set(task, moved[index]);
    }
  }

  /** Returns the placement that it replaces. */
  #set(task: Task, placement: Placement | undefined): Placement | undefined {
    const old = this.placements.get(task);
    apply(this.#cost, task, old ?? [], -1);
    apply(this.#cost, task, placement ?? []);
    this.placements.set(task, placement ?? []);
    return old;
  }

  #spacing(task: Task): Spacing {
    if (task.need.longestPauseMs === undefined) return spacingOf(task, []);
    const siblings = [...this.placements].filter(([{ demand }]) => demand === task.demand);
    const runs = siblings.flatMap(([other, kw]) => (other === task ? [] : runsOf(other, kw)));
    return spacingOf(task, [...task.demand.fixed, ...runs]);
  }

  #fitting(task: Task, runs: readonly PowerRun[] | undefined): Placement | undefined {
    if (!runs) return undefined;
    const placement = meanKwOver(runs, task.steps);
    const givenKwh = sum(task.steps.map((step, at) => (placement[at] ?? 0) * hoursOf(step)));
    const isEnough = Math.abs(givenKwh - task.need.energyKwh) < 1e-3;
    return isEnough && fits(task, placement, this.#spacing(task)) ? placement : undefined;
  }

  #place(task: Task): void {
    const cost = this.#cost;
    const spacing = this.#spacing(task);
    const loose = { ...spacing, longestPause: Infinity, startBy: Infinity, endFrom: 0 };
    const hasPauses = task.need.longestPauseMs !== undefined;
    // Where the pauses cannot be kept, getting the energy matters more.
    const placeAnyhow = () => {
      if (task.need.isContinuous) {
        const block = placeBlock(cost, task, spacing);
        return hasPauses && !block.some(Boolean) ? placeBlock(cost, task, loose) : block;
      }
      return (
        (hasPauses ? placeSpaced(cost, task, spacing) : undefined) ??
        (spacing.shortestRun > 1 ? placeSpaced(cost, task, loose) : undefined) ??
        placeFreely(cost, task)
      );
    };
    this.placements.set(task, placeAnyhow());
  }
}
