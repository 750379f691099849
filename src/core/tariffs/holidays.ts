import { type DayNumber, weekdayOf } from "../time/days.ts";
import { DAY } from "../time/span.ts";

type Rule = (year: number) => DayNumber;

export const FRIDAY = 5;

/** The first day, from `date` on, that falls on the weekday. */
export const firstFrom = (weekday: number, date: DayNumber): DayNumber =>
  date + ((weekday - weekdayOf(date) + 7) % 7);

const fixed =
  (month: number, day: number): Rule =>
  (year) =>
    Date.UTC(year, month - 1, day) / DAY;

/** Gauss's rule for the Gregorian calendar. */
export function easterSunday(year: number): DayNumber {
  const century = Math.floor(year / 100);
  const skippedLeapDays = Math.floor((3 * century + 3) / 4);
  const moonShift = 15 + skippedLeapDays - Math.floor((8 * century + 13) / 25);
  const cycleYear = year % 19;
  const seed = (19 * cycleYear + moonShift) % 30;
  const correction = Math.floor((seed + Math.floor(cycleYear / 11)) / 29);
  const fullMoon = fixed(3, 21 + seed - correction)(year);
  return fullMoon + 7 - (weekdayOf(fullMoon) % 7);
}

const easter =
  (days: number): Rule =>
  (year) =>
    easterSunday(year) + days;

const fridayFrom =
  (month: number, day: number): Rule =>
  (year) =>
    firstFrom(FRIDAY, fixed(month, day)(year));

const RULES: Readonly<Record<string, Rule>> = {
  "se/nyarsdagen": fixed(1, 1),
  "se/trettondagsafton": fixed(1, 5),
  "se/trettondedag_jul": fixed(1, 6),
  "se/skartorsdagen": easter(-3),
  "se/langfredagen": easter(-2),
  "se/paskafton": easter(-1),
  "se/paskdagen": easter(0),
  "se/annandag_pask": easter(1),
  "se/forsta_maj": fixed(5, 1),
  "se/kristi_himmelsfard": easter(39),
  "se/pingstafton": easter(48),
  "se/nationaldagen": fixed(6, 6),
  "se/midsommarafton": fridayFrom(6, 19),
  "se/allhelgonaafton": fridayFrom(10, 30),
  "se/julafton": fixed(12, 24),
  "se/juldagen": fixed(12, 25),
  "se/annandag_jul": fixed(12, 26),
  "se/nyarsafton": fixed(12, 31),
  "no/forste_nyttarsdag": fixed(1, 1),
  "no/skjartorsdag": easter(-3),
  "no/langfredag": easter(-2),
  "no/forste_paskedag": easter(0),
  "no/andre_paskedag": easter(1),
  "no/arbeidernes_dag": fixed(5, 1),
  "no/grunnlovsdag": fixed(5, 17),
  "no/kristi_himmelfartsdag": easter(39),
  "no/forste_pinsedag": easter(49),
  "no/andre_pinsedag": easter(50),
  "no/forste_juledag": fixed(12, 25),
  "no/andre_juledag": fixed(12, 26),
};

export const HOLIDAY_IDS = Object.keys(RULES);

export function isHoliday(ids: readonly string[], date: DayNumber): boolean {
  const year = new Date(date * DAY).getUTCFullYear();
  return ids.some((id) => RULES[id]?.(year) === date);
}
