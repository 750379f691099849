import type { Car, CarStatus, OneOffDeparture, Target } from "../../core/cars/car.ts";
import { InputError } from "../../core/errors.ts";
import { PLAN_HORIZON } from "../../core/prices/horizon.ts";
import { dateAt, timeOn, weekdayOf } from "../../core/time/days.ts";
import { DAY } from "../../core/time/span.ts";
import type { WeekTime } from "../../core/time/week-time.ts";
import { hasChargeSensor, TARGET_KWH, TARGET_PERCENT } from "../../settings/cars.ts";

const DEFAULT_PERCENT = 80;

export interface DepartureChange {
  /** Default: that of the next departure. */
  readonly time?: number;
  /** Default: the next departure's. */
  readonly target?: Target;
  /** The car stays until then. Otherwise the departures of earlier days stand. */
  readonly isNext?: boolean;
}

/** Whether the car's targets are stated in percent, and not in kWh. */
export function countsInPercent(car: Car): boolean {
  const { departures } = car;
  const usesPercent = departures.some(({ percent }) => percent !== undefined);
  return hasChargeSensor(car) && (usesPercent || departures.length === 0);
}

export function nextTimeOf({ minutes, weekday }: WeekTime, now: number, zone: string): number {
  const today = dateAt(now, zone);
  const date = weekday === undefined ? today : today + ((weekday - weekdayOf(today) + 7) % 7);
  const time = timeOn(date, minutes, zone);
  return time > now ? time : timeOn(date + (weekday === undefined ? 1 : 7), minutes, zone);
}

function checkTarget({ percent, energy_kwh }: Target, car: Car): void {
  if (percent !== undefined && !hasChargeSensor(car)) {
    throw new InputError(`A target in percent needs capacity_kwh and soc_entity for ${car.name}`);
  }
  const [value = Number.NaN, { min, max }, unit] =
    percent === undefined ? [energy_kwh, TARGET_KWH, "kWh"] : [percent, TARGET_PERCENT, "%"];
  if (!(value >= min && value <= max)) {
    throw new InputError(`The target must be from ${min} to ${max} ${unit}`);
  }
}

/** The car's one-off departures after the change. A day has at most one ahead. */
export function withDeparture(
  { car, departure, oneOffs = [] }: CarStatus,
  change: DepartureChange,
  now: number,
  zone: string,
): OneOffDeparture[] {
  const usual = countsInPercent(car) ? { percent: DEFAULT_PERCENT } : { energy_kwh: car.usual_kwh };
  const { time = departure?.time, target = departure?.target ?? usual } = change;
  if (time === undefined) throw new InputError(`${car.name} has no departure; set one first`);
  if (time <= now || (change.time !== undefined && time > now + PLAN_HORIZON)) {
    throw new InputError(`The departure must lie within the next ${PLAN_HORIZON / DAY} days`);
  }
  checkTarget(target, car);
  const replaced = oneOffs.filter(
    (other) =>
      other.time > now &&
      (dateAt(other.time, zone) === dateAt(time, zone) ||
        (change.isNext && (other.time < time || other.time === departure?.time))),
  );
  // What an earlier change put off has not happened, even if its time has passed.
  const setAt = Math.min(now, ...replaced.map((other) => other.setAt));
  const isNext = change.isNext || replaced.some((other) => other.isNext);
  return [...oneOffs.filter((other) => !replaced.includes(other)), { time, target, setAt, isNext }];
}
