import type { PriceSlot } from "../prices/slot.ts";
import { HOUR } from "../time/span.ts";
import { type DayError, FORECAST_HOURS } from "./forecast.ts";
import { type KeptForecast, publishedRow, scaledAt } from "./kept.ts";
import { FORECAST_DAYS, hourlyMeans, isPublished, pastHours } from "./rows.ts";
import { toPrice } from "./scale.ts";
import { at, type Series, seriesOf } from "./series.ts";

const WEEK_HOURS = 168;

export interface ScoreInput {
  readonly kept: readonly KeptForecast[];
  /** As given to `forecastPrices`. */
  readonly slots: readonly PriceSlot[];
  readonly timeZone: string;
  /** Turns sorted hours of the source's prices into what the home pays. It may split them. */
  readonly toAllIn?: (slots: readonly PriceSlot[]) => readonly PriceSlot[];
}

/** How far off the kept forecasts were, for each day ahead that can be scored. */
export function scoreForecasts({ kept, slots, timeZone, toAllIn }: ScoreInput): DayError[] {
  if (kept.length === 0) return [];
  const allIn = (start: number, prices: Series) =>
    toAllIn ? hourlyMeans(toAllIn(slotsOf(start, prices)), start, prices.length) : prices;
  const past = pastHours(slots.filter(isPublished), timeZone);
  const actual = allIn(past.start, past.prices);
  const totals = Array.from({ length: FORECAST_DAYS }, () => ({
    error: 0,
    lastWeekError: 0,
    hours: 0,
    forecasts: 0,
  }));
  for (const [forecast, expected] of expectedPrices(kept, toAllIn)) {
    for (const [day, total] of totals.entries()) {
      const first = publishedRow(forecast, day, past);
      if (first === undefined) break;
      const hoursBefore = total.hours;
      for (let hour = 0; hour < 24; hour++) {
        const price = at(actual, first + hour);
        const error = Math.abs(price - at(expected, 24 * day + hour));
        const lastWeekError = Math.abs(price - at(actual, first + hour - WEEK_HOURS));
        if (!Number.isFinite(error + lastWeekError)) continue;
        total.error += error;
        total.lastWeekError += lastWeekError;
        total.hours++;
      }
      if (total.hours > hoursBefore) total.forecasts++;
    }
  }
  return totals
    .map(({ error, lastWeekError, hours, forecasts }, day) => ({
      day: day + 1,
      error: error / hours,
      lastWeekError: lastWeekError / hours,
      forecasts,
    }))
    .filter(({ forecasts }) => forecasts > 0);
}

/** A tariff that counts a year's use is slow to run, so forecasts that do not overlap share a run. */
function expectedPrices(kept: readonly KeptForecast[], toAllIn: ScoreInput["toAllIn"]) {
  const pricesOf = (forecast: KeptForecast) =>
    seriesOf(FORECAST_HOURS, (hour) => toPrice(scaledAt(forecast, hour), forecast));
  if (!toAllIn) return kept.map((forecast) => [forecast, pricesOf(forecast)] as const);
  const runs: KeptForecast[][] = [];
  for (const forecast of kept.toSorted((a, b) => a.start - b.start)) {
    const endsBefore = ({ start }: KeptForecast) => start + FORECAST_HOURS * HOUR <= forecast.start;
    const run = runs.find((others) => others.every(endsBefore));
    if (run) run.push(forecast);
    else runs.push([forecast]);
  }
  return runs.flatMap((run) => {
    const slots = toAllIn(run.flatMap((one) => slotsOf(one.start, pricesOf(one))));
    return run.map((one) => [one, hourlyMeans(slots, one.start, FORECAST_HOURS)] as const);
  });
}

function slotsOf(start: number, prices: Series): PriceSlot[] {
  return Array.from(prices, (price, row) => ({
    start: start + row * HOUR,
    end: start + (row + 1) * HOUR,
    price,
  })).filter(isPublished);
}
