import { type ClockRange, inClockRanges, parseClockRanges } from "../../time/clock-ranges.ts";
import type { DayNumber } from "../../time/days.ts";
import { formatClock, isoDate } from "../../time/format.ts";
import { DAY, DAY_MINUTES } from "../../time/span.ts";
import { readable } from "./amounts.ts";
import type { Times } from "./form.ts";

export const WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");
const MONTHS =
  "January February March April May June July August September October November December".split(
    " ",
  );
const LEAP_YEAR = 2024;

/** Days of the week from 1, Monday, to 7, counted apart for ordinary days and holidays. */
export interface Days {
  readonly ordinary: readonly number[];
  readonly holiday: readonly number[];
}

const WORK = [1, 2, 3, 4, 5];
const WEEK = [...WORK, 6, 7];
const DAY_TYPES = new Map<string, Days>([
  ["all_days", { ordinary: WEEK, holiday: WEEK }],
  ["weekdays", { ordinary: WORK, holiday: WORK }],
  ["weekends", { ordinary: [6, 7], holiday: [6, 7] }],
  ["business_days", { ordinary: WORK, holiday: [] }],
  ["holidays", { ordinary: [], holiday: WEEK }],
]);

const itemsOf = (text: string) => text.split(",").map((item) => item.trim().toLowerCase());
const union = (lists: readonly (readonly number[])[]) =>
  [...new Set(lists.flat())].sort((a, b) => a - b);

/** `sat`, or `nov-mar`, which runs round the end of `names`. */
function parseRun(item: string, names: readonly string[]): number[] | undefined {
  const ends = item.split(/\s*[-–]\s*/).map((word) => {
    if (names === MONTHS && /^\d+$/.test(word)) return Number(word) - 1;
    return names.findIndex((name) => word.length >= 3 && name.toLowerCase().startsWith(word));
  });
  const [first = -1, last = first] = ends;
  if (ends.length > 2 || ends.some((end) => end < 0 || end >= names.length)) return undefined;
  const length = ((last - first + names.length) % names.length) + 1;
  return Array.from({ length }, (_, step) => ((first + step) % names.length) + 1);
}

/** Reads `business_days`, `mon-sat` or `weekends, holidays`. */
export function parseDays(text: string): Days | undefined {
  const parts = itemsOf(text).map((item) => {
    const run = parseRun(item, WEEKDAYS);
    return run ? { ordinary: run, holiday: run } : DAY_TYPES.get(item.replace(" ", "_"));
  });
  if (!parts.every((part) => part !== undefined)) return undefined;
  return {
    ordinary: union(parts.map((part) => part.ordinary)),
    holiday: union(parts.map((part) => part.holiday)),
  };
}

export const heedsHolidays = ({ ordinary, holiday }: Days) => String(ordinary) !== String(holiday);

/** Reads `nov-mar`, `11-3` or `jun, jul`. */
export function parseMonths(text: string): number[] | undefined {
  const runs = itemsOf(text).map((item) => parseRun(item, MONTHS));
  return runs.every((run) => run !== undefined) ? union(runs) : undefined;
}

/** Reads `2026-01-31`. */
export function parseDate(text: string): DayNumber | undefined {
  const date = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) / DAY : Number.NaN;
  return !Number.isNaN(date) && isoDate(date) === text ? date : undefined;
}

export const dateOf = (text: string): DayNumber => readable(parseDate(text), text);

/** Reads `25 dec` or `December 25`, and gives `12-25`. Digits alone could be either way round. */
export function parseDayOfYear(text: string): string | undefined {
  const [, before, word = "", after] = /^(\d\d?)?\.? ?([a-z]+) ?(\d\d?)?$/i.exec(text.trim()) ?? [];
  const [month] = parseMonths(word) ?? [];
  if (month === undefined || (before && after)) return undefined;
  const day = [month, before ?? after].map((part) => String(part).padStart(2, "0")).join("-");
  return parseDate(`${LEAP_YEAR}-${day}`) === undefined ? undefined : day;
}

/** Its first and last day, as `10-15`. */
interface Season {
  readonly first: string;
  readonly last: string;
}

/** Reads `15 oct - 14 apr`. */
export function parseSeason(text: string): Season | undefined {
  const [first, last, ...rest] = text.split(/[-–]| to /).map(parseDayOfYear);
  return first && last && rest.length === 0 ? { first, last } : undefined;
}

interface ParsedTimes {
  readonly days: Days | undefined;
  readonly hours: readonly ClockRange[] | undefined;
  readonly months: readonly number[] | undefined;
  readonly season: Season | undefined;
}

export function parseTimes({ days, hours, months, season }: Times): ParsedTimes {
  const read = <T>(text: string | undefined, parse: (text: string) => T | undefined) =>
    text === undefined ? undefined : readable(parse(text), text);
  return {
    days: read(days, parseDays),
    hours: read(hours, parseClockRanges),
    months: read(months, parseMonths),
    season: read(season, parseSeason),
  };
}

export const namesTimes = ({ days, hours, months, season }: Times): boolean =>
  (days ?? hours ?? months ?? season) !== undefined;

function holdsDate({ months, season }: ParsedTimes, day: string): boolean {
  if (months && !months.includes(Number(day.slice(0, 2)))) return false;
  if (!season) return true;
  const { first, last } = season;
  return first <= last ? first <= day && day <= last : first <= day || day <= last;
}

/** A kind of moment, and the indexes of the rules that hold in it. */
export interface Moment {
  /** `Saturday at 06:00` */
  readonly label: string;
  readonly rules: readonly number[];
}

const DAYS_OF_YEAR = Array.from({ length: 366 }, (_, step) =>
  isoDate(Date.UTC(LEAP_YEAR) / DAY + step).slice(5),
);

/** One date for each set of rules that the year's dates select. */
function distinctDates(rules: readonly ParsedTimes[]): string[] {
  const dates = new Map<string, string>();
  for (const day of DAYS_OF_YEAR) {
    const key = rules.map((rule) => holdsDate(rule, day)).join();
    if (!dates.has(key)) dates.set(key, day);
  }
  return [...dates.values()];
}

/** Every kind of moment that the rules can tell apart. */
export function* momentsOf(times: readonly Times[]): Generator<Moment> {
  const rules = times.map(parseTimes);
  const edges = rules.flatMap(({ hours = [] }) => hours.flatMap(({ from, to }) => [from, to]));
  const clocks = union([[0], edges]).filter((minutes) => minutes < DAY_MINUTES);
  const seasonal = rules.some(({ months, season }) => months ?? season);
  const seen = new Set<string>();
  const indexed = rules.map((rule, index) => ({ ...rule, index }));
  for (const date of seasonal ? distinctDates(rules) : ["01-01"]) {
    const [month = 1, day] = date.split("-").map(Number);
    const onDate = seasonal ? ` on ${day} ${MONTHS[month - 1]}` : "";
    for (const kind of ["ordinary", "holiday"] as const) {
      for (const weekday of WEEK) {
        const today = indexed.filter(
          (rule) => holdsDate(rule, date) && (rule.days?.[kind].includes(weekday) ?? true),
        );
        const key = today.map(({ index }) => index).join();
        if (seen.has(key)) continue;
        seen.add(key);
        const name = `${kind === "holiday" ? "holiday " : ""}${WEEKDAYS[weekday - 1]}`;
        for (const minutes of clocks) {
          const now = today.filter(({ hours }) => !hours || inClockRanges(hours, minutes));
          const label = `a ${name}${onDate} at ${formatClock(minutes)}`;
          yield { label, rules: now.map(({ index }) => index) };
        }
      }
    }
  }
}
