import { clamp } from "../numbers.ts";
import type { Car } from "./car.ts";
import { LEAST_CURRENT_A } from "./charger-settings.ts";

const KW_PER_AMPERE = 0.23;
/** 32 A on one phase. */
const MOST_ONE_PHASE_KW = 7.5;
/** Powers are quoted rounded: 11 kW is 15.9 A, and means 16. */
const ROUNDING_A = 0.25;

/** The currents that a car can be given. They are equal where it is only started and stopped. */
export interface CurrentRange {
  readonly minA: number;
  readonly maxA: number;
  readonly safeA: number;
  /** Over all phases. */
  readonly kwPerA: number;
}

export interface ChargerLimits {
  readonly takesCurrent: boolean;
  readonly maxCurrentA?: number;
}

export function currentRangeOf(car: Car, charger: ChargerLimits): CurrentRange {
  const kwPerA = KW_PER_AMPERE * (car.phases ?? (car.max_kw > MOST_ONE_PHASE_KW ? 3 : 1));
  const carA = Math.floor(car.max_kw / kwPerA + ROUNDING_A);
  const maxA = Math.max(LEAST_CURRENT_A, Math.min(carA, charger.maxCurrentA ?? Infinity));
  if (!charger.takesCurrent) return { minA: maxA, maxA, safeA: maxA, kwPerA: car.max_kw / maxA };
  const leastA = car.min_kw < car.max_kw ? Math.ceil(car.min_kw / kwPerA - ROUNDING_A) : 0;
  const minA = clamp(leastA, LEAST_CURRENT_A, maxA);
  return { minA, maxA, safeA: Math.min(car.safe_current_a, maxA), kwPerA };
}

/** The current that comes closest to a planned power. */
export function plannedCurrent(kw: number, { minA, maxA, kwPerA }: CurrentRange): number {
  return clamp(Math.floor(kw / kwPerA + ROUNDING_A), minA, maxA);
}

/** The most whole amperes within `kw`. It may be less than a car can take. */
export function currentWithin(kw: number, { maxA, kwPerA }: CurrentRange): number {
  return Math.min(maxA, Math.floor(kw / kwPerA + 1e-6));
}

/** The car as the plan must see it: it gets no more than its charger gives. */
export function withinCharger(car: Car, range: CurrentRange | undefined): Car {
  const mostKw = range ? (range.maxA + ROUNDING_A) * range.kwPerA : Infinity;
  if (!range || car.max_kw <= mostKw) return car;
  const max_kw = range.maxA * range.kwPerA;
  return { ...car, max_kw, min_kw: Math.min(car.min_kw, max_kw) };
}
