import { type DayNumber, weekdayOf } from "../../time/days.ts";
import { isoDate } from "../../time/format.ts";
import { DAY } from "../../time/span.ts";
import type { TimeCondition } from "../algebra.ts";
import { easterSunday, FRIDAY, firstFrom, HOLIDAY_IDS, isHoliday } from "../holidays.ts";
import { readable } from "./amounts.ts";
import { parseDate, parseDayOfYear } from "./times.ts";

/** Holidays that move are listed for these years. */
const YEARS = Array.from({ length: 61 }, (_, step) => 2010 + step);
const MONDAY = 1;
const SATURDAY = 6;
const SUNDAY = 7;

interface Country {
  /** Month and day. */
  readonly fixed: string;
  /** Days after Easter Sunday. */
  readonly easter: readonly number[];
  readonly moving?: (on: (day: string) => DayNumber) => DayNumber[];
}

const workdayFrom = (date: DayNumber) =>
  weekdayOf(date) < SATURDAY ? date : firstFrom(MONDAY, date);

const COUNTRIES: Readonly<Record<string, Country>> = {
  AT: { fixed: "01-01 01-06 05-01 08-15 10-26 11-01 12-08 12-25 12-26", easter: [1, 39, 50, 60] },
  BE: { fixed: "01-01 05-01 07-21 08-15 11-01 11-11 12-25", easter: [1, 39, 50] },
  CZ: {
    fixed: "01-01 05-01 05-08 07-05 07-06 09-28 10-28 11-17 12-24 12-25 12-26",
    easter: [-2, 1],
  },
  DE: { fixed: "01-01 05-01 10-03 12-25 12-26", easter: [-2, 1, 39, 50] },
  DK: { fixed: "01-01 12-25 12-26", easter: [-3, -2, 0, 1, 39, 49, 50] },
  FI: {
    fixed: "01-01 01-06 05-01 12-06 12-25 12-26",
    easter: [-2, 0, 1, 39, 49],
    moving: (on) => ["06-20", "10-31"].map((day) => firstFrom(SATURDAY, on(day))),
  },
  GB: {
    fixed: "01-01 12-25 12-26",
    easter: [-2, 1],
    moving: (on) => [
      ...["05-01", "05-25", "08-25"].map((day) => firstFrom(MONDAY, on(day))),
      workdayFrom(on("01-01")),
      workdayFrom(on("12-25")),
      workdayFrom(workdayFrom(on("12-25")) + 1),
    ],
  },
  IE: {
    fixed: "01-01 03-17 12-25 12-26",
    easter: [1],
    moving: (on) => [
      ...["05-01", "06-01", "08-01", "10-25"].map((day) => firstFrom(MONDAY, on(day))),
      // St Brigid's Day stays on 1 February when that is a Friday.
      weekdayOf(on("02-01")) === FRIDAY ? on("02-01") : firstFrom(MONDAY, on("02-01")),
    ],
  },
  NL: {
    fixed: "01-01 12-25 12-26",
    easter: [0, 1, 39, 49, 50],
    moving: (on) => [on(weekdayOf(on("04-27")) === SUNDAY ? "04-26" : "04-27")],
  },
  NO: { fixed: "01-01 05-01 05-17 12-25 12-26", easter: [-3, -2, 0, 1, 39, 49, 50] },
  SE: {
    fixed: "01-01 01-06 05-01 06-06 12-25 12-26",
    easter: [-2, 0, 1, 39, 49],
    moving: (on) => ["06-20", "10-31"].map((day) => firstFrom(SATURDAY, on(day))),
  },
};

export const HOLIDAY_COUNTRIES = Object.keys(COUNTRIES);

function datesIn({ fixed, easter, moving }: Country): string[] {
  const dates = YEARS.flatMap((year) => {
    const on = (day: string) => Date.parse(`${year}-${day}`) / DAY;
    const sunday = easterSunday(year);
    return [...easter.map((days) => sunday + days), ...(moving?.(on) ?? [])];
  });
  return [...fixed.split(" "), ...dates.map(isoDate)];
}

interface Holidays {
  readonly countries: readonly Country[];
  readonly dates: readonly string[];
  readonly ids: readonly string[];
}

/** Reads `SE, 24 dec, 2026-06-05, se/midsommarafton`. */
export function parseHolidays(text: string): Holidays | undefined {
  const countries = new Set<Country>();
  const dates: string[] = [];
  const ids: string[] = [];
  for (const item of text.split(",").map((part) => part.trim())) {
    const country = COUNTRIES[item.toUpperCase()];
    const date = parseDate(item) === undefined ? parseDayOfYear(item) : item;
    if (country) countries.add(country);
    else if (date) dates.push(date);
    else if (HOLIDAY_IDS.includes(item)) ids.push(item);
    else return undefined;
  }
  return { countries: [...countries], dates, ids };
}

/** Whether `date` is one of the holidays that the text names. */
export function isAmongHolidays(text: string, date: number): boolean {
  const { countries, dates, ids } = readable(parseHolidays(text), text);
  const day = isoDate(date);
  const isListed = [...countries.flatMap(datesIn), ...dates].some((entry) => day.endsWith(entry));
  return isListed || isHoliday(ids, date);
}

/** True on the holidays that the text names. */
export function onHolidays(text: string): TimeCondition {
  const { countries, dates, ids } = readable(parseHolidays(text), text);
  const lists = [...countries.map(datesIn), [...dates]].filter((list) => list.length > 0);
  const conditions: TimeCondition[] = lists.map((list) => ({ type: "dates", dates: list }));
  if (ids.length > 0) {
    conditions.push({ type: "not", condition: { type: "exclude_holidays", holidays: [...ids] } });
  }
  return { type: "or", conditions };
}
