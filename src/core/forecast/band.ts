import { type KeptForecast, publishedRow, scaledAt } from "./kept.ts";
import type { HourlyPrices } from "./rows.ts";
import { isFlat, toScaled } from "./scale.ts";
import { at, quantile } from "./series.ts";

const MIN_SCORED_FORECASTS = 21;
/** By day ahead, on the model's scale. */
const PROVISIONAL_WIDTHS = [0.55, 0.6, 0.7, 0.75, 0.8, 0.8, 0.85];

/** What to add to a scaled forecast to get the edges that hold four of five prices. */
export interface DayBand {
  readonly low: number;
  readonly high: number;
  readonly isProvisional: boolean;
}

/** One for each day ahead, from the errors of the kept forecasts. */
export function measureBand(kept: readonly KeptForecast[], past: HourlyPrices): DayBand[] {
  // On the scale of flat prices any later move is a huge error, which would blow up the band.
  const usable = kept.filter((forecast) => !isFlat(forecast));
  const errors = new Float64Array(usable.length * 24);
  return PROVISIONAL_WIDTHS.map((width, day) => {
    let count = 0;
    let forecasts = 0;
    for (const forecast of usable) {
      const first = publishedRow(forecast, day, past);
      if (first === undefined) continue;
      const countBefore = count;
      for (let hour = 0; hour < 24; hour++) {
        const actual = toScaled(at(past.prices, first + hour), forecast);
        const error = actual - scaledAt(forecast, 24 * day + hour);
        if (Number.isFinite(error)) errors[count++] = error;
      }
      if (count > countBefore) forecasts++;
    }
    if (forecasts < MIN_SCORED_FORECASTS) return { low: -width, high: width, isProvisional: true };
    const sorted = errors.subarray(0, count).sort();
    return {
      low: Math.min(0, quantile(sorted, 0.1)),
      high: Math.max(0, quantile(sorted, 0.9)),
      isProvisional: false,
    };
  });
}
