import type { Spacing } from "../planning/spaced-hours.ts";
import { HOUR, lengthOf, type Span } from "../time/span.ts";
import { NEGLIGIBLE_KWH, type Placement, type Task } from "./task.ts";

/** The rules for a task's runs, in steps. `others` are the other runs of its device. */
export function spacingOf({ need, steps }: Task, others: readonly Span[]): Spacing {
  const { window, energyKwh, maxKw, shortestRunMs = 0, longestPauseMs = Infinity } = need;
  const last = steps.at(-1) ?? window;
  const stepMs = lengthOf(last);
  const start = last.end - steps.length * stepMs;
  const ranUntil = Math.max(...others.map(({ end }) => end).filter((end) => end <= window.start));
  const runsAgain = Math.min(...others.map((run) => run.start).filter((at) => at >= window.end));
  // A pause that already passes the limit between two windows is not this window's to mend.
  const since = ranUntil + longestPauseMs >= window.start ? ranUntil : window.start;
  const until = runsAgain - longestPauseMs <= window.end ? runsAgain : window.end;
  return {
    count: Math.min(
      steps.length,
      Math.ceil(((energyKwh - NEGLIGIBLE_KWH) / maxKw) * (HOUR / stepMs)),
    ),
    shortestRun: Math.ceil(shortestRunMs / stepMs),
    longestPause: Math.floor(longestPauseMs / stepMs),
    startBy: Math.floor((since + longestPauseMs - start) / stepMs),
    endFrom: Math.min(steps.length, Math.ceil((until - longestPauseMs - start) / stepMs)),
  };
}

/** Whether a placement from elsewhere, such as the last plan, still keeps the task's rules. */
export function fits({ need, isUsable }: Task, placement: Placement, spacing: Spacing): boolean {
  const runs: { start: number; end: number }[] = [];
  for (const [at, kw] of placement.entries()) {
    if (kw <= NEGLIGIBLE_KWH) continue;
    if (!isUsable[at] || kw > need.maxKw + NEGLIGIBLE_KWH) return false;
    const last = runs.at(-1);
    if (last?.end === at) last.end++;
    else runs.push({ start: at, end: at + 1 });
  }
  if (need.isContinuous && runs.length > 1) return false;
  const isSpaced = runs.every(({ start, end }, index) => {
    const latest =
      index === 0 ? spacing.startBy : (runs[index - 1]?.end ?? 0) + spacing.longestPause;
    return start <= latest && end - start >= Math.min(spacing.count, spacing.shortestRun);
  });
  return isSpaced && (runs.at(-1)?.end ?? Infinity) >= spacing.endFrom;
}
