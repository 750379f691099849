import type { ExpectedMean } from "../core/forecast/outlook.ts";
import { round } from "../core/numbers.ts";
import { DIRECTIONS } from "../core/prices/slot.ts";
import { isoDate, isoTime } from "../core/time/format.ts";
import type { Span } from "../core/time/span.ts";
import { ActionError, defineAction } from "./action.ts";
import { choiceField, datetimeField, withDefault } from "./fields.ts";
import { forecastSlots, forecastSummary, homeOutlook } from "./forecast.ts";
import { refuseMissingExport } from "./outage.ts";

const DECIMALS = 5;

export const getForecast = defineAction({
  name: "get_forecast",
  area: "charts",
  icon: "mdi:crystal-ball",
  fields: { direction: withDefault(choiceField(DIRECTIONS), "import"), end_time: datetimeField },
  example: {},
  run({ direction, end_time: end = Number.POSITIVE_INFINITY }, { snapshot, now }) {
    const { zone } = snapshot;
    refuseMissingExport(snapshot, direction);
    if (end <= now) throw new ActionError("end_before_start", "end_time must be in the future");
    const summary = forecastSummary(snapshot, direction);
    const outlook = homeOutlook(snapshot, direction, { now, end });
    const times = (span: Span) => ({
      start: isoTime(span.start, zone),
      end: isoTime(span.end, zone),
    });
    const described = (part: ExpectedMean) => ({
      date: isoDate(part.date),
      ...times(part),
      price_mean: round(part.mean, DECIMALS),
      forecast: part.isForecast,
    });
    // Without a forecast, tomorrow would be the cheapest day only because it is the only one.
    const cheapest = (part?: ExpectedMean) => (summary.available && part ? described(part) : null);
    return {
      home_id: snapshot.id,
      direction,
      currency: snapshot.display.currency,
      weather: false,
      ...summary,
      cheapest_day: cheapest(outlook.cheapestDay),
      cheapest_night: cheapest(outlook.cheapestNight),
      days: outlook.days.map(described),
      nights: outlook.nights.map(described),
      errors: (snapshot.forecast[direction]?.errors ?? []).map((scored) => ({
        day: scored.day,
        error: round(scored.error, DECIMALS),
        last_week_error: round(scored.lastWeekError, DECIMALS),
        forecasts: scored.forecasts,
      })),
      slots: forecastSlots(snapshot, direction)
        .filter((slot) => slot.start < end)
        .map((slot) => ({
          ...times(slot),
          price: round(slot.price, DECIMALS),
          low: round(slot.low, DECIMALS),
          high: round(slot.high, DECIMALS),
        })),
    };
  },
});
