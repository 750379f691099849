import type { Sample, Series } from "../tariffs/series.ts";
import { HOUR, hoursOf, outside, overlapping, quartersOver, type Span } from "../time/span.ts";

export interface Energy {
  readonly kwh: number;
  /** How much of the span the series covers. */
  readonly hours: number;
}

/** The parts of a series of kW that lie within `span`. */
export function cutTo(powerKw: Series, span: Span): Sample[] {
  return overlapping(powerKw, span)
    .map(({ start, end, value }) => ({
      start: Math.max(start, span.start),
      end: Math.min(end, span.end),
      value,
    }))
    .filter(({ start, end }) => start < end);
}

export function energyIn(powerKw: Series, span: Span): Energy {
  let kwh = 0;
  let covered = 0;
  for (const part of cutTo(powerKw, span)) {
    kwh += part.value * hoursOf(part);
    covered += part.end - part.start;
  }
  return { kwh, hours: covered / HOUR };
}

/** Over the part of `span` that is known, if that is at least `minShare` of it. */
export function meanKwIn(powerKw: Series, span: Span, minShare = 0): number | undefined {
  const { kwh, hours } = energyIn(powerKw, span);
  return hours > 0 && hours >= minShare * hoursOf(span) ? kwh / hours : undefined;
}

/** Readings in kWh as mean kW. One of more than an hour says nothing of the time of day. */
export function powerOf(readings: Series): Sample[] {
  return readings
    .filter((reading) => hoursOf(reading) <= 1)
    .map(({ start, end, value }) => ({ start, end, value: value / hoursOf({ start, end }) }));
}

/** The sum of several planes, for the quarter-hours that are known for all of them. */
export function totalByQuarter(planes: readonly Series[], span: Span): Sample[] {
  return quartersOver(span).flatMap((quarter) => {
    let value = 0;
    for (const plane of planes) value += meanKwIn(plane, quarter) ?? Number.NaN;
    return Number.isNaN(value) ? [] : { ...quarter, value };
  });
}

/** Fills the gaps within `span` with zeros, for forecasts that leave out the night. */
export function withDarkness(powerKw: Series, span: Span): Sample[] {
  const known = cutTo(powerKw, span);
  const dark = outside(known, span).map((gap) => ({ ...gap, value: 0 }));
  return [...known, ...dark].sort((a, b) => a.start - b.start);
}

/** Mean power along straight lines between sorted `[time, kW]` points, split at each quarter. */
export function interpolate(points: readonly (readonly [number, number])[]): Sample[] {
  return points.flatMap(([to, toKw], index) => {
    const [from, fromKw] = points[index - 1] ?? [to, toKw];
    if (from === to) return [];
    return quartersOver({ start: from, end: to }).map((quarter) => {
      const [start, end] = [Math.max(quarter.start, from), Math.min(quarter.end, to)];
      const along = ((start + end) / 2 - from) / (to - from);
      return { start, end, value: fromKw + (toKw - fromKw) * along };
    });
  });
}
