import type { HomeCost } from "./home-cost.ts";
import { placeBlock } from "./place-block.ts";
import { placeFreely } from "./place-freely.ts";
import { placeSpaced } from "./place-spaced.ts";
import { type Edges, OPEN_EDGES } from "./spacing.ts";
import type { Placement, Task } from "./task.ts";

/**
 * Finds a task's cheapest place among the loads in `cost`, and adds it to them. To get its energy it
 * gives up first the pauses at its edges, then all pauses, then its shortest run.
 */
export function* place(cost: HomeCost, task: Task, edges: Edges): Generator<void, Placement> {
  const { isContinuous, longestPauseMs, shortestRunMs } = task.need;
  if (isContinuous) return yield* placeBlock(cost, task, edges);
  const open = { ...OPEN_EDGES, onForMs: edges.onForMs };
  let spaced: Placement | undefined;
  if (longestPauseMs !== undefined) {
    spaced = (yield* placeSpaced(cost, task, edges)) ?? (yield* placeSpaced(cost, task, open));
  }
  if (shortestRunMs) {
    const anyPause = { ...task, need: { ...task.need, longestPauseMs: undefined } };
    spaced ??= yield* placeSpaced(cost, anyPause, open);
  }
  return spaced ?? (yield* placeFreely(cost, task));
}
