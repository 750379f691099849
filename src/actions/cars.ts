import type { CarStatus } from "../core/cars/car.ts";
import { InputError } from "../core/errors.ts";
import { isoTime } from "../core/time/format.ts";
import { TARGET_KWH, TARGET_PERCENT } from "../settings/cars.ts";
import { ActionError, defineAction } from "./action.ts";
import { booleanField, datetimeField, numberField, textField, withDefault } from "./fields.ts";

function chosenCar(cars: readonly CarStatus[], wanted: string | undefined): string {
  const all = cars.map(({ car }) => car);
  const ids = all.map(({ id }) => id).join(", ");
  const [first, second] = all;
  if (!first) throw new ActionError("no_car", "This home has no car");
  if (wanted === undefined) {
    if (second) throw new ActionError("missing_field", `car is missing; it must be one of ${ids}`);
    return first.id;
  }
  const car =
    all.find(({ id }) => id === wanted) ??
    all.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (!car) throw new ActionError("invalid_field", `car must be one of ${ids}`);
  return car.id;
}

export const setCarDeparture = defineAction({
  name: "set_car_departure",
  area: "cars",
  icon: "mdi:car-clock",
  adminOnly: true,
  writes: true,
  fields: {
    car: textField,
    departure_time: datetimeField,
    percent: numberField({ ...TARGET_PERCENT, unit: "%" }),
    energy_kwh: numberField({ ...TARGET_KWH, unit: "kWh" }),
    cancel: withDefault(booleanField, false),
  },
  example: { departure_time: "2026-01-17 09:00", energy_kwh: 30 },
  run({ car, departure_time: time, percent, energy_kwh, cancel }, { home, snapshot, now }) {
    const id = chosenCar(snapshot.cars, car);
    const given = [time, percent, energy_kwh].filter((value) => value !== undefined);
    if (percent !== undefined && energy_kwh !== undefined) {
      throw new ActionError("invalid_field", "Give percent or energy_kwh, not both");
    }
    if (cancel && given.length > 0) {
      throw new ActionError("invalid_field", "cancel cannot go with a time or a target");
    }
    if (!cancel && given.length === 0) {
      throw new ActionError("missing_field", "departure_time, percent or energy_kwh is missing");
    }
    const target = (percent ?? energy_kwh) === undefined ? undefined : { percent, energy_kwh };
    try {
      if (cancel) home.cars.cancelDepartures(id);
      else home.cars.setDeparture(id, { time, target });
    } catch (error) {
      throw error instanceof InputError ? new ActionError("invalid_field", error.message) : error;
    }
    const status = home.snapshot(now).cars.find((one) => one.car.id === id);
    const ahead = (status?.oneOffs ?? []).filter((oneOff) => oneOff.time > now);
    return {
      home_id: snapshot.id,
      car: id,
      next_departure: status?.departure ? isoTime(status.departure.time, snapshot.zone) : null,
      one_off_departures: ahead
        .toSorted((a, b) => a.time - b.time)
        .map((oneOff) => ({
          departure_time: isoTime(oneOff.time, snapshot.zone),
          percent: oneOff.target.percent ?? null,
          energy_kwh: oneOff.target.energy_kwh ?? null,
        })),
    };
  },
});
