import { round } from "../../core/numbers.ts";
import { type PriceDisplay, showPrice } from "../../core/prices/display.ts";
import { levelName, ratingName } from "../../core/prices/slot.ts";
import { isoTime } from "../../core/time/format.ts";
import { ActionError } from "../action.ts";
import type { ChartArguments } from "./parameters.ts";
import type { Point } from "./points.ts";

const MAX_NAME_LENGTH = 50;
const EXTRAS = ["level", "rating_level", "average", "energy", "tax"] as const;
const COLUMNS = ["start_time", "end_time", "price", ...EXTRAS] as const;
/** They cannot be renamed. */
const FORECAST_COLUMNS = ["forecast", "price_low", "price_high"] as const;
type ForecastColumn = (typeof FORECAST_COLUMNS)[number];
type Column = (typeof COLUMNS)[number] | ForecastColumn;

const isOfForecast = (column: Column): column is ForecastColumn =>
  FORECAST_COLUMNS.some((name) => name === column);
const nameOf = (column: Column, args: ChartArguments) =>
  isOfForecast(column) ? column : args[`${column}_field`];
const forecastColumns = (args: ChartArguments) => (args.include_forecast ? FORECAST_COLUMNS : []);

function refuseBadNames(columns: readonly Column[], args: ChartArguments): void {
  for (const column of columns) {
    const name = nameOf(column, args);
    if (name.length > MAX_NAME_LENGTH) {
      const message = `${column}_field must be at most ${MAX_NAME_LENGTH} characters`;
      throw new ActionError("invalid_field_name", message);
    }
    const twin = columns.find((other) => other !== column && nameOf(other, args) === name);
    if (twin) {
      const message = isOfForecast(twin)
        ? `${column}_field cannot be "${name}" when include_forecast is on`
        : `${column}_field and ${twin}_field must differ, but both are "${name}"`;
      throw new ActionError("invalid_field_name", message);
    }
  }
}

function columnsNamed(text: string, args: ChartArguments): Column[] {
  const parts = text.match(/\{[^{}]*\}|[^\s,]+/g) ?? [text];
  const offered = [...COLUMNS, ...forecastColumns(args)];
  const columns = parts.map((part) => {
    const name = /^\{(.*)\}$/.exec(part)?.[1]?.trim();
    const column = offered.find((candidate) => nameOf(candidate, args) === name);
    if (column) return column;
    const names = offered.map((known) => `{${nameOf(known, args)}}`).join(", ");
    const message = `array_fields holds "${part}", but may only list ${names}`;
    throw new ActionError("invalid_array_fields", message);
  });
  if (!args.include_forecast || columns.includes("forecast")) return columns;
  const message = "array_fields must list {forecast} when include_forecast is on";
  throw new ActionError("invalid_array_fields", message);
}

function columnsOf(args: ChartArguments): Column[] {
  if (args.output_format === "array_of_arrays") {
    return args.array_fields
      ? columnsNamed(args.array_fields, args)
      : ["start_time", "price", ...forecastColumns(args)];
  }
  const times: Column[] = args.period_filter ? ["start_time", "end_time"] : ["start_time"];
  const extras = EXTRAS.filter((extra) => args[`include_${extra}`]);
  const columns: Column[] = [...times, "price", ...extras, ...forecastColumns(args)];
  refuseBadNames(columns, args);
  return columns;
}

/** Turns a point into an object or an array, as asked. */
export function formatter(args: ChartArguments, display: PriceDisplay, zone: string) {
  const columns = columnsOf(args);
  const time = (at: number | null = null) => (at === null ? null : isoTime(at, zone));
  const money = (amount?: number | null) =>
    round(showPrice(amount, display), args.round_decimals ?? display.decimals);
  const cells: Record<Column, (point: Point) => unknown> = {
    start_time: (point) => time(point.time),
    end_time: ({ step }) => time(step?.end),
    price: ({ price }) => money(price),
    level: ({ step }) => (step && step.level !== null ? levelName(step.level).toUpperCase() : null),
    rating_level: ({ step }) =>
      step && step.rating !== null ? ratingName(step.rating).toUpperCase() : null,
    average: ({ step }) => money(step?.average),
    energy: ({ step }) => money(step?.energy),
    tax: ({ step }) => money(step?.tax),
    forecast: ({ step }) => (step ? step.band !== undefined : null),
    price_low: ({ step }) => money(step?.band?.low),
    price_high: ({ step }) => money(step?.band?.high),
  };
  const named = columns.map((column) => ({ name: nameOf(column, args), read: cells[column] }));
  return (point: Point) => {
    if (args.output_format === "array_of_arrays") return named.map(({ read }) => read(point));
    const row: Record<string, unknown> = {};
    for (const { name, read } of named) row[name] = read(point);
    return row;
  };
}
