import { HOUR, hoursOf } from "../time/span.ts";
import type { HomeCost } from "./home-cost.ts";
import type { Edges } from "./spacing.ts";
import {
  inOrderOfPreference,
  type Placement,
  placementOf,
  profileFrom,
  ROUNDING_KWH,
  type Task,
} from "./task.ts";

export interface Block {
  readonly start: number;
  readonly profile: readonly number[];
}

/** Where a continuous run can lie: all of it, or all that its window has time for. */
export function* blocksOf(task: Task): Generator<Block> {
  const { need, steps, isUsable } = task;
  const hasBegun = need.announced?.some(
    ({ start, end }) => steps[0] && start < steps[0].start && steps[0].start < end,
  );
  const lastStart = steps.findLastIndex(
    (step) =>
      need.maxKw * hoursOf({ ...step, end: steps.at(-1)?.end ?? 0 }) >
      need.energyKwh - ROUNDING_KWH,
  );
  for (const start of inOrderOfPreference(task)) {
    if (start > (hasBegun ? 0 : Math.max(0, lastStart))) continue;
    const profile = profileFrom(task, start);
    if (profile.every((_, at) => isUsable[start + at])) yield { start, profile };
  }
}

/** Tries every start, and prefers those that keep the pauses. */
export function* placeBlock(cost: HomeCost, task: Task, edges: Edges): Generator<void, Placement> {
  const { need, first, steps } = task;
  const ranMs = Math.round((need.energyKwh / need.maxKw) * HOUR);
  let best = { start: 0, profile: [] as readonly number[], price: Infinity, keepsPauses: false };
  for (const { start, profile } of blocksOf(task)) {
    const from = steps[start]?.start ?? 0;
    const keepsPauses = from <= edges.startBy && from + ranMs >= edges.endFrom;
    if (best.keepsPauses && !keepsPauses) continue;
    const price = cost.priceOfAdding(first + start, profile, need.minKw, need.energyKwh);
    const toBeat = keepsPauses === best.keepsPauses ? best.price - cost.tie : Infinity;
    if (price < toBeat) best = { start, profile, price, keepsPauses };
    if (cost.endsSlice()) yield;
  }
  const placement = placementOf(task, best.start, best.profile);
  cost.replace(task, [], placement);
  return placement;
}
