import type { Document } from "yaml";
import type { Car, WeeklyDeparture } from "../../core/cars/car.ts";
import type { PriceDisplay } from "../../core/prices/display.ts";
import { formatClock } from "../../core/time/format.ts";
import { carSchema, carsSchema } from "../../settings/cars.ts";
import type { SettingsPath } from "../../settings/file.ts";
import {
  addFields,
  changeFields,
  type Faults,
  type Fields,
  faultsOf,
  inMajorUnit,
  scaled,
  takenId,
} from "./device-draft.ts";

export type DepartureDraft = Omit<WeeklyDeparture, "at"> & { readonly at: string };

/** A car as the form holds it: times are text, and prices are in the display unit. */
export type CarDraft = Partial<
  Omit<Car, "arrives" | "departures"> & {
    readonly arrives: string;
    readonly departures: readonly DepartureDraft[];
  }
>;

export function carDraftOf(car: Car, { factor }: Pick<PriceDisplay, "factor">): CarDraft {
  return {
    ...car,
    // Left out, it follows max_kw when that is changed.
    min_kw: car.min_kw === car.max_kw ? undefined : car.min_kw,
    arrives: formatClock(car.arrives),
    departures: car.departures.map((one) => ({ ...one, at: formatClock(one.at) })),
    max_price: scaled(car.max_price, factor),
  };
}

const fieldsOf = (car: Car): Fields => carDraftOf(car, { factor: 1 });

const DEFAULTS: Fields = {
  ...fieldsOf(carSchema.parse({ name: "Any", max_kw: 1 })),
  name: undefined,
  id: undefined,
  max_kw: undefined,
};

interface Neighbours {
  readonly cars: readonly Car[];
  readonly plans: readonly { readonly id: string }[];
}

/** Judges a draft on its own and beside the home's other devices. */
export function readCarDraft(
  draft: Fields,
  { cars, plans }: Neighbours,
  display: PriceDisplay,
): { car?: Car; faults: Faults } {
  const fields = { ...draft, max_price: inMajorUnit(draft.max_price, display) };
  const result = carsSchema.safeParse([...cars.map(fieldsOf), fields]);
  if (!result.success) return { faults: faultsOf(result.error, "car") };
  const car = result.data.at(-1);
  const faults = car && takenId(car.id, [...plans, ...cars]);
  return faults ? { faults } : { car, faults: {} };
}

export function addCar(document: Document, path: SettingsPath, index: number, car: Car): void {
  addFields(document, path, index, fieldsOf(car), DEFAULTS);
}

export function changeCar(document: Document, path: SettingsPath, before: Car, car: Car): void {
  const isStated = (key: keyof Car) => document.hasIn([...path, key]);
  const old = {
    ...fieldsOf(before),
    // An id that follows from the name is written down before the name changes.
    ...(!isStated("id") && { id: undefined }),
    ...(isStated("min_kw") && car.max_kw !== before.max_kw && { min_kw: before.min_kw }),
  };
  changeFields(document, path, old, fieldsOf(car));
}
