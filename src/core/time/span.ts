export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const QUARTER = 15 * MINUTE;
export const HALF_HOUR = 30 * MINUTE;
export const HOUR = 60 * MINUTE;
/** Elapsed time. A calendar day can be an hour shorter or longer. */
export const DAY = 24 * HOUR;
export const QUARTER_MINUTES = QUARTER / MINUTE;
export const DAY_MINUTES = DAY / MINUTE;

/** `[start, end)` in epoch milliseconds. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export function contains(span: Span, time: number): boolean {
  return span.start <= time && time < span.end;
}

export function overlaps(a: Span, b: Span): boolean {
  return a.start < b.end && b.start < a.end;
}

/** It ends before it starts if the two do not meet. */
export function intersect(a: Span, b: Span): Span {
  return { start: Math.max(a.start, b.start), end: Math.min(a.end, b.end) };
}

/** The shortest span that holds both. */
export function enclose(a: Span, b: Span): Span {
  return { start: Math.min(a.start, b.start), end: Math.max(a.end, b.end) };
}

export function floorTo(time: number, step: number): number {
  return Math.floor(time / step) * step;
}

export function ceilTo(time: number, step: number): number {
  return Math.ceil(time / step) * step;
}

/** Index of the first of the sorted spans that starts at or after `time`. */
export function firstIndexFrom(spans: readonly Span[], time: number): number {
  let low = 0;
  let high = spans.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((spans[middle]?.start ?? time) < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The one of the sorted, disjoint spans that holds `time`. */
export function spanAt<T extends Span>(spans: readonly T[], time: number): T | undefined {
  const candidate = spans[firstIndexFrom(spans, time + 1) - 1];
  return candidate && time < candidate.end ? candidate : undefined;
}

/** Those of the sorted spans that start within `window`. */
export function startingIn<T extends Span>(spans: readonly T[], window: Span): T[] {
  return spans.slice(firstIndexFrom(spans, window.start), firstIndexFrom(spans, window.end));
}

/** Milliseconds of `window` that the disjoint spans cover. */
export function coverage(spans: readonly Span[], window: Span): number {
  let covered = 0;
  for (const { start, end } of spans) {
    covered += Math.max(0, Math.min(end, window.end) - Math.max(start, window.start));
  }
  return covered;
}

export function covers(spans: readonly Span[], window: Span): boolean {
  return coverage(spans, window) === window.end - window.start;
}

/** Those of the sorted, disjoint spans that overlap `window`. */
export function overlapping<T extends Span>(spans: readonly T[], window: Span): T[] {
  const from = firstIndexFrom(spans, window.start);
  const reachesIn = (spans[from - 1]?.end ?? window.start) > window.start;
  return spans.slice(reachesIn ? from - 1 : from, firstIndexFrom(spans, window.end));
}

export function lengthOf({ start, end }: Span): number {
  return end - start;
}

export function hoursOf({ start, end }: Span): number {
  return (end - start) / HOUR;
}

/** The lengths added up. */
export function durationOf(spans: readonly Span[]): number {
  return spans.reduce((total, span) => total + lengthOf(span), 0);
}

/** The quarter-hours that overlap `span`. */
export function quartersOver(span: Span): Span[] {
  const quarters: Span[] = [];
  for (let start = floorTo(span.start, QUARTER); start < span.end; start += QUARTER) {
    quarters.push({ start, end: start + QUARTER });
  }
  return quarters;
}

/** The parts of `span` that none of `spans` covers. They may overlap and be in any order. */
export function outside(spans: readonly Span[], span: Span): Span[] {
  const gaps: Span[] = [];
  let start = span.start;
  for (const next of spans.toSorted((a, b) => a.start - b.start)) {
    if (next.start >= span.end) break;
    if (next.start > start) gaps.push({ start, end: next.start });
    start = Math.max(start, next.end);
  }
  return start < span.end ? [...gaps, { start, end: span.end }] : gaps;
}

/** From the first of the sorted spans to the last; empty if there are none. */
export function hullOf(spans: readonly Span[]): Span {
  return { start: spans[0]?.start ?? 0, end: spans.at(-1)?.end ?? 0 };
}

/** Sorted, with those that overlap or lie at most `maxGap` apart as one. */
export function joined(spans: readonly Span[], maxGap = 0): Span[] {
  const runs: { start: number; end: number }[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = runs.at(-1);
    if (last && start - last.end <= maxGap) last.end = Math.max(last.end, end);
    else runs.push({ start, end });
  }
  return runs;
}
