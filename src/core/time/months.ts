import { dateAt, timeOn } from "./days.ts";
import { DAY, type Span } from "./span.ts";

/** The local month that holds `time`. */
export function monthAt(time: number, zone: string): Span {
  const date = new Date(dateAt(time, zone) * DAY);
  const startOf = (month: number) => timeOn(Date.UTC(date.getUTCFullYear(), month) / DAY, 0, zone);
  return { start: startOf(date.getUTCMonth()), end: startOf(date.getUTCMonth() + 1) };
}

/** The local months that overlap `span`, whole. */
export function monthsOver(span: Span, zone: string): Span[] {
  const months: Span[] = [];
  for (let time = span.start; time < span.end; ) {
    const month = monthAt(time, zone);
    months.push(month);
    time = month.end;
  }
  return months;
}
