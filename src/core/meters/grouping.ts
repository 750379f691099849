import type { Period } from "../tariffs/algebra.ts";
import { WEEKDAYS } from "../tariffs/form/times.ts";
import { Grid } from "../tariffs/grid.ts";
import type { Periods } from "../tariffs/sampling.ts";
import { dateAt, weekdayOf } from "../time/days.ts";
import { formatClock, isoDate, isoTime } from "../time/format.ts";
import type { Span } from "../time/span.ts";

export const GROUPINGS = ["hour", "day", "week", "month", "year", "slot", "weekday"] as const;
export type Grouping = (typeof GROUPINGS)[number];

/** `MONTH` starts weeks on the weekday of the 1st of the month in which the range begins. */
export const WEEK_ANCHORS = ["MONTH", "MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN"] as const;
// biome-ignore format: one row reads better
export const YEAR_ANCHORS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"] as const;

export interface Calendar {
  readonly zone: string;
  readonly weekAnchor: (typeof WEEK_ANCHORS)[number];
  readonly yearAnchor: (typeof YEAR_ANCHORS)[number];
}

/** A span cut into pieces, each of which belongs to a group. */
export interface Groups {
  readonly count: number;
  /** The pieces. Its `edges` are the true starts of the periods, even before the span. */
  readonly grid: Grid;
  readonly groupOf: (piece: number) => number;
  /** `2026-01-31`, `2026-01`, `07:30`, `Monday` */
  readonly labelOf: (group: number) => string;
}

const SLOT_MINUTES = 30;
const SLOTS = 48;

function periodOf(grouping: Grouping, start: number, calendar: Calendar): Period {
  // 2001 began on a Monday.
  const anchorAt = (month: number, day: number) =>
    new Date(Date.UTC(2001, month, day)).toISOString().slice(0, 10);
  switch (grouping) {
    case "slot":
      return { resolution: "half_hourly" };
    case "hour":
      return { resolution: "hourly" };
    case "week": {
      const day = WEEK_ANCHORS.indexOf(calendar.weekAnchor);
      const first = `${isoDate(dateAt(start, calendar.zone)).slice(0, 7)}-01`;
      return { resolution: "weekly", anchor: day === 0 ? first : anchorAt(0, day) };
    }
    case "month":
      return { resolution: "monthly" };
    case "year":
      return {
        resolution: "yearly",
        anchor: anchorAt(YEAR_ANCHORS.indexOf(calendar.yearAnchor), 1),
      };
    default:
      return { resolution: "daily" };
  }
}

function labelAt(start: number, grouping: Grouping, { zone, yearAnchor }: Calendar): string {
  if (grouping === "hour") return isoTime(start, zone);
  const date = isoDate(dateAt(start, zone));
  if (grouping === "year" && yearAnchor === "JAN") return date.slice(0, 4);
  return grouping === "year" || grouping === "month" ? date.slice(0, 7) : date;
}

/** By the local clock: the hour that autumn repeats is two hours, but falls in the same slots. */
export function groupsOf(grouping: Grouping, span: Span, calendar: Calendar): Groups {
  const grid = new Grid(periodOf(grouping, span.start, calendar), span, calendar.zone);
  if (grouping === "slot") {
    const groupOf = (piece: number) => Math.floor((grid.local.minutes[piece] ?? 0) / SLOT_MINUTES);
    return { grid, count: SLOTS, groupOf, labelOf: (slot) => formatClock(slot * SLOT_MINUTES) };
  }
  if (grouping === "weekday") {
    const groupOf = (piece: number) => weekdayOf(grid.local.dates[piece] ?? 0) - 1;
    return { grid, count: WEEKDAYS.length, groupOf, labelOf: (day) => WEEKDAYS[day] ?? "" };
  }
  const labelOf = (group: number) => labelAt(grid.edges[group] ?? 0, grouping, calendar);
  return { grid, count: grid.length, groupOf: (piece) => piece, labelOf };
}

/** The whole day, week, month or year that holds `time`. */
export function periodAround(grouping: Grouping, time: number, calendar: Calendar): Span {
  const { grid } = groupsOf(grouping, { start: time, end: time + 1 }, calendar);
  const [start = time, end = time] = grid.edges;
  return { start, end };
}

/** The sum of the amounts in each group, shared by time. NaN for a group that has none. */
export function sumByGroup(amounts: readonly Periods[], groups: Groups): Float64Array {
  const totals = new Float64Array(groups.count).fill(Number.NaN);
  const pieces = groups.grid.coveredEdges;
  for (const { edges, values } of amounts) {
    for (let index = 0, piece = 0; index < values.length && piece < pieces.length - 1; ) {
      const start = edges[index] ?? 0;
      const end = edges[index + 1] ?? 0;
      const pieceEnd = pieces[piece + 1] ?? 0;
      const overlap = Math.min(end, pieceEnd) - Math.max(start, pieces[piece] ?? 0);
      const value = values[index] ?? Number.NaN;
      if (overlap > 0 && !Number.isNaN(value)) {
        const group = groups.groupOf(piece);
        totals[group] = (totals[group] || 0) + value * (overlap / (end - start));
      }
      if (end <= pieceEnd) index++;
      if (pieceEnd <= end) piece++;
    }
  }
  return totals;
}
