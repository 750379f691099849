import { median } from "../../src/core/numbers.ts";
import {
  FORECAST_TARGETS,
  judgeForecasts,
  modelForecasts,
  NAIVE_FORECASTS,
  naiveForecasts,
} from "../support/forecast-backtest.ts";
import { FORECAST_SETS, readForecastSet } from "../support/forecast-sets.ts";
import type { Figure } from "./benchmark.ts";

const errorBounds = (error) => error && { target: error * 1.01, atLeast: error * 0.99 };
const shareBounds = (share) => share && { target: share + 1, atLeast: share - 1 };

export function forecastBenchmark(): Figure[] {
  if (!process.env.WATTWHEN_RECORDINGS) {
    console.log("  Not measured: set WATTWHEN_RECORDINGS to the folder of recordings.");
    return [];
  }
  return Object.keys(FORECAST_SETS).flatMap((name) =>
    figuresOf(name).map((figure) => ({ ...figure, name: `${name}: ${figure.name}` })),
  );
}

function figuresOf(name): Figure[] {
  const set = readForecastSet(name);
  const { unit } = set;
  const targets = FORECAST_TARGETS[name];
  const judge = (forecasts) => judgeForecasts(set, forecasts);
  const forecasts = modelForecasts(set, "simulated");
  const times = forecasts.map(({ ms }) => ms);
  const model = judge(forecasts);
  const plain = judge(modelForecasts(set, "none"));
  const naive = Object.fromEntries(
    Object.entries(NAIVE_FORECASTS).map(([key, rule]) => [key, judge(naiveForecasts(set, rule))]),
  );
  const summary = (label, { error, share }, target = {}) => [
    { name: `${label}, MAE days 1-5`, value: error, unit, ...errorBounds(target.error) },
    { name: `${label}, share`, value: share, unit: "%", ...shareBounds(target.share) },
  ];
  const byDay = (label, values, more) =>
    values.map((value, day) => ({ name: `${label} day ${day + 1}`, value, ...more(day) }));
  const band = () => ({ unit: "%", target: 85, atLeast: 75 });
  return [
    { name: "forecasts scored", value: model.forecasts, unit: "" },
    ...summary("simulated weather", model, targets.simulated),
    ...summary("without weather", plain, targets.none),
    ...summary("true weather (hindsight)", judge(modelForecasts(set, "true"))),
    ...Object.entries(naive).flatMap(([label, result]) => summary(label, result)),
    ...byDay("simulated weather, MAE", model.errors, (day) => ({
      unit,
      ...errorBounds(targets.byDay[day]),
    })),
    ...byDay("without weather, MAE", plain.errors, (day) => ({
      unit,
      baseline: { name: "same hour last week", value: naive["same hour last week"].errors[day] },
    })),
    ...byDay("simulated weather, band covers", model.coverage, band),
    ...byDay("without weather, band covers", plain.coverage, band),
    { name: "paid, cheapest published hours", value: model.paid.published, unit },
    { name: "paid, waiting by the forecast", value: model.paid.waiting, unit },
    { name: "paid, perfect foresight", value: model.paid.perfect, unit },
    { name: "charges that waiting made dearer", value: model.dearerPercent, unit: "%" },
    { name: "one forecast, median", value: median(times), unit: "ms", target: 100 },
    { name: "one forecast, first", value: times[0], unit: "ms", target: 100 },
    { name: "one forecast, slowest", value: Math.max(...times), unit: "ms", target: 100 },
  ];
}
