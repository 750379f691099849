import type { Car } from "../../core/cars/car.ts";
import { DRAWING_KW } from "../../core/cars/waking.ts";
import type { FeatureContext } from "../../home/feature.ts";
import type { HomeSettings } from "../../settings/schema.ts";
import { ChargerLink } from "./charger-link.ts";
import { EntityObserver } from "./observer.ts";
import { type StoredCar, TrackedCar } from "./tracked-car.ts";

/** An only car that names no power sensor is taken to be the one on `ev_charger`. */
export function withChargerSensors(car: Car, { cars, ev_charger }: HomeSettings): Car {
  const charger = cars.length === 1 ? ev_charger : undefined;
  const power_entity = car.power_entity ?? charger?.power_entity;
  const isOnIt = power_entity === charger?.power_entity;
  return { ...car, power_entity, session_entity: isOnIt ? charger?.session_entity : undefined };
}

function isDrawing({ powerKw }: TrackedCar): boolean | undefined {
  return powerKw === undefined ? undefined : powerKw >= DRAWING_KW;
}

export function linkOf({ observer }: TrackedCar): ChargerLink | undefined {
  return observer instanceof ChargerLink ? observer : undefined;
}

/** Watches a car's sensors. `update` takes in a change, and is true if the car must be planned anew. */
export function trackCar(
  car: Car,
  homeId: string,
  context: FeatureContext,
  update: (tracked: TrackedCar, now: number) => boolean,
): TrackedCar {
  const { hass, clock, store, changed } = context;
  const { charger } = car;
  let wasStarting = charger !== undefined;
  const onChange = (isNewSetup = false) => {
    const wasDrawing = isDrawing(tracked);
    const isFirstState = wasStarting && !linkOf(tracked)?.isStarting(clock.now());
    wasStarting &&= !isFirstState;
    if (isNewSetup) tracked.configure(tracked.car, clock.now());
    const isOutdated = update(tracked, clock.now());
    if (isOutdated || isNewSetup || isFirstState || (charger && wasDrawing !== isDrawing(tracked)))
      changed();
  };
  const observer =
    hass &&
    (charger
      ? new ChargerLink({ ...car, charger }, hass, clock, onChange)
      : new EntityObserver(car, hass, clock, onChange));
  const stored = store.value<StoredCar>(`car/${homeId}/${car.id}`);
  const tracked = new TrackedCar(car, observer, stored, clock.now());
  return tracked;
}
