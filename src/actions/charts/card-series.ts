import type { Snapshot } from "../../coordinator/snapshot.ts";
import { translator } from "../../system/translate.ts";
import type { CardEntities } from "./card-entities.ts";
import type { CardArguments } from "./card-parameters.ts";
import { DAY_NAMES } from "./parameters.ts";

const CLASSES = {
  rating_level: [
    { name: "low", color: "#2ecc71", sensor: "lowest" },
    { name: "normal", color: "#f1c40f", sensor: "average" },
    { name: "high", color: "#e74c3c", sensor: "highest" },
  ],
  level: [
    { name: "very_cheap", color: "#2ecc71", sensor: "lowest" },
    { name: "cheap", color: "#27ae60", sensor: "lowest" },
    { name: "normal", color: "#f1c40f", sensor: "average" },
    { name: "expensive", color: "#e67e22", sensor: "highest" },
    { name: "very_expensive", color: "#e74c3c", sensor: "highest" },
  ],
} as const;

const HIGHLIGHTS = [
  { period: "best_price", color: "rgba(46, 204, 113, 0.05)", sensor: "lowest" },
  { period: "peak_price", color: "rgba(231, 76, 60, 0.06)", sensor: "highest" },
] as const;

const STEPPED_AREA = { type: "area", curve: "stepline", extend_to: false } as const;

/** The card's JavaScript. It must not throw: that would freeze the series until a reload. */
function generator(data: object, value: string, columns = "time, price"): string {
  return `try {
  const { response } = await hass.callWS({
    type: "call_service",
    domain: "script",
    service: "wattwhen_get_chartdata",
    service_data: ${JSON.stringify(data)},
    return_response: true,
  });
  return response.data.map(([${columns}]) => [Date.parse(time), ${value}]);
} catch (error) {
  return [];
}`;
}

function requestOf({ day }: CardArguments, { id, display }: Snapshot) {
  return {
    entry_id: id,
    // A rolling card moves on once tomorrow is complete, the rolling data with its first price.
    day: DAY_NAMES.filter(
      (name) => name === day || day.startsWith("rolling") || day === "week_ahead",
    ),
    output_format: "array_of_arrays",
    insert_nulls: "segments",
    subunit_currency: display.factor !== 1,
    metadata: "none",
  };
}

export function highlightSeries(args: CardArguments, snapshot: Snapshot, ids: CardEntities) {
  return HIGHLIGHTS.filter(({ period }) => args[`highlight_${period}`]).map(
    ({ period, color, sensor }) => ({
      entity: ids[sensor],
      name: translator(snapshot.language)(`charts.labels.${period}`),
      ...STEPPED_AREA,
      color,
      opacity: 0.15,
      stroke_width: 0,
      yaxis_id: "highlight",
      show: {
        in_header: false,
        legend_value: false,
        ...(period === "peak_price" && { hidden_by_default: true }),
      },
      data_generator: generator(
        { ...requestOf(args, snapshot), period_filter: period },
        "price === null ? null : 1",
      ),
    }),
  );
}

export function priceSeries(args: CardArguments, snapshot: Snapshot, ids: CardEntities) {
  const { level_type, resolution, price_source } = args;
  const labels = level_type === "level" ? "level" : "rating";
  const request = { ...requestOf(args, snapshot), resolution, price_source };
  return CLASSES[level_type].map(({ name, color, sensor }) => ({
    entity: ids[sensor],
    name: translator(snapshot.language)(`states.${labels}.${name}`),
    ...STEPPED_AREA,
    color,
    opacity: 0.4,
    stroke_width: 1.5,
    yaxis_id: "price",
    unit: snapshot.display.unit,
    float_precision: snapshot.display.decimals,
    show: { in_header: false, in_legend: false },
    data_generator: generator(
      { ...request, [`${level_type}_filter`]: [name], connect_segments: true },
      "price",
    ),
  }));
}

const FORECAST_LINES = [
  { label: "forecast", column: "price_per_kwh", opacity: 1, stroke_width: 2 },
  { label: "forecast_low", column: "price_low", opacity: 0.4, stroke_width: 1 },
  { label: "forecast_high", column: "price_high", opacity: 0.4, stroke_width: 1 },
] as const;

/** Grey lines, so that a forecast is not taken for a published price. */
export function forecastSeries(
  { resolution }: CardArguments,
  snapshot: Snapshot,
  ids: CardEntities,
) {
  const { id, display, language } = snapshot;
  return FORECAST_LINES.map(({ label, column, ...look }) => ({
    entity: ids.average,
    name: translator(language)(`charts.labels.${label}`),
    ...STEPPED_AREA,
    type: "line",
    color: "#8a8f98",
    ...look,
    yaxis_id: "price",
    unit: display.unit,
    float_precision: display.decimals,
    show: { in_header: false, legend_value: false },
    data_generator: generator(
      {
        entry_id: id,
        include_forecast: true,
        resolution,
        output_format: "array_of_arrays",
        array_fields: `{start_time}, {${column}}, {forecast}`,
        subunit_currency: display.factor !== 1,
        metadata: "none",
      },
      "forecast ? price : null",
      "time, price, forecast",
    ),
  }));
}
