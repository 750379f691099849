import type { Snapshot } from "../../coordinator/snapshot.ts";
import { round } from "../../core/numbers.ts";
import { priceStats, pricesOf } from "../../core/prices/aggregate.ts";
import { type PriceDisplay, showPrice } from "../../core/prices/display.ts";
import { isoTime } from "../../core/time/format.ts";
import type { ChartArguments, PriceSource } from "./parameters.ts";
import type { Point } from "./points.ts";
import type { ChartStep } from "./steps.ts";

const ROOM_BELOW = 0.08;
const ROOM_ABOVE = 0.15;
const SPAN_AT_ZERO = 0.1;

/** Bounds for an axis of one part of the price, in the display's unit. */
export function axisOf(steps: readonly ChartStep[], source: PriceSource, { factor }: PriceDisplay) {
  const amounts = steps.flatMap((step) =>
    source === "total" ? [step.price, ...Object.values(step.band ?? {})] : step[source],
  );
  const stats = priceStats(amounts.filter((amount) => amount !== null));
  if (!stats) return undefined;
  const [min, max] = [stats.min * factor, stats.max * factor];
  const span = max - min || Math.abs(max) || SPAN_AT_ZERO * factor;
  const decimals = factor === 1 ? 2 : 1;
  const lastDigit = 10 ** -decimals;
  const low = round(min - ROOM_BELOW * span, decimals);
  const high = round(max + ROOM_ABOVE * span, decimals);
  // On a nearly flat day, rounding can move a bound past the prices.
  return {
    min: low < min ? low : round(low - lastDigit, decimals),
    max: high > max ? high : round(high + lastDigit, decimals),
  };
}

function statsOf(steps: readonly ChartStep[], display: PriceDisplay) {
  const { min = 0, max = 0, mean = 0, median = 0 } = priceStats(pricesOf(steps)) ?? {};
  const position = (price: number) => (max > min ? round((price - min) / (max - min), 4) : 0.5);
  return {
    min: showPrice(min, display),
    max: showPrice(max, display),
    mean: showPrice(mean, display),
    median: showPrice(median, display),
    mean_position: position(mean),
    median_position: position(median),
  };
}

interface Chart {
  /** Those that passed the filter. */
  readonly steps: readonly ChartStep[];
  readonly points: readonly Point[];
  readonly display: PriceDisplay;
}

export function metadataOf(chart: Chart, args: ChartArguments, { zone, language }: Snapshot) {
  const { steps, points, display } = chart;
  const [start, end] = [points[0]?.time, points.at(-1)?.time];
  if (steps.length === 0 || typeof start !== "number" || typeof end !== "number") return undefined;
  const { currency: code, symbol, unit } = display;
  const name = new Intl.DisplayNames(language, { type: "currency" }).of(code);
  const published = steps.filter(({ band }) => !band);
  const days = [...new Set(steps.flatMap((step) => step.day ?? []))];
  const daily = days.map((day, index) => {
    const ofDay = steps.filter((step) => step.day === day);
    return [`day${index + 1}`, statsOf(ofDay, display)];
  });
  const parts = args.metadata === "only" ? (["energy", "tax"] as const) : [];
  const axes = parts.map((part) => [`yaxis_suggested_${part}`, axisOf(steps, part, display)]);
  return {
    currency: { code, symbol, name, unit },
    resolution: args.resolution === "hourly" ? 60 : 15,
    data_count: points.length,
    time_range: { start: isoTime(start, zone), end: isoTime(end, zone), days_included: days },
    price_stats: {
      combined: published.length > 0 ? statsOf(published, display) : null,
      ...Object.fromEntries(daily),
    },
    yaxis_suggested: axisOf(steps, "total", display),
    ...Object.fromEntries(axes.filter(([, axis]) => axis)),
  };
}
