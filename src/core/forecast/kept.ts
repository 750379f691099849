import type { DayNumber } from "../time/days.ts";
import { HOUR } from "../time/span.ts";
import { FORECAST_HOURS } from "./forecast.ts";
import type { HourlyForecast } from "./model.ts";
import type { HourlyPrices } from "./rows.ts";
import type { Scale } from "./scale.ts";
import { at } from "./series.ts";

export const KEPT_DAYS = 90;
const STEPS_PER_UNIT = 1000;

/** A past forecast, kept to be compared with the prices that followed. Under 1 KB as JSON. */
export interface KeptForecast extends Scale {
  /** The local date on which it was made. */
  readonly day: DayNumber;
  /** Of its first hour. */
  readonly start: number;
  /** Each hour on the model's scale, in whole thousandths. */
  readonly values: readonly number[];
}

export function toKept(forecast: HourlyForecast, day: DayNumber, start: number): KeptForecast {
  const values = Array.from(
    forecast.scaled.subarray(0, FORECAST_HOURS),
    // JSON has no -0.
    (value) => Math.round(value * STEPS_PER_UNIT) + 0,
  );
  return { day, start, ...forecast.scale, values };
}

/** Adds `latest` in place of an earlier forecast of its day, and drops those that are too old. */
export function keepForecast(kept: readonly KeptForecast[], latest: KeptForecast): KeptForecast[] {
  const others = kept.filter(({ day }) => day !== latest.day && day > latest.day - KEPT_DAYS);
  return [...others, latest];
}

export function scaledAt(kept: KeptForecast, ahead: number): number {
  return at(kept.values, ahead) / STEPS_PER_UNIT;
}

/** The row of `past` at which a forecast's day (0 to 6) begins, once all of that day has passed. */
export function publishedRow(kept: KeptForecast, day: number, past: HourlyPrices) {
  const row = (kept.start - past.start) / HOUR + 24 * day;
  return Number.isInteger(row) && row + 24 <= past.prices.length ? row : undefined;
}
