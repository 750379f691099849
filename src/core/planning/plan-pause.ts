import { parseDays } from "../tariffs/form/times.ts";
import { ceilTo, DAY_MINUTES, lengthOf, QUARTER_MINUTES } from "../time/span.ts";
import type { Plan } from "./plan.ts";
import { clockWindow, dailyHours } from "./plan-windows.ts";

/** Whether a window ever follows another with no day off between them. */
function repeats({ once, days }: Plan): boolean {
  const weekdays = days === undefined ? undefined : parseDays(days)?.ordinary;
  return !once && (weekdays?.some((day) => weekdays.includes((day % 7) + 1)) ?? true);
}

/** The least `longest_pause` that the plan can keep, in minutes, and what sets it. */
export function leastPause(plan: Plan): { minutes: number; cause: "gap" | "runs" } {
  const { rolling_hours, duration, shortest_run = QUARTER_MINUTES } = plan;
  const length = rolling_hours === undefined ? lengthOf(clockWindow(plan)) : rolling_hours * 60;
  const period = rolling_hours === undefined ? DAY_MINUTES * (plan.toWeekday ? 7 : 1) : length;
  const runs = plan.mode === "split" ? Math.max(1, Math.floor(duration / shortest_run)) : 1;
  const hours = dailyHours(plan);
  const gap = Math.max(
    repeats(plan) ? period - length : 0,
    hours ? DAY_MINUTES - lengthOf(hours) : 0,
  );
  const even = repeats(plan) ? (period - duration) / runs : (length - duration) / (runs + 1);
  const minutes = ceilTo(Math.max(gap, even), QUARTER_MINUTES);
  return { minutes, cause: gap >= even ? "gap" : "runs" };
}
