import { clamp } from "../numbers.ts";
import { featuresOf, type WeatherHour } from "./features.ts";
import { fitByHour } from "./ridge.ts";
import { dayAhead, type Rows } from "./rows.ts";
import { type Scale, scaleOf, toScaled } from "./scale.ts";
import {
  at,
  decayWeights,
  groupMeans,
  known,
  meanOfKnown,
  minus,
  type Series,
  seriesOf,
} from "./series.ts";

/** The regression's part in the blend, by day ahead. Weather forecasts worsen with distance. */
const WEATHER_TRUST = [0.95, 0.9, 0.8, 0.65, 0.55, 0.45, 0.35];

export interface HourlyForecast {
  readonly scale: Scale;
  /** For each hour after the past rows. */
  readonly scaled: Series;
  readonly usesWeather: boolean;
}

/** The past on the model's scale, with weights by their half-life. */
interface History {
  readonly rows: Rows;
  readonly values: Series;
  readonly weights: Readonly<Record<"day" | "week" | "month", Series>>;
}

/** docs/forecast-model.md explains the steps. */
export function forecastHours(rows: Rows, weather?: readonly WeatherHour[]): HourlyForecast {
  const scale = scaleOf(rows.prices);
  const past = rows.prices.length;
  const values = seriesOf(past, (row) => toScaled(at(rows.prices, row), scale));
  const weights = {
    day: decayWeights(past, 1),
    week: decayWeights(past, 7),
    month: decayWeights(past, 30),
  };
  const history = { rows, values, weights };
  const seen = known(values);
  const lowest = seen.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
  const highest = seen.reduce((a, b) => Math.max(a, b), Number.NEGATIVE_INFINITY);

  const plain = fromProfile(history).map((value) => clamp(value, lowest, highest));
  const full = weather && fromWeather(history, weather);
  if (!full || known(full).length === 0) return { scale, scaled: plain, usesWeather: false };
  const scaled = plain.map((value, ahead) => {
    if (Number.isNaN(at(full, ahead))) return value;
    const trust = at(WEATHER_TRUST, dayAhead(ahead));
    return clamp(trust * at(full, ahead) + (1 - trust) * value, lowest, highest);
  });
  return { scale, scaled, usesWeather: true };
}

/** The recent shape of a day, with what Saturdays, Sundays and weekdays usually add to it. */
function fromProfile(history: History): Series {
  const { rows, values, weights } = history;
  const usual = groupMeans(values, weights.month, rows.hours);
  const hoursByKind = rows.hours.map((hour, row) => hour + 24 * at(rows.dayKinds, row));
  const offset = groupMeans(minus(values, usual), weights.month, hoursByKind, 1);
  const recent = groupMeans(minus(values, offset), weights.week, rows.hours);
  const profile = recent.map((value, row) => value + at(offset, row));
  return withCarry(history, profile, minus(values, profile));
}

function fromWeather(history: History, weather: readonly WeatherHour[]): Series | undefined {
  const { rows, values, weights } = history;
  const features = featuresOf(rows, weather);
  const fit = fitByHour({ target: values, weights: weights.month, features, hours: rows.hours });
  if (!fit) return undefined;
  const residuals = minus(values, fit);
  const bias = groupMeans(residuals, weights.week, rows.hours);
  const corrected = fit.map((value, row) => value + at(bias, row));
  return withCarry(history, corrected, residuals);
}

/** The future rows of `expected`, plus the misses of the last day and hours, which fade. */
function withCarry({ weights }: History, expected: Series, residuals: Series): Series {
  const past = residuals.length;
  const lastDay = at(groupMeans(residuals, weights.day, new Uint8Array(past)), 0);
  const lastHours = meanOfKnown(residuals.subarray(-3)) || 0;
  return expected
    .slice(past)
    .map(
      (value, ahead) =>
        value + 0.5 * 0.75 ** dayAhead(ahead) * lastDay + 0.5 * 0.5 ** (ahead / 8) * lastHours,
    );
}
