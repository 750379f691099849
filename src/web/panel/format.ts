import type { PriceDisplay } from "../../core/prices/display.ts";
import { DAY, HOUR, MINUTE, type Span } from "../../core/time/span.ts";
import { locale, t } from "./texts.ts";

const NO_MINUS_ZERO = "negative";
const A_MONDAY = Date.UTC(2024, 0, 1);

const formats = new Map<string, Intl.DateTimeFormat>();

function formatTime(
  time: number,
  timeZone: string,
  options: Intl.DateTimeFormatOptions,
  tag = locale(),
): string {
  const key = JSON.stringify([tag, timeZone, options]);
  const format = formats.get(key) ?? new Intl.DateTimeFormat(tag, { ...options, timeZone });
  formats.set(key, format);
  return format.format(time);
}

/** `17:15`, in the home's zone wherever the browser is. */
export function clock(time: number, zone: string): string {
  return formatTime(time, zone, { hour: "2-digit", minute: "2-digit", hourCycle: "h23" }, "en-GB");
}

export function clockRange({ start, end }: Span, zone: string): string {
  return `${clock(start, zone)}–${clock(end, zone)}`;
}

/** `2026-01-31` */
export function isoDay(time: number, zone: string): string {
  return formatTime(time, zone, { dateStyle: "short" }, "sv-SE");
}

/** `31 Jan 2026` */
export function fullDate(time: number, zone: string): string {
  return formatTime(time, zone, { dateStyle: "medium" });
}

/** Of a date that is local already, such as `2026-01-31`. */
export function dateLabel(
  date: string,
  style: Intl.DateTimeFormatOptions = { dateStyle: "medium" },
): string {
  return formatTime(Date.parse(date), "UTC", style);
}

/** `Jan 2026`, of `2026-01`. */
export function monthName(month: string, length: "short" | "long" = "short"): string {
  return dateLabel(month, { month: length, year: "numeric" });
}

/** Monday is 0. */
export function weekdayName(index: number, length: "short" | "long"): string {
  return formatTime(A_MONDAY + index * DAY, "UTC", { weekday: length });
}

/** "Today", "Tomorrow" or "Sat 31 Jan". */
export function dayName(time: number, now: number, zone: string): string {
  const ahead = (Date.parse(isoDay(time, zone)) - Date.parse(isoDay(now, zone))) / DAY;
  const near = ["yesterday", "today", "tomorrow"][ahead + 1];
  if (near) return t(`panel.days.${near}`);
  return formatTime(time, zone, { weekday: "short", day: "numeric", month: "short" });
}

/** "Today · Tomorrow", of a span of one or two days. */
export function dayNames({ start, end }: Span, now: number, zone: string): string {
  return [...new Set([start, end - 1].map((time) => dayName(time, now, zone)))].join(" · ");
}

export function dayAndClock(time: number, now: number, zone: string): string {
  return `${dayName(time, now, zone)} ${clock(time, zone)}`;
}

/** `2 h 15 min` */
export function duration(milliseconds: number): string {
  const rounded = Math.round(milliseconds / MINUTE) * MINUTE;
  const [hours, minutes] = [Math.floor(rounded / HOUR), (rounded % HOUR) / MINUTE];
  const parts = [
    hours > 0 && t("panel.hours", { hours }),
    (minutes > 0 || hours === 0) && t("panel.minutes", { minutes }),
  ];
  return parts.filter(Boolean).join(" ");
}

/** `1 day`, `2.5 days` */
export function dayCount(count: number, decimals = 0): string {
  const days = number(count, decimals, 0);
  return days === "1" ? t("panel.one_day") : t("panel.day_count", { days });
}

export function number(value: number, decimals = 0, least = decimals): string {
  return value.toLocaleString(locale(), {
    minimumFractionDigits: least,
    maximumFractionDigits: decimals,
    signDisplay: NO_MINUS_ZERO,
  });
}

export function percent(value: number): string {
  return `${number(value)}\u00a0%`;
}

/** Of a price that is in the display unit already. */
export function price(value: number, { decimals, unit }: PriceDisplay): string {
  return `${number(value, decimals, 2)}\u00a0${unit}`;
}

/** Of an amount in the major unit. */
export function money(amount: number, currency: string): string {
  return amount.toLocaleString(locale(), {
    style: "currency",
    currency,
    signDisplay: NO_MINUS_ZERO,
  });
}
