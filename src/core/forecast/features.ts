import { floorTo, HOUR } from "../time/span.ts";
import { type Rows, SATURDAY, SUNDAY } from "./rows.ts";
import { at, rollingMean, type Series, seriesOf } from "./series.ts";

/** The weather of a price zone in one hour. What is missing or null is unknown. */
export interface WeatherHour {
  /** A whole hour of UTC. */
  readonly start: number;
  /** Any measure of wind power; its unit does not matter. */
  readonly wind?: number | null;
  readonly sun?: number | null;
  readonly temp?: number | null;
}

/** What the regression knows about each row. */
export function featuresOf(rows: Rows, weather: readonly WeatherHour[]): Series[] {
  const count = rows.hours.length;
  const start = floorTo(rows.start, HOUR);
  const column = (name: "wind" | "sun" | "temp") => {
    const series = new Float64Array(count).fill(Number.NaN);
    for (const hour of weather) {
      const row = Math.floor((hour.start - start) / HOUR);
      const value = hour[name] ?? Number.NaN;
      if (row >= 0 && row < count && Number.isFinite(value)) series[row] = value;
    }
    return series;
  };
  const isDay = (kind: number) => seriesOf(count, (row) => Number(at(rows.dayKinds, row) === kind));
  const wind = column("wind");
  const sun = column("sun");
  return [
    wind,
    rollingMean(wind, 12, 12),
    rollingMean(wind, 48, 0),
    sun,
    rollingMean(sun, 12, 11),
    rollingMean(column("temp"), 23, 0),
    isDay(SATURDAY),
    isDay(SUNDAY),
  ];
}
