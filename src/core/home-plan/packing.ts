import { sum } from "../numbers.ts";
import { HOUR, hoursOf, type Span } from "../time/span.ts";
import { NEGLIGIBLE_KWH, type Placements, ROUNDING_KWH, type Task } from "./task.ts";

/** Choices tried before giving up. It bounds the time, to some 10 ms. */
const CHOICE_LIMIT = 4000;

/** A step, with the power that the tasks may draw in it together. */
export interface Room extends Span {
  readonly kw: number;
}

interface Progress {
  readonly task: Task;
  /** The most that it can get from each of its steps on, if it is alone. */
  readonly reachKwh: readonly number[];
  readonly leftKwh: number;
  /** For how much longer its run must go on. */
  readonly boundHours: number;
  readonly isOn: boolean;
}

function startOf(task: Task, rooms: readonly Room[]): Progress {
  const { need, first, steps, isUsable } = task;
  const reachKwh = steps.map(() => 0);
  for (const [at, step] of [...steps.entries()].reverse()) {
    const kw = Math.min(need.maxKw, (rooms[first + at]?.kw ?? 0) + NEGLIGIBLE_KWH);
    const kwh = isUsable[at] && kw >= need.minKw ? kw * hoursOf(step) : 0;
    reachKwh[at] = kwh + (reachKwh[at + 1] ?? 0);
  }
  return { task, reachKwh, leftKwh: need.energyKwh, boundHours: 0, isOn: false };
}

/** For how many hours it can still wait. Negative if its deadline is lost. */
function slackOf({ task, reachKwh, leftKwh }: Progress, index: number): number {
  return ((reachKwh[index - task.first] ?? 0) + ROUNDING_KWH - leftKwh) / task.need.maxKw;
}

/** Each set of the open tasks that fits in `roomKw`, as their least powers. The fullest is first. */
function* choicesOf(open: readonly Progress[], index: number, roomKw: number): Generator<number[]> {
  const [one, ...rest] = open;
  if (!one) return yield [];
  const { need, first, isUsable } = one.task;
  const leastKw = Math.max(need.minKw, NEGLIGIBLE_KWH);
  if (isUsable[index - first] && leastKw <= roomKw + NEGLIGIBLE_KWH) {
    for (const others of choicesOf(rest, index, roomKw - leastKw)) yield [leastKw, ...others];
  }
  if (one.boundHours > NEGLIGIBLE_KWH || slackOf(one, index + 1) < 0) return;
  for (const others of choicesOf(rest, index, roomKw)) yield [0, ...others];
}

/** The mean powers, when those that are on share what is left of the room, the most urgent first. */
function filledUp(open: readonly Progress[], leastKw: readonly number[], room: Room): number[] {
  let freeKw = Math.max(0, room.kw - sum(leastKw));
  return open.map(({ task, leftKwh }, at) => {
    const least = leastKw[at] ?? 0;
    const kw = least > 0 ? Math.min(task.need.maxKw, least + freeKw, leftKwh / hoursOf(room)) : 0;
    freeKw -= Math.max(0, kw - least);
    return kw;
  });
}

function after(progress: Progress, kw: number, hours: number): Progress {
  const { isContinuous, shortestRunMs = 0 } = progress.task.need;
  const runHours = isContinuous ? Infinity : shortestRunMs / HOUR;
  const boundHours = kw > 0 ? (progress.isOn ? progress.boundHours : runHours) - hours : 0;
  const leftKwh = progress.leftKwh - kw * hours;
  return {
    ...progress,
    leftKwh,
    boundHours: Math.max(0, boundHours),
    isOn: kw > 0 && runHours > 0,
  };
}

/**
 * Any way to give all tasks their energy, whatever it costs. It backtracks step by step, and so
 * finds the tight fits that moving one task at a time does not.
 */
export function packed(tasks: readonly Task[], rooms: readonly Room[]): Placements | undefined {
  const placements = new Map(tasks.map((task) => [task, task.steps.map(() => 0)]));
  const starts = tasks.map((task) => startOf(task, rooms));
  const deadEnds = new Set<string>();
  let choices = 0;

  function fitsFrom(index: number, carried: readonly Progress[]): boolean {
    const open = [...carried, ...starts.filter(({ task }) => task.first === index)]
      .filter(({ leftKwh }) => leftKwh > ROUNDING_KWH)
      .sort((a, b) => slackOf(a, index) - slackOf(b, index));
    if (open.some((one) => slackOf(one, index) < 0)) return false;
    const room = rooms[index];
    if (!room) return true;
    const key = `${index} ${open.map((one) => [tasks.indexOf(one.task), Math.round(one.leftKwh / ROUNDING_KWH), one.boundHours, one.isOn])}`;
    if (deadEnds.has(key)) return false;
    for (const leastKw of choicesOf(open, index, room.kw)) {
      if (++choices > CHOICE_LIMIT) return false;
      const powers = filledUp(open, leastKw, room);
      const next = open.map((one, at) => after(one, powers[at] ?? 0, hoursOf(room)));
      if (!fitsFrom(index + 1, next)) continue;
      for (const [at, { task }] of open.entries()) {
        placements.get(task)?.splice(index - task.first, 1, powers[at] ?? 0);
      }
      return true;
    }
    deadEnds.add(key);
    return false;
  }

  const isHopeless = starts.some((one) => slackOf(one, one.task.first) < 0);
  return !isHopeless && fitsFrom(0, []) ? placements : undefined;
}
