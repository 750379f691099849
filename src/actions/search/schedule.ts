import { sum } from "../../core/numbers.ts";
import { quartersIn } from "../../core/planning/plan.ts";
import { bestSchedule, type ScheduleRequest } from "../../core/planning/schedule.ts";
import { MINUTE, QUARTER_MINUTES } from "../../core/time/span.ts";
import { ActionError, defineAction } from "../action.ts";
import { booleanField, numberField, required, withDefault } from "../fields.ts";
import { SEARCH_FIELDS_WITHOUT_DISTANCE } from "./fields.ts";
import { type Attempt, maxShortening, relaxationLadder } from "./relaxation.ts";
import { amount, block, blockComparison, costOf, envelope } from "./response.ts";
import {
  candidatesWithin,
  explainFailure,
  openSearch,
  realQuarters,
  roomIn,
  type Search,
  type SearchQuarter,
  shortageReason,
} from "./search.ts";
import { readTasks, type Task, tasksField } from "./tasks.ts";

interface Request extends ScheduleRequest {
  readonly tasks: readonly Task[];
}

interface Placed {
  readonly task: Task;
  readonly start: number;
  readonly run: readonly SearchQuarter[];
}

function quartersNeeded({ tasks, gap }: Request): number {
  return sum(tasks.map(({ count }) => count)) + gap * (tasks.length - 1);
}

function refuseOverfull({ range }: Search, request: Request): void {
  const needed = quartersNeeded(request) * QUARTER_MINUTES;
  const available = (range.end - range.start) / MINUTE;
  if (needed <= available) return;
  throw new ActionError(
    "tasks_exceed_search_window",
    `tasks need ${needed} minutes with their gaps, but the search range has ${available}`,
  );
}

function place(search: Search, request: Request, { levels, shortenBy }: Attempt): Placed[] {
  const tasks = request.tasks.map((task) => ({ ...task, count: task.count - shortenBy }));
  const runs = bestSchedule(candidatesWithin(search, { levels }), { ...request, tasks });
  return tasks
    .flatMap((task, index) => {
      const run = realQuarters(runs[index] ?? []);
      return run[0] ? [{ task, start: run[0].start, run }] : [];
    })
    .sort((one, other) => one.start - other.start);
}

/** The first attempt that places the most tasks. */
function placeMost(search: Search, request: Request) {
  const { tasks } = request;
  const shortest = Math.min(...tasks.map(({ count }) => count));
  const shortening = tasks.some(({ weights }) => weights) ? 0 : maxShortening(search, shortest);
  let best: { placed: Placed[]; step: number } = { placed: [], step: 0 };
  for (const attempt of relaxationLadder(search, "cheapest", shortening)) {
    const placed = place(search, request, attempt);
    if (placed.length > best.placed.length) best = { placed, step: attempt.step };
    if (placed.length === tasks.length) break;
  }
  return best;
}

function failureReason(search: Search, placed: readonly Placed[], step: number): string {
  if (step > 0) return "relaxation_exhausted";
  if (placed.length > 0) return "insufficient_contiguous_window_for_some_tasks";
  const candidates = candidatesWithin(search, { levels: search.levels });
  return shortageReason(search, candidates) ?? "insufficient_contiguous_window";
}

function describe(search: Search, { task, run }: Placed) {
  return {
    name: task.name,
    duration_minutes_requested: Math.ceil(task.minutes),
    ...block(search, run, task.weights),
    price_comparison: blockComparison(search, run, { seek: "cheapest", weights: task.weights }),
  };
}

export const findCheapestSchedule = defineAction({
  name: "find_cheapest_schedule",
  area: "search",
  icon: "mdi:calendar-clock",
  fields: {
    tasks: required(tasksField),
    gap_minutes: withDefault(numberField({ min: 0, max: 120, unit: "min" }), 0),
    sequential: withDefault(booleanField, false),
    ...SEARCH_FIELDS_WITHOUT_DISTANCE,
  },
  example: {
    tasks: [
      { name: "washer", duration: "01:30:00" },
      { name: "dryer", duration: "01:00:00" },
    ],
    sequential: true,
    search_scope: "next_24h",
  },
  async run(args, context) {
    const tasks = readTasks(args.tasks, context.snapshot.zone);
    const request = { tasks, gap: quartersIn(args.gap_minutes), sequential: args.sequential };
    const search = await openSearch(args, context);
    refuseOverfull(search, request);
    const { placed, step } = placeMost(search, request);
    const left = tasks.filter(({ name }) => !placed.some(({ task }) => task.name === name));
    const isComplete = left.length === 0;
    const cost = sum(placed.map(({ task, run }) => costOf(run, task.weights)));
    const failure = explainFailure(
      search,
      isComplete ? undefined : failureReason(search, placed, step),
      roomIn(search) >= quartersNeeded(request),
    );
    return {
      ...envelope(search, { step, ...failure, chosen: placed.flatMap(({ run }) => run) }),
      sequential: args.sequential,
      gap_minutes: request.gap * QUARTER_MINUTES,
      all_tasks_scheduled: isComplete,
      reason: failure.reason ?? null,
      unscheduled_tasks: isComplete ? null : left.map(({ name }) => name),
      total_estimated_cost: placed.length > 0 ? amount(search, cost) : null,
      tasks: placed.map((task) => describe(search, task)),
    };
  },
});
