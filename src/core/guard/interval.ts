import { sum } from "../numbers.ts";
import { floorTo, HOUR, QUARTER, SECOND, type Span } from "../time/span.ts";

/** In an interval's last moments, the power left for it would swing without bound. */
const LEAST_REST = 30 * SECOND;

/** What a live sensor has shown of one quarter hour. */
export interface LiveQuarter extends Span {
  readonly kwh: number;
  readonly measuredMs: number;
}

/** With `kw` drawn throughout `span`. Export does not offset import. The last two hours are kept. */
export function withPower(quarters: readonly LiveQuarter[], span: Span, kw: number): LiveQuarter[] {
  const kept = quarters.filter(({ start }) => start > span.end - 2 * HOUR && start <= span.start);
  for (let start = floorTo(span.start, QUARTER); start < span.end; start += QUARTER) {
    const end = start + QUARTER;
    const ms = Math.min(end, span.end) - Math.max(start, span.start);
    const before = kept.at(-1)?.start === start ? kept.pop() : undefined;
    const kwh = (before?.kwh ?? 0) + (Math.max(0, kw) * ms) / HOUR;
    kept.push({ start, end, kwh, measuredMs: (before?.measuredMs ?? 0) + ms });
  }
  return kept;
}

export function quartersIn(quarters: readonly LiveQuarter[], interval: Span): LiveQuarter[] {
  return quarters.filter(({ start }) => start >= interval.start && start < interval.end);
}

/**
 * The power that the rest of `interval` may have for its mean to stay at `limitKw`. Time that was
 * not measured counts as spent at the limit.
 */
export function restKwOf(
  quarters: readonly LiveQuarter[],
  interval: Span,
  limitKw: number,
  now: number,
): number {
  if (!Number.isFinite(limitKw)) return limitKw;
  const savedKwh = sum(
    quartersIn(quarters, interval).map(
      ({ kwh, measuredMs }) => (limitKw * measuredMs) / HOUR - kwh,
    ),
  );
  return limitKw + (savedKwh * HOUR) / Math.max(interval.end - now, LEAST_REST);
}
