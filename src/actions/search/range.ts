import { PRICE_HORIZON_DAYS } from "../../core/prices/horizon.ts";
import { calendarDay, dateAt, timeOn } from "../../core/time/days.ts";
import { isoTime } from "../../core/time/format.ts";
import { ceilTo, DAY, floorTo, MINUTE, QUARTER, SECOND, type Span } from "../../core/time/span.ts";
import { ActionError } from "../action.ts";
import type { SearchArguments } from "./fields.ts";

/** Past prices may have to be fetched, so both their amount and their age are limited. */
const MAX_PAST_DAYS = 9;
const MAX_AGE_DAYS = 366;

/** An automation that fires on the quarter-hour arrives a moment late, and still gets all of it. */
const ON_TIME_MS = 10 * SECOND;

export interface SearchRange extends Span {
  /** How much of the first quarter is over, in whole seconds. 0 in a question about the past. */
  readonly passedMs: number;
}

type Side = "start" | "end";

interface Moment {
  readonly now: number;
  readonly zone: string;
}

interface Bound {
  readonly time: number;
  /** How messages refer to it. */
  readonly name: string;
  readonly isNow?: boolean;
}

/** The range on whole quarters. It is empty if rounding leaves nothing of it. */
export function resolveRange(args: SearchArguments, moment: Moment): SearchRange {
  refuseConflicts(args);
  const usual = scopeBounds(args.search_scope, moment);
  const asked = givenBound("start", args, moment) ?? usual.start;
  const end = givenBound("end", args, moment) ?? usual.end;
  const { now } = moment;
  const looksAhead = now < end.time && args.search_scope !== "today";
  const start = looksAhead && asked.time < now ? present(now) : asked;
  refuseImpossible(start, end, moment);

  const current = floorTo(start.time, QUARTER);
  const next = start.isNow ? current + QUARTER : ceilTo(start.time, QUARTER);
  const first = args.include_current_interval ? current : next;
  const roundEnd = args.must_finish_by === undefined ? ceilTo : floorTo;
  const late = looksAhead ? floorTo(now - first, SECOND) : 0;
  return {
    start: first,
    end: Math.max(first, roundEnd(end.time, QUARTER)),
    passedMs: late < ON_TIME_MS ? 0 : late,
  };
}

function present(now: number): Bound {
  return { time: now, name: "now", isNow: true };
}

function scopeBounds(
  scope: SearchArguments["search_scope"],
  { now, zone }: Moment,
): Record<Side, Bound> {
  const today = calendarDay(dateAt(now, zone), zone);
  const tomorrow = calendarDay(dateAt(now, zone) + 1, zone);
  if (!scope)
    return { start: present(now), end: { time: tomorrow.end, name: "the end of tomorrow" } };
  const bound = (time: number) => ({ time, name: "search_scope" });
  return {
    today: { start: bound(today.start), end: bound(today.end) },
    tomorrow: { start: bound(tomorrow.start), end: bound(tomorrow.end) },
    remaining_today: { start: present(now), end: bound(today.end) },
    next_24h: { start: present(now), end: bound(now + DAY) },
    next_48h: { start: present(now), end: bound(now + 2 * DAY) },
    next_7d: { start: present(now), end: bound(now + 7 * DAY) },
  }[scope];
}

function givenBound(side: Side, args: SearchArguments, { now, zone }: Moment): Bound | undefined {
  const name = `search_${side}` as const;
  const time = args[name];
  const clock = args[`${name}_time`];
  const offset = args[`${name}_offset_minutes`];
  if (side === "end" && args.must_finish_by !== undefined) {
    return { time: args.must_finish_by, name: "must_finish_by" };
  }
  if (time !== undefined) return { time, name };
  if (clock !== undefined) {
    const date = dateAt(now, zone) + args[`${name}_day_offset`];
    return { time: timeOn(date, clock, zone), name: `${name}_time with ${name}_day_offset` };
  }
  if (offset === undefined) return undefined;
  return { time: now + offset * MINUTE, name: `${name}_offset_minutes` };
}

function givenFields(side: Side, args: SearchArguments): string[] {
  const name = `search_${side}` as const;
  const fields = [name, `${name}_time`, `${name}_offset_minutes`] as const;
  const given = fields.filter((field) => args[field] !== undefined);
  return args[`${name}_day_offset`] === 0 ? given : [...given, `${name}_day_offset`];
}

function refuseConflicts(args: SearchArguments): void {
  const refuse = (key: string, field: string, others: readonly string[]) => {
    if (others.length === 0) return;
    throw new ActionError(key, `${field} cannot be combined with ${others.join(" or ")}`);
  };
  const ends = givenFields("end", args);
  if (args.search_scope) {
    refuse("scope_conflicts_with_range", "search_scope", [...givenFields("start", args), ...ends]);
  }
  if (args.must_finish_by !== undefined) {
    const others = args.search_scope ? ["search_scope"] : ends;
    refuse("must_finish_by_conflicts_with_end", "must_finish_by", others);
  }
  for (const side of ["start", "end"] as const) {
    const name = `search_${side}` as const;
    if (!args.use_forecast && args[`${name}_day_offset`] > PRICE_HORIZON_DAYS) {
      throw new ActionError(
        "invalid_field",
        `${name}_day_offset must be a whole number from -7 to ${PRICE_HORIZON_DAYS}, unless use_forecast is on`,
      );
    }
    const hasClock = args[`${name}_time`] !== undefined;
    if (hasClock && args[name] !== undefined) {
      refuse(`${side}_time_conflict`, name, [`${name}_time`]);
    }
    if (!hasClock && args[`${name}_day_offset`] !== 0) {
      throw new ActionError("day_offset_requires_time", `${name}_day_offset needs ${name}_time`);
    }
  }
}

function refuseImpossible(start: Bound, end: Bound, { now, zone }: Moment): void {
  const describe = ({ name, time }: Bound) => `${name} (${isoTime(time, zone)})`;
  if (end.time <= start.time) {
    throw new ActionError(
      "end_before_start",
      `The search must end after it starts, but ${describe(end)} is not after ${describe(start)}`,
    );
  }
  if (now - start.time > MAX_AGE_DAYS * DAY) {
    throw new ActionError(
      "search_range_too_old",
      `${describe(start)} must be at most ${MAX_AGE_DAYS} days ago`,
    );
  }
  if (Math.min(end.time, now) - start.time > MAX_PAST_DAYS * DAY) {
    throw new ActionError(
      "search_range_too_long",
      `A search can cover at most ${MAX_PAST_DAYS} days of the past. Move ${describe(start)} closer to ${describe(end)}`,
    );
  }
}
