import { formatClock, parseClock } from "./format.ts";

/** Monday first: English, German, Dutch, Norwegian and Swedish. */
const WEEKDAY_NAMES = [
  "monday montag maandag mandag måndag",
  "tuesday dienstag dinsdag tirsdag tisdag",
  "wednesday weds mittwoch woensdag onsdag",
  "thursday donnerstag donderdag torsdag",
  "friday freitag vrijdag fredag",
  "saturday samstag sonnabend zaterdag lørdag lördag",
  "sunday sonntag zondag søndag söndag",
].map((names) => names.split(" "));

/** A time of day, on one day of the week or else on every day. */
export interface WeekTime {
  readonly minutes: number;
  /** 1 is Monday. */
  readonly weekday?: number;
}

/** A name or its first letters. Where they fit two days, the later wins: "so" is Sonntag, not Sonnabend. */
function parseWeekday(word: string): number | undefined {
  if (word.length < 2) return undefined;
  const index = WEEKDAY_NAMES.findLastIndex((names) => names.some((name) => name.startsWith(word)));
  return index < 0 ? undefined : index + 1;
}

/** Reads `07:00`, `fri 07:00`, `Friday at 7:00` or `07:00 Fri`. */
export function parseWeekTime(text: string): WeekTime | undefined {
  const typed = text.trim().toLowerCase();
  const dayFirst = /^(?<day>\p{L}+)[.,\s]*(?:at\s+)?(?<clock>[\d:]+)$/u.exec(typed);
  const dayLast = /^(?<clock>[\d:]+)[,\s]+(?:on\s+)?(?<day>\p{L}+)\.?$/u.exec(typed);
  const { day, clock = typed } = (dayFirst ?? dayLast)?.groups ?? {};
  const minutes = parseClock(clock);
  if (minutes === undefined) return undefined;
  if (day === undefined) return { minutes };
  const weekday = parseWeekday(day);
  return weekday === undefined ? undefined : { minutes, weekday };
}

/** `07:00` or `fri 07:00` */
export function formatWeekTime({ minutes, weekday }: WeekTime): string {
  const day = weekday && WEEKDAY_NAMES[weekday - 1]?.[0]?.slice(0, 3);
  return day ? `${day} ${formatClock(minutes)}` : formatClock(minutes);
}
