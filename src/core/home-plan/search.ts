import { hoursOf, overlaps } from "../time/span.ts";
import { areChained, type Layout } from "./layout.ts";
import { packed } from "./packing.ts";
import { isSame, type Task } from "./task.ts";

/** Priced steps, after which a search stops repairing, and stops saving. */
const REPAIR_WORK = 150_000;
const SAVING_WORK = 60_000;
const MAX_ROUNDS = 4;
const MAX_REPACKS = 6;
/** Larger groups would use up the work, and seldom gain. */
const MAX_RIVALS = 12;
const MAX_PACKED = 40;
/** An announced run moves only to save the dearest price on this much energy. */
export const CLEAR_SAVING_KWH = 0.03;
/** A round that saves less is the last. */
const SMALL_SAVING_KWH = 0.01;

/** Those with the least freedom first: continuous, on-off, variable, and each by time to spare. */
function byFreedom(tasks: readonly Task[]): Task[] {
  const spareHours = ({ need }: Task) => hoursOf(need.window) - need.energyKwh / need.maxKw;
  const rank = ({ need }: Task) => (need.isContinuous ? 0 : need.minKw < need.maxKw ? 2 : 1);
  return tasks.toSorted((a, b) => rank(a) - rank(b) || spareHours(a) - spareHours(b));
}

function rivalsOf(task: Task, tasks: readonly Task[]): Task[] {
  const competes = (other: Task) =>
    areChained(task, other) || overlaps(task.need.window, other.need.window);
  return tasks.filter((other) => other !== task && competes(other));
}

/** Takes a group out and puts it back in its order. The result stays only if it is better. */
function* tryAgain(layout: Layout, group: readonly Task[]): Generator<void> {
  const before = layout.burden;
  const old = layout.snapshot(group);
  const isRepair = group.some((task) => layout.penaltyOf(task) > 0);
  layout.remove(group);
  for (const task of group) {
    if (layout.cost.endsSlice()) yield;
    yield* layout.place(task, isRepair);
    // If the first wants no other's place, the rest have nothing to make way for.
    if (task === group[0] && isSame(layout.of(task), old.get(task) ?? [])) return layout.set(old);
  }
  if (layout.burden > before - layout.cost.tie) layout.set(old);
}

/** Each task alone, then ahead of all its rivals, then ahead of each. */
function* groupsOf(movers: readonly Task[], tasks: readonly Task[]): Generator<Task[]> {
  for (const task of movers) yield [task];
  for (const task of movers) {
    const rivals = rivalsOf(task, tasks);
    if (rivals.length > 1 && rivals.length <= MAX_RIVALS) yield [task, ...rivals];
  }
  for (const task of movers) for (const rival of rivalsOf(task, tasks)) yield [task, rival];
}

/** Moves the tasks that `mayMove`, and their rivals, for as long as that pays. */
function* improve(
  layout: Layout,
  tasks: readonly Task[],
  work: number,
  mayMove: (task: Task) => boolean,
) {
  const { cost } = layout;
  const workLimit = cost.work + work;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const before = layout.burden;
    for (const group of groupsOf(tasks.filter(mayMove), tasks)) {
      if (cost.work > workLimit) return;
      if (group[0] && mayMove(group[0])) yield* tryAgain(layout, group);
    }
    if (layout.burden > before - SMALL_SAVING_KWH * cost.dearest) return;
  }
}

/** Packs a short task together with all satisfied tasks that bear on it. Other short ones follow. */
function* repack(layout: Layout, task: Task, tasks: readonly Task[]): Generator<void> {
  const { cost } = layout;
  const linked = new Set([task]);
  for (const one of linked) for (const rival of rivalsOf(one, tasks)) linked.add(rival);
  const group = [...linked];
  if (group.length > MAX_PACKED) return;
  const waiting = group.filter((other) => other !== task && layout.isShort(other));
  const packable = group.filter((other) => !waiting.includes(other));
  for (const batteryKw of cost.site.capacityKwh > 0 ? [0, cost.site.dischargeKw] : [0]) {
    if (!layout.isShort(task)) return;
    const before = layout.burden;
    const old = layout.snapshot(group);
    layout.remove(group);
    const rooms = cost.steps.map(({ start, end }, at) => ({
      start,
      end,
      kw: cost.roomKwAt(at, batteryKw),
    }));
    yield;
    const placements = packed(packable, rooms);
    yield;
    layout.set(placements ?? old);
    if (!placements) continue;
    for (const other of waiting) yield* layout.place(other);
    if (layout.burden > before - cost.tie) layout.set(old);
  }
}

/** Gives every task a place, the announced one if it still fits, and meets all deadlines it can. */
export function* placeAll(layout: Layout, tasks: readonly Task[]): Generator<void> {
  const ordered = byFreedom(tasks);
  const unplaced: Task[] = [];
  for (const task of ordered) {
    if (!layout.adopt(task, task.need.announced)) unplaced.push(task);
    if (layout.cost.endsSlice()) yield;
  }
  for (const task of unplaced) {
    if (!layout.adopt(task, task.need.byPrice)) yield* layout.place(task);
    if (layout.cost.endsSlice()) yield;
  }
  const givesWay = (task: Task) => layout.penaltyOf(task) > 0;
  yield* improve(layout, ordered, REPAIR_WORK, givesWay);
  const short = ordered.filter((task) => layout.isShort(task));
  for (const task of short.slice(0, MAX_REPACKS)) yield* repack(layout, task, ordered);
}

/** Moves placed tasks to where they cost less. Announced runs go back unless the gain is clear. */
export function* economise(layout: Layout, tasks: readonly Task[]): Generator<void> {
  const before = [...layout.snapshot(tasks)];
  yield* improve(layout, byFreedom(tasks), SAVING_WORK, () => true);
  const allowed = layout.burden + CLEAR_SAVING_KWH * layout.cost.dearest;
  const hasMoved = ([task, placement]: (typeof before)[number]) =>
    task.need.announced !== undefined && !isSame(layout.of(task), placement);
  const moved = before.filter(hasMoved);
  for (const group of [moved, before, ...moved.map((one) => [one])]) {
    if (!group.some(hasMoved)) continue;
    const improved = layout.snapshot(group.map(([task]) => task));
    layout.set(new Map(group));
    if (layout.burden > allowed) layout.set(improved);
    if (layout.cost.endsSlice()) yield;
  }
}
