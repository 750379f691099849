import type { PriceSlot } from "../prices/slot.ts";
import { weekdayOf } from "../time/days.ts";
import { DAY, floorTo, HOUR, lengthOf, overlapping } from "../time/span.ts";
import { offsetAt } from "../time/zone.ts";
import { FORECAST_HOURS } from "./forecast.ts";
import { at, type Series } from "./series.ts";

/** The most history that a forecast reads: 120 days. */
export const HISTORY_HOURS = 2880;
export const FORECAST_DAYS = FORECAST_HOURS / 24;

export const SATURDAY = 1;
export const SUNDAY = 2;

/** Prices of consecutive elapsed hours. */
export interface HourlyPrices {
  readonly start: number;
  readonly prices: Series;
}

/** The past hours, which have `prices`, followed by the hours to forecast. */
export interface Rows extends HourlyPrices {
  /** The end of the published prices. */
  readonly cut: number;
  /** On the local clock, for every row. */
  readonly hours: Uint8Array;
  /** `SATURDAY`, `SUNDAY`, or 0 for a weekday. */
  readonly dayKinds: Uint8Array;
}

/** 0 to 6, for the hours after the past rows. */
export function dayAhead(hoursAhead: number): number {
  return Math.min(Math.floor(hoursAhead / 24), FORECAST_DAYS - 1);
}

export function endOf({ start, prices }: HourlyPrices): number {
  return start + prices.length * HOUR;
}

/** The mean price of each hour from `start`, over the part of it that the slots cover. */
export function hourlyMeans(slots: readonly PriceSlot[], start: number, hours: number): Series {
  const totals = new Float64Array(hours);
  const shares = new Float64Array(hours);
  for (const slot of overlapping(slots, { start, end: start + hours * HOUR })) {
    const from = Math.max(0, (slot.start - start) / HOUR);
    const to = Math.min(hours, (slot.end - start) / HOUR);
    for (let row = Math.floor(from); row < to; row++) {
      const share = Math.min(to, row + 1) - Math.max(from, row);
      totals[row] = at(totals, row) + slot.price * share;
      shares[row] = at(shares, row) + share;
    }
  }
  return totals.map((total, row) => total / at(shares, row));
}

/** The past rows of sorted, published slots. */
export function pastHours(published: readonly PriceSlot[], timeZone: string): HourlyPrices {
  const last = published.at(-1);
  if (!last) return { start: 0, prices: new Float64Array(0) };
  // Rows keep to whole hours when prices end in the middle of one.
  const offset = offsetAt(last.end, timeZone);
  const end = lengthOf(last) < HOUR ? floorTo(last.end + offset, HOUR) - offset : last.end;
  const oldest = end - HISTORY_HOURS * HOUR;
  const first = Math.max(oldest, published.find((slot) => slot.end > oldest)?.start ?? end);
  const hours = Math.max(0, Math.ceil((end - first) / HOUR));
  const start = end - hours * HOUR;
  return { start, prices: hourlyMeans(published, start, hours) };
}

export function buildRows(past: HourlyPrices, cut: number, timeZone: string): Rows {
  const count = Math.ceil((cut - past.start) / HOUR) + FORECAST_HOURS;
  const hours = new Uint8Array(count);
  const dayKinds = new Uint8Array(count);
  for (let row = 0; row < count; row++) {
    const time = past.start + row * HOUR;
    const wallClock = time + offsetAt(time, timeZone);
    const date = Math.floor(wallClock / DAY);
    hours[row] = Math.floor((wallClock - date * DAY) / HOUR);
    dayKinds[row] = Math.max(0, weekdayOf(date) - 5);
  }
  return { ...past, cut, hours, dayKinds };
}

export function isPublished(slot: PriceSlot): boolean {
  return !slot.estimate && Number.isFinite(slot.price);
}
