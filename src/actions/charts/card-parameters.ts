import { type ArgumentsOf, booleanField, choiceField, withDefault } from "../fields.ts";
import { CHART_FIELDS, DAY_NAMES } from "./parameters.ts";

export const CARD_FIELDS = {
  day: withDefault(
    choiceField([...DAY_NAMES, "rolling_window", "rolling_window_autozoom", "week_ahead"]),
    "rolling_window",
  ),
  level_type: withDefault(choiceField(["rating_level", "level"]), "rating_level"),
  resolution: CHART_FIELDS.resolution,
  price_source: CHART_FIELDS.price_source,
  highlight_best_price: withDefault(booleanField, true),
  highlight_peak_price: withDefault(booleanField, false),
} as const;

export type CardArguments = ArgumentsOf<typeof CARD_FIELDS>;
