import type { Conditions, FilledIn } from "../../core/battery/model.ts";
import { loadCorrection } from "../../core/load/correction.ts";
import { mean } from "../../core/numbers.ts";
import { pricesOf } from "../../core/prices/aggregate.ts";
import { CORRECTION_WINDOW, solarCorrection } from "../../core/solar/correction.ts";
import { estimateSolar, SOLAR_HISTORY_DAYS } from "../../core/solar/estimate.ts";
import type { Series } from "../../core/tariffs/series.ts";
import {
  DAY,
  hullOf,
  lengthOf,
  overlapping,
  quartersOver,
  type Span,
} from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import type { SolarForecast } from "../solar/forecast.ts";
import type { Grid } from "./grid.ts";

/** How far back an export price can stand in for a missing one. */
const SALES_HISTORY = 7 * DAY;
const SOLAR_FILLED_IN = {
  forecast: undefined,
  night: undefined,
  measured: "solar_from_history",
  other_day: "solar_from_other_day",
} as const;

export type SolarOutlook = Pick<SolarForecast, "forecast" | "measured" | "leadBuffer" | "state">;
export type GridLimits = Pick<Grid, "limitsIn" | "expectedLoad" | "bookings">;

/** What the battery and the home's plan learn their conditions from. */
export interface Sources {
  readonly home: Home;
  readonly solar: SolarOutlook;
  readonly grid: GridLimits;
}

export interface LoadFacts {
  /** A constant, in place of what was learnt. */
  readonly loadKw?: number;
  readonly fallbackKw: number;
}

type Lookup = (slot: Span) => readonly [value: number, filledIn?: FilledIn];

/** An inverter without panels has a solar sensor too, which a whole day of zeros shows. */
function mayHavePanels(measuredKw: Series): boolean {
  if (measuredKw.some(({ value }) => value > 0)) return true;
  return measuredKw.length > 0 && lengthOf(hullOf(measuredKw)) < DAY;
}

function solarIn({ home, solar }: Sources, span: Span, now: number): Lookup {
  const known = {
    forecastKw: solar.forecast({ start: span.start - DAY, end: span.end + DAY }),
    measuredKw: solar.measured(
      { start: now - SOLAR_HISTORY_DAYS * DAY, end: now },
      { withoutCurtailed: true },
    ),
    place: home.place,
    zone: home.prices.zone,
  };
  const isForecast = home.settings.solar !== undefined;
  if (!isForecast && !mayHavePanels(known.measuredKw)) return () => [0];
  const corrected = solarCorrection(known.forecastKw, known.measuredKw, now);
  return (slot) => {
    const estimate = estimateSolar(slot, known);
    if (estimate?.from === "forecast") return [corrected(slot, estimate.kw)];
    if (estimate) return [estimate.kw, SOLAR_FILLED_IN[estimate.from]];
    return [0, isForecast ? "solar_unknown" : "solar_left_out"];
  };
}

/** A missing price is the lowest of the last known day, so that nothing is sold on a guess. */
function salesIn(home: Home, span: Span): Lookup {
  if (!home.pricing.profile?.feeds.export) return () => [0];
  const sales = home.slots("export", span);
  let earlier: typeof sales | undefined;
  return (slot) => {
    const price = mean(pricesOf(overlapping(sales, slot)));
    if (price !== null) return [price];
    earlier ??= home.slots("export", { start: span.start - SALES_HISTORY, end: span.end });
    const last = earlier.findLast(({ start }) => start < slot.start) ?? earlier[0];
    if (!last) return [0, "export_price_unknown"];
    const lastDay = overlapping(earlier, { start: last.end - DAY, end: last.end });
    return [Math.min(...pricesOf(lastDay)), "export_price_from_history"];
  };
}

function loadIn({ grid }: Sources, now: number, { loadKw, fallbackKw }: LoadFacts): Lookup {
  if (loadKw !== undefined) return () => [loadKw];
  const expected = grid.expectedLoad(now);
  const recent = { start: now - CORRECTION_WINDOW, end: now };
  const usualKw = quartersOver(recent).flatMap((quarter) => {
    const value = expected.unplannedUseKw(quarter);
    return value === undefined ? [] : { ...quarter, value };
  });
  const corrected = loadCorrection(usualKw, expected.measuredUnplannedKw(recent), now);
  return (slot) => {
    const kw = expected.unplannedUseKw(slot);
    return kw === undefined ? [fallbackKw, "load_from_settings"] : [corrected(slot, kw)];
  };
}

/**
 * What to expect in any slot of `span`, but for its import price. The load is without the planned
 * devices, and whatever stands in for an unknown is named in `filledIn`.
 */
export function expectationsIn(sources: Sources, span: Span, now: number, load: LoadFacts) {
  const solarAt = solarIn(sources, span, now);
  const saleAt = salesIn(sources.home, span);
  const loadAt = loadIn(sources, now, load);
  return ({ start, end }: Span): Omit<Conditions, "buy"> => {
    const slot = { start, end };
    const [solar, sale, use] = [solarAt(slot), saleAt(slot), loadAt(slot)];
    const filledIn = [solar, sale, use].flatMap(([, kind]) => kind ?? []);
    return {
      ...slot,
      sell: sale[0],
      solarKw: solar[0],
      loadKw: use[0],
      ...(filledIn.length > 0 && { filledIn }),
    };
  };
}
