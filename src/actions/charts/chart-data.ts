import type { Snapshot } from "../../coordinator/snapshot.ts";
import { priceDisplay } from "../../core/prices/display.ts";
import { type ActionResponse, defineAction } from "../action.ts";
import { forecastSummary } from "../forecast.ts";
import { withoutPrices } from "../outage.ts";
import { formatter } from "./columns.ts";
import { metadataOf } from "./metadata.ts";
import { CHART_FIELDS, type ChartArguments, refuseConflicts } from "./parameters.ts";
import { intervalPoints, matches, periodPoints, withTrailingNull } from "./points.ts";
import {
  daysOf,
  hasPrices,
  periodStepsOf,
  refuseMissingSource,
  stepsAhead,
  stepsOf,
} from "./steps.ts";

const UNFILTERED = {
  level_filter: undefined,
  rating_level_filter: undefined,
  period_filter: undefined,
  insert_nulls: "none",
  add_trailing_null: false,
} as const;

function plot(args: ChartArguments, snapshot: Snapshot) {
  if (args.period_filter) {
    const kind = args.period_filter === "best_price" ? "best" : "peak";
    const periods = periodStepsOf(kind, daysOf(args, snapshot), snapshot);
    return { steps: [], points: withTrailingNull(periodPoints(periods, args), args) };
  }
  refuseMissingSource(args.price_source, snapshot);
  const steps = [
    ...stepsOf(args, snapshot),
    ...(args.include_forecast ? stepsAhead(args, snapshot) : []),
  ];
  return {
    steps: steps.filter((step) => matches(step, args)),
    points: withTrailingNull(intervalPoints(steps, args), args),
  };
}

/** Throws an ActionError for arguments that do not go together. */
export function chartData(args: ChartArguments, snapshot: Snapshot): ActionResponse {
  refuseConflicts(args);
  const mode = args.subunit_currency ? "subunit" : "base";
  const display = priceDisplay(snapshot.display.currency, mode);
  const format = formatter(args, display, snapshot.zone);
  const isOnly = args.metadata === "only";
  const { steps, points } = plot(isOnly ? { ...args, ...UNFILTERED } : args, snapshot);
  const metadata =
    args.metadata !== "none" && metadataOf({ steps, points, display }, args, snapshot);
  const whyEmpty = hasPrices(daysOf(args, snapshot), snapshot)
    ? { reason: "no_intervals_matching_filter" }
    : withoutPrices(snapshot);
  return {
    ...(points.length === 0 && whyEmpty),
    ...(!isOnly && { [args.data_key]: points.map(format) }),
    ...(metadata && { metadata }),
    ...(args.include_forecast && { forecast_info: forecastSummary(snapshot, "import") }),
  };
}

export const getChartdata = defineAction({
  name: "get_chartdata",
  area: "charts",
  icon: "mdi:chart-timeline-variant",
  fields: CHART_FIELDS,
  example: { day: "today", period_filter: "best_price", subunit_currency: true },
  run: (args, { snapshot }) => chartData(args, snapshot),
});
