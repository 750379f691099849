import { isAmongHolidays } from "../tariffs/form/public-holidays.ts";
import { parseDays } from "../tariffs/form/times.ts";
import { type DayNumber, dateAt, timeOn, weekdayOf } from "../time/days.ts";
import type { Span } from "../time/span.ts";
import type { Car, Departure, OneOffDeparture, Target } from "./car.ts";

/** A week, and a day for departures at midnight. */
const SEARCHED_DAYS = 8;

export interface Calendar {
  readonly zone: string;
}

/** From when a car is expected until it leaves. */
export interface Stay extends Span {
  /** Absent if no departure is in sight. The stay then runs from one `arrives` to the next. */
  readonly target?: Target;
}

function weeklyAround(car: Car, today: DayNumber, zone: string): Departure[] {
  const dates = Array.from(
    { length: 2 * SEARCHED_DAYS + 1 },
    (_, step) => today - SEARCHED_DAYS + step,
  );
  return car.departures.flatMap(({ days = "all_days", at, ...target }) => {
    const chosen = parseDays(days);
    return dates
      .filter((date) =>
        chosen?.[
          car.holidays && isAmongHolidays(car.holidays, date) ? "holiday" : "ordinary"
        ].includes(weekdayOf(date)),
      )
      .map((date) => ({ time: timeOn(date, at, zone), target }));
  });
}

function replacedBy(weekly: Departure[], oneOff: OneOffDeparture, zone: string): Departure[] {
  const distance = ({ time }: Departure) => Math.abs(time - oneOff.time);
  const ahead = weekly.filter(({ time }) => time > oneOff.setAt);
  const sameDay = ahead
    .filter(({ time }) => dateAt(time, zone) === dateAt(oneOff.time, zone))
    .toSorted((a, b) => distance(a) - distance(b));
  const skipped = oneOff.isNext ? ahead.filter(({ time }) => time <= oneOff.time) : [];
  // A departure that was put off has been replaced already, and a later one of that day stands.
  return sameDay.some((one) => skipped.includes(one))
    ? skipped
    : [...skipped, ...sameDay.slice(0, 1)];
}

/** The first time after `time` at which the car usually comes home. */
function arrivalAfter(time: number, car: Car, zone: string): number {
  const date = dateAt(time, zone);
  const sameDay = timeOn(date, car.arrives, zone);
  return sameDay > time ? sameDay : timeOn(date + 1, car.arrives, zone);
}

/** The stay that ends next, begun or not, and the later ones that begin within `ahead`. */
export function staysOf(
  car: Car,
  oneOffs: readonly OneOffDeparture[],
  ahead: Span,
  { zone }: Calendar,
): [Stay, ...Stay[]] {
  const now = ahead.start;
  const weekly = weeklyAround(car, dateAt(now, zone), zone);
  const replaced = oneOffs.flatMap((oneOff) => replacedBy(weekly, oneOff, zone));
  const departures = [...oneOffs, ...weekly.filter((one) => !replaced.includes(one))]
    .toSorted((a, b) => a.time - b.time)
    .filter(({ time }, index, all) => time !== all[index - 1]?.time);
  const [next, ...later] = departures.flatMap(({ time: end, target }, index): Stay[] => {
    if (end <= now) return [];
    const left = departures[index - 1]?.time;
    if (left === undefined) return [{ start: now, end, target }];
    const arrival = arrivalAfter(left, car, zone);
    // Between two departures of one day it comes back at a time that nobody has stated.
    return [{ start: arrival < end ? arrival : left, end, target }];
  });
  if (next) return [next, ...later.filter(({ start }) => start < ahead.end)];
  const left = departures.at(-1)?.time;
  const start = Math.max(now, left === undefined ? now : arrivalAfter(left, car, zone));
  return [{ start, end: arrivalAfter(start, car, zone) }];
}
