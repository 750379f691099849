import type { PriceSlot } from "../prices/slot.ts";
import { dateAt } from "../time/days.ts";
import { coverage, DAY, HOUR, hullOf } from "../time/span.ts";
import { type DayBand, measureBand } from "./band.ts";
import type { WeatherHour } from "./features.ts";
import { FORECAST_HOURS, type ForecastSlot, type NoForecastReason } from "./forecast.ts";
import { type KeptForecast, toKept } from "./kept.ts";
import { forecastHours, type HourlyForecast } from "./model.ts";
import { buildRows, dayAhead, endOf, isPublished, pastHours, type Rows } from "./rows.ts";
import { toPrice } from "./scale.ts";
import { at } from "./series.ts";
import { type HourShape, hourShapeOf } from "./within-hour.ts";

export const MIN_HISTORY_MS = 14 * DAY;
export const MAX_CUT_AGE_MS = 2 * DAY;
export const MAX_WEATHER_AGE_MS = 48 * HOUR;

export interface ForecastInput {
  /** Sorted, as the source stores them. Estimates are left out of the history. */
  readonly slots: readonly PriceSlot[];
  readonly timeZone: string;
  readonly now: number;
  /** Past and coming hours, and when the coming ones were last fetched. */
  readonly weather?: { readonly hours: readonly WeatherHour[]; readonly fetchedAt: number };
  /** Earlier forecasts of the same series, which give the band. */
  readonly kept?: readonly KeptForecast[];
}

/** In the source's prices, before any tariff. */
export interface SourceForecast {
  /** The 168 hours after the last published price, also where a supplier has estimates. */
  readonly slots: readonly ForecastSlot[];
  readonly usesWeather: boolean;
  readonly isBandProvisional: boolean;
  /** For `keepForecast`. */
  readonly record: KeptForecast;
}

export interface NoForecast {
  readonly reason: Exclude<NoForecastReason, "not_dynamic">;
}

export function forecastPrices(input: ForecastInput): SourceForecast | NoForecast {
  const { timeZone, now, weather, kept = [] } = input;
  const published = input.slots.filter(isPublished);
  const cut = hullOf(published).end;
  const past = pastHours(published, timeZone);
  if (coverage(published, { start: past.start, end: cut }) < MIN_HISTORY_MS) {
    return { reason: "short_history" };
  }
  if (now - cut > MAX_CUT_AGE_MS) return { reason: "stale_prices" };

  const rows = buildRows(past, cut, timeZone);
  const isFresh = weather !== undefined && now - weather.fetchedAt <= MAX_WEATHER_AGE_MS;
  const hourly = forecastHours(rows, isFresh ? weather.hours : undefined);
  const band = measureBand(kept, past);
  const slots = slotsOf(rows, hourly, band, hourShapeOf(published, rows, timeZone));
  if (!slots.every(({ price, low, high }) => Number.isFinite(price + low + high))) {
    return { reason: "not_finite" };
  }
  return {
    slots,
    usesWeather: hourly.usesWeather,
    isBandProvisional: band.some((day) => day.isProvisional),
    record: toKept(hourly, dateAt(now, timeZone), endOf(past)),
  };
}

function slotsOf(
  rows: Rows,
  { scaled, scale }: HourlyForecast,
  band: readonly DayBand[],
  { slotLength, differenceAt }: HourShape,
): ForecastSlot[] {
  return Array.from({ length: (FORECAST_HOURS * HOUR) / slotLength }, (_, index) => {
    const start = rows.cut + index * slotLength;
    const ahead = Math.floor((start - endOf(rows)) / HOUR);
    const edges = band[dayAhead(ahead)];
    const difference = differenceAt(start);
    const priceAt = (shift = Number.NaN) => toPrice(at(scaled, ahead) + shift, scale) + difference;
    return {
      start,
      end: start + slotLength,
      price: priceAt(0),
      low: priceAt(edges?.low),
      high: priceAt(edges?.high),
    };
  });
}
