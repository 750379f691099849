import type { Snapshot } from "../coordinator/snapshot.ts";
import type { ForecastSlot } from "../core/forecast/forecast.ts";
import { forecastAfter, outlookOf } from "../core/forecast/outlook.ts";
import { PLAN_HORIZON, SEARCH_HORIZON } from "../core/prices/horizon.ts";
import type { Direction } from "../core/prices/slot.ts";
import { isoTime } from "../core/time/format.ts";
import { hullOf, quartersOver } from "../core/time/span.ts";

export const WEATHER_CREDIT = "Weather data by Open-Meteo.com (https://open-meteo.com/)";

export function forecastSlots(snapshot: Snapshot, direction: Direction): ForecastSlot[] {
  return forecastAfter(snapshot[direction]?.slots ?? [], snapshot.forecast[direction]?.slots ?? []);
}

export function forecastQuarters(snapshot: Snapshot, direction: Direction): ForecastSlot[] {
  return forecastSlots(snapshot, direction).flatMap((slot) =>
    quartersOver(slot).map((quarter) => ({ ...slot, ...quarter })),
  );
}

/** `end` leaves out the days and nights that end after it. */
export function homeOutlook(
  snapshot: Snapshot,
  direction: Direction,
  { now, end = Number.POSITIVE_INFINITY }: { readonly now: number; readonly end?: number },
) {
  const published = (snapshot[direction]?.quarters ?? []).filter((slot) => slot.end <= end);
  // The week after a price file that goes on for months is not a coming one.
  const last = Math.min(end, now + SEARCH_HORIZON + PLAN_HORIZON);
  const expected = forecastQuarters(snapshot, direction).filter((slot) => slot.end <= last);
  return outlookOf(published, expected, now, snapshot.zone);
}

/** The weather's licence asks for this beside whatever was made from it. */
export function weatherCredit(snapshot: Snapshot, direction: Direction): string | undefined {
  return snapshot.forecast[direction]?.usesWeather ? WEATHER_CREDIT : undefined;
}

/** What a response says about the forecast that it was asked to use. */
export function forecastSummary(snapshot: Snapshot, direction: Direction) {
  const { forecast, zone } = snapshot;
  const own = forecast[direction];
  const slots = forecastSlots(snapshot, direction);
  if (!own || slots.length === 0) {
    const reason = direction === "export" ? "no_export_forecast" : forecast.reason;
    return { available: false, reason: reason ?? "stale_prices" };
  }
  const { start, end } = hullOf(slots);
  const attribution = weatherCredit(snapshot, direction);
  return {
    available: true,
    start: isoTime(start, zone),
    end: isoTime(end, zone),
    weather: own.usesWeather,
    weather_status: forecast.weather,
    ...(attribution && { attribution }),
    band_provisional: own.isBandProvisional,
  };
}

export type ForecastSummary = ReturnType<typeof forecastSummary>;
