import type { CarStatus } from "../../core/cars/car.ts";
import { runsIn } from "../../core/cars/demand.ts";
import { floorTo, QUARTER } from "../../core/time/span.ts";
import type { HomeSettings } from "../../settings/schema.ts";
import type { GridBooking } from "../grid/devices.ts";
import type { TrackedCar } from "./tracked-car.ts";

interface WatchedCharger {
  readonly settings: HomeSettings["ev_charger"];
  readonly live: GridBooking | undefined;
}

/** The planned runs, but for the present what is measured. It includes `ev_charger`, once. */
export function carBookings(
  cars: readonly TrackedCar[],
  statuses: readonly CarStatus[],
  { settings, live }: WatchedCharger,
  now: number,
): GridBooking[] {
  const quarterEnd = floorTo(now, QUARTER) + QUARTER;
  const isUnplanned = (runs: readonly GridBooking[]) => !runs.some(({ start }) => start <= now);
  const onCharger: GridBooking[] = [];
  const others: GridBooking[] = [];
  for (const [index, { car, powerKw }] of cars.entries()) {
    const isOnCharger = settings && [undefined, settings.power_entity].includes(car.power_entity);
    const runs = runsIn(statuses[index]?.runs ?? [], { start: now, end: Infinity });
    if (isOnCharger) onCharger.push(...runs);
    else if (powerKw === undefined) others.push(...runs);
    else {
      const later = runsIn(runs, { start: quarterEnd, end: Infinity });
      const drawn = { start: now, end: quarterEnd, kw: powerKw };
      others.push(isUnplanned(runs) ? { ...drawn, isUnplanned: true } : drawn, ...later);
    }
  }
  // What a planned car draws is part of its need, so it is not expected on top of that.
  const isPlanned = onCharger.length > 0;
  const mark = isUnplanned(onCharger) && { isUnplanned: true };
  const measured = live && isPlanned ? { ...live, end: quarterEnd, ...mark } : live;
  const planned = runsIn(onCharger, { start: measured?.end ?? now, end: Infinity });
  return [...(measured ? [measured] : []), ...planned, ...others];
}
