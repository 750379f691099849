import type { Sample } from "../tariffs/series.ts";
import { type ClockRange, parseClockRanges } from "../time/clock-ranges.ts";
import { calendarDay, type DayNumber, dateAt, weekdayOf } from "../time/days.ts";
import { DAY, DAY_MINUTES, HOUR, MINUTE, type Span } from "../time/span.ts";
import { offsetAt } from "../time/zone.ts";

export const HDO_ZONE = "Europe/Prague";
const SATURDAY = 6;

/** One day's low-tariff times, such as `00:00-06:00; 17:00-24:00`. Empty if there are none. */
export type LowTimes = string;
export type Days = Readonly<Record<DayNumber, LowTimes>>;

/** A typed week from Monday on, or the days that the distributor has published. */
export type Schedule = { readonly week: readonly LowTimes[] } | { readonly days: Days };

/** 1 in the low tariff, and 0 in the high one. */
export interface TariffSample extends Sample {
  readonly estimate?: boolean;
}

interface DayPlan {
  readonly ranges: readonly ClockRange[];
  readonly estimate: boolean;
}

type DayPlans = (date: DayNumber) => DayPlan | undefined;

export function datesOf(days: Days): DayNumber[] {
  return Object.keys(days).map(Number);
}

/** The latest known day before `date` that is most like it, or else the earliest one after. */
function standInFor(date: DayNumber, known: readonly DayNumber[]): DayNumber | undefined {
  const isWeekend = (day: DayNumber) => weekdayOf(day) >= SATURDAY;
  const nearest = (alike: (day: DayNumber) => boolean) =>
    known.findLast((day) => day < date && alike(day)) ?? known.find(alike);
  return (
    nearest((day) => weekdayOf(day) === weekdayOf(date)) ??
    nearest((day) => isWeekend(day) === isWeekend(date)) ??
    nearest(() => true)
  );
}

export function dayPlansOf(schedule: Schedule): DayPlans {
  const plan = (times = "", estimate = false) => ({
    ranges: parseClockRanges(times) ?? [],
    estimate,
  });
  if ("week" in schedule) return (date) => plan(schedule.week[weekdayOf(date) - 1]);
  const known = datesOf(schedule.days);
  return (date) => {
    const model = date in schedule.days ? date : standInFor(date, known);
    return model === undefined ? undefined : plan(schedule.days[model], model !== date);
  };
}

/** A range that runs over midnight belongs to the day on which it starts. */
function rangesWithin(today: DayPlan, yesterday: DayPlan | undefined): ClockRange[] {
  const carried = yesterday?.ranges.filter(({ from, to }) => to < from) ?? [];
  return [
    ...carried.map(({ to }) => ({ from: 0, to })),
    ...today.ranges.map(({ from, to }) => ({ from, to: to < from ? DAY_MINUTES : to })),
  ].sort((a, b) => a.from - b.from);
}

/** The day, cut where the clocks change. */
function steadyParts(date: DayNumber): Span[] {
  const { start, end } = calendarDay(date, HDO_ZONE);
  if (end - start === DAY) return [{ start, end }];
  let change = start;
  while (offsetAt(change, HDO_ZONE) === offsetAt(start, HDO_ZONE)) change += HOUR;
  return [
    { start, end: change },
    { start: change, end },
  ];
}

/** Joins a sample to the one before it where nothing changes between them. */
function append(samples: TariffSample[], next: TariffSample): void {
  if (next.end <= next.start) return;
  const last = samples.at(-1);
  if (last?.end === next.start && last.value === next.value && last.estimate === next.estimate) {
    samples[samples.length - 1] = { ...last, end: next.end };
  } else samples.push(next);
}

/** The times are read off the wall clock: an hour that autumn repeats has its tariff twice. */
export function tariffSamples(planOn: DayPlans, span: Span): TariffSample[] {
  const samples: TariffSample[] = [];
  const lastDate = dateAt(span.end - 1, HDO_ZONE);
  for (let date = dateAt(span.start, HDO_ZONE); date <= lastDate; date++) {
    const plan = planOn(date);
    if (!plan) continue;
    const ranges = rangesWithin(plan, planOn(date - 1));
    for (const part of steadyParts(date)) {
      const midnight = date * DAY - offsetAt(part.start, HDO_ZONE);
      let start = Math.max(part.start, span.start);
      const runUntil = (time: number, value: number) => {
        const end = Math.min(time, part.end, span.end);
        append(samples, { start, end, value, ...(plan.estimate && { estimate: true }) });
        start = Math.max(start, end);
      };
      for (const { from, to } of ranges) {
        runUntil(midnight + from * MINUTE, 0);
        runUntil(midnight + to * MINUTE, 1);
      }
      runUntil(part.end, 0);
    }
  }
  return samples;
}

/** Whole stretches of one tariff. A window is an estimate if any of it is. */
export function windowsOf(samples: readonly TariffSample[]): TariffSample[] {
  const windows: TariffSample[] = [];
  for (const sample of samples) {
    const last = windows.at(-1);
    if (last?.end === sample.start && last.value === sample.value) {
      windows[windows.length - 1] = { ...last, ...sample, start: last.start };
    } else windows.push(sample);
  }
  return windows;
}
