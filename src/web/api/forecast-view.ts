import { homeOutlook } from "../../actions/forecast.ts";
import type { Snapshot } from "../../coordinator/snapshot.ts";
import type { ForecastSlot, PriceForecast } from "../../core/forecast/forecast.ts";
import { type ExpectedMean, forecastAfter } from "../../core/forecast/outlook.ts";
import { sum } from "../../core/numbers.ts";
import { showPrice } from "../../core/prices/display.ts";
import type { Direction } from "../../core/prices/slot.ts";
import { calendarDay, clockMinutesAt, dateAt } from "../../core/time/days.ts";
import {
  durationOf,
  hullOf,
  intersect,
  lengthOf,
  overlapping,
  type Span,
} from "../../core/time/span.ts";

interface KnownHour extends Span {
  readonly price: number;
  readonly estimate: boolean;
}

/** All that the week view shows of one direction, by the hour. Prices are in the display unit. */
export interface WeekView extends Omit<PriceForecast, "slots"> {
  /** From the start of today to the end of the forecast. */
  readonly span: Span;
  readonly days: readonly Span[];
  readonly known: readonly KnownHour[];
  readonly forecast: readonly ForecastSlot[];
  /** Of import prices only. */
  readonly cheapest?: { readonly day?: ExpectedMean; readonly night?: ExpectedMean };
}

/** Adjoining slots of one hour on the local clock. A week of quarter-hours is too fine to touch. */
function byHour<T extends Span>(slots: readonly T[], zone: string): T[][] {
  const hours: T[][] = [];
  for (const slot of slots) {
    const hour = hours.at(-1);
    const follows = hour?.at(-1)?.end === slot.start;
    if (follows && clockMinutesAt(slot.start, zone) % 60 !== 0) hour.push(slot);
    else hours.push([slot]);
  }
  return hours;
}

function daysOf(span: Span, zone: string): Span[] {
  const first = dateAt(span.start, zone);
  return Array.from({ length: dateAt(span.end - 1, zone) - first + 1 }, (_, index) =>
    intersect(calendarDay(first + index, zone), span),
  );
}

export function weekView(
  snapshot: Snapshot,
  direction: Direction,
  now: number,
): WeekView | undefined {
  const { zone, display, days } = snapshot;
  const made = snapshot.forecast?.[direction];
  const published = snapshot[direction]?.slots ?? [];
  const expected = forecastAfter(published, made?.slots ?? []);
  if (!made || expected.length === 0) return undefined;
  const span = { start: days.today.start, end: hullOf(expected).end };
  const meanOf = <T extends Span>(slots: readonly T[], priceOf: (slot: T) => number) =>
    showPrice(
      sum(slots.map((slot) => priceOf(slot) * lengthOf(slot))) / durationOf(slots),
      display,
    );
  const shown = (found: ExpectedMean | undefined) =>
    found && { ...found, mean: showPrice(found.mean, display) };
  const outlook = direction === "import" ? homeOutlook(snapshot, direction, { now }) : undefined;
  return {
    span,
    days: daysOf(span, zone),
    known: byHour(overlapping(published, span), zone).map((slots) => ({
      ...intersect(hullOf(slots), span),
      price: meanOf(slots, ({ price }) => price),
      estimate: slots.some(({ estimate }) => estimate),
    })),
    forecast: byHour(overlapping(expected, span), zone).map((slots) => ({
      ...intersect(hullOf(slots), span),
      price: meanOf(slots, ({ price }) => price),
      low: meanOf(slots, ({ low }) => low),
      high: meanOf(slots, ({ high }) => high),
    })),
    cheapest: outlook && { day: shown(outlook.cheapestDay), night: shown(outlook.cheapestNight) },
    usesWeather: made.usesWeather,
    isBandProvisional: made.isBandProvisional,
    errors: made.errors.map((scored) => ({
      ...scored,
      error: showPrice(scored.error, display),
      lastWeekError: showPrice(scored.lastWeekError, display),
    })),
  };
}
