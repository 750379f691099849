import { DIRECTIONS, LEVEL_NAMES } from "../../core/prices/slot.ts";
import {
  type ArgumentsOf,
  advanced,
  booleanField,
  choiceField,
  clockField,
  datetimeField,
  numberField,
  withDefault,
} from "../fields.ts";

const MINUTES_IN_A_WEEK = 10_080;
const SCOPES = ["today", "tomorrow", "remaining_today", "next_24h", "next_48h", "next_7d"] as const;

const dayOffsetField = advanced(withDefault(numberField({ min: -7, max: 7, whole: true }), 0));
const minuteOffsetField = advanced(
  numberField({ min: -MINUTES_IN_A_WEEK, max: MINUTES_IN_A_WEEK, unit: "min" }),
);
const levelField = advanced(choiceField(LEVEL_NAMES));

/** What every search takes. A schedule has no single mean to hold at a distance. */
export const SEARCH_FIELDS_WITHOUT_DISTANCE = {
  search_scope: choiceField(SCOPES),
  must_finish_by: datetimeField,
  use_forecast: withDefault(booleanField, false),
  search_start: advanced(datetimeField),
  search_end: advanced(datetimeField),
  search_start_time: advanced(clockField),
  search_start_day_offset: dayOffsetField,
  search_end_time: advanced(clockField),
  search_end_day_offset: dayOffsetField,
  search_start_offset_minutes: minuteOffsetField,
  search_end_offset_minutes: minuteOffsetField,
  include_current_interval: advanced(withDefault(booleanField, true)),
  direction: advanced(withDefault(choiceField(DIRECTIONS), "import")),
  min_price_level: levelField,
  max_price_level: levelField,
  smooth_outliers: advanced(withDefault(booleanField, false)),
  allow_relaxation: advanced(withDefault(booleanField, true)),
  duration_flexibility_minutes: advanced(numberField({ min: 0, max: 120, unit: "min" })),
  use_base_unit: advanced(withDefault(booleanField, false)),
  include_comparison_details: advanced(withDefault(booleanField, false)),
};

export const SEARCH_FIELDS = {
  ...SEARCH_FIELDS_WITHOUT_DISTANCE,
  min_distance_from_avg: advanced(numberField({ min: 0.1, max: 50, unit: "%" })),
};

export type SearchArguments = ArgumentsOf<typeof SEARCH_FIELDS_WITHOUT_DISTANCE> & {
  readonly min_distance_from_avg?: number | undefined;
};
