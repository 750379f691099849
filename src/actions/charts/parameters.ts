import { LEVEL_NAMES, RATING_NAMES } from "../../core/prices/slot.ts";
import { ActionError } from "../action.ts";
import {
  type ArgumentsOf,
  advanced,
  booleanField,
  choiceField,
  listField,
  numberField,
  textField,
  withDefault,
} from "../fields.ts";

export const DAY_NAMES = ["yesterday", "today", "tomorrow"] as const;
export const PRICE_SOURCES = ["total", "energy", "tax"] as const;
export type DayName = (typeof DAY_NAMES)[number];
export type PriceSource = (typeof PRICE_SOURCES)[number];

const off = withDefault(booleanField, false);
const named = (name: string) => advanced(withDefault(textField, name));

export const CHART_FIELDS = {
  day: listField(choiceField(DAY_NAMES), DAY_NAMES.length),
  resolution: withDefault(choiceField(["interval", "hourly"]), "interval"),
  output_format: withDefault(
    choiceField(["array_of_objects", "array_of_arrays"]),
    "array_of_objects",
  ),
  array_fields: advanced(textField),
  price_source: withDefault(choiceField(PRICE_SOURCES), "total"),
  subunit_currency: off,
  round_decimals: advanced(numberField({ min: 0, max: 10, whole: true })),
  include_forecast: off,
  include_level: off,
  include_rating_level: off,
  include_average: advanced(off),
  include_energy: advanced(off),
  include_tax: advanced(off),
  level_filter: listField(choiceField(LEVEL_NAMES), LEVEL_NAMES.length),
  rating_level_filter: listField(choiceField(RATING_NAMES), RATING_NAMES.length),
  period_filter: choiceField(["best_price", "peak_price"]),
  insert_nulls: advanced(withDefault(choiceField(["none", "segments", "all"]), "none")),
  connect_segments: advanced(off),
  add_trailing_null: advanced(off),
  start_time_field: named("start_time"),
  end_time_field: named("end_time"),
  price_field: named("price_per_kwh"),
  level_field: named("level"),
  rating_level_field: named("rating_level"),
  average_field: named("average"),
  energy_field: named("energy_price"),
  tax_field: named("tax"),
  data_key: named("data"),
  metadata: advanced(withDefault(choiceField(["include", "only", "none"]), "include")),
} as const;

export type ChartArguments = ArgumentsOf<typeof CHART_FIELDS>;

/** What responses, the export sensor and Home Assistant use for themselves. */
const TAKEN_KEYS = [
  ...["success", "error", "message", "reason", "metadata", "_resolved"],
  ...["timestamp", "too_large_to_record", "description", "label", "usage_tips"],
  ...["state", "name", "icon", "options"],
];

const CONFLICTS: readonly {
  readonly key: string;
  readonly message: string;
  readonly applies: (args: ChartArguments) => unknown;
}[] = [
  {
    key: "level_and_rating_filter_conflict",
    message: "level_filter and rating_level_filter cannot be used together",
    applies: (args) => args.level_filter && args.rating_level_filter,
  },
  {
    key: "insert_nulls_requires_filter",
    message: "insert_nulls needs a level_filter, rating_level_filter or period_filter",
    applies: (args) =>
      args.insert_nulls !== "none" &&
      !(args.level_filter ?? args.rating_level_filter ?? args.period_filter),
  },
  {
    key: "insert_nulls_all_with_period_filter",
    message: "insert_nulls must be none or segments when there is a period_filter",
    applies: (args) => args.insert_nulls === "all" && args.period_filter,
  },
  {
    key: "connect_segments_with_period_filter",
    message: "connect_segments cannot be used with period_filter",
    applies: (args) => args.connect_segments && args.period_filter,
  },
  {
    key: "connect_segments_requires_segments_mode",
    message: "connect_segments needs insert_nulls to be segments",
    applies: (args) => args.connect_segments && args.insert_nulls !== "segments",
  },
  {
    key: "array_fields_requires_array_format",
    message: "array_fields needs output_format to be array_of_arrays",
    applies: (args) => args.array_fields && args.output_format !== "array_of_arrays",
  },
  {
    key: "forecast_with_filter",
    message:
      "include_forecast cannot be used with a filter: a forecast has no level, rating or period",
    applies: (args) =>
      args.include_forecast &&
      (args.level_filter ?? args.rating_level_filter ?? args.period_filter),
  },
  {
    key: "forecast_requires_total",
    message: "include_forecast needs price_source to be total",
    applies: (args) => args.include_forecast && args.price_source !== "total",
  },
  {
    key: "invalid_data_key",
    message: "data_key must not be forecast_info or attribution when include_forecast is on",
    applies: (args) =>
      args.include_forecast && ["forecast_info", "attribution"].includes(args.data_key),
  },
  {
    key: "invalid_data_key",
    message: `data_key must not be one of ${TAKEN_KEYS.join(", ")}`,
    applies: (args) => TAKEN_KEYS.includes(args.data_key),
  },
];

export function refuseConflicts(args: ChartArguments): void {
  const conflict = CONFLICTS.find(({ applies }) => applies(args));
  if (conflict) throw new ActionError(conflict.key, conflict.message);
}
