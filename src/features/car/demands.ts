import type { Car, CarFacts } from "../../core/cars/car.ts";
import { withinCharger } from "../../core/cars/current.ts";
import { type CarContext, type CarDemand, carDemand } from "../../core/cars/demand.ts";
import type { ForecastState } from "../../core/forecast/forecast.ts";
import { Memo } from "../../core/memo.ts";
import { clamp } from "../../core/numbers.ts";
import { floorTo, QUARTER } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import { DEFAULT_BATTERY } from "../../settings/battery.ts";
import type { TrackedCar } from "./tracked-car.ts";
import { linkOf } from "./tracking.ts";

export interface Asked {
  readonly car: Car;
  readonly facts: CarFacts;
  readonly context: CarContext;
  readonly demand: CarDemand;
}

export interface ForecastSource {
  state(now: number): ForecastState;
}

/** A charger that starts a moment late is not started again for the rest. */
const TOLERANCE_KWH = 0.1;
const NONE: readonly Asked[] = [];

/** What each car asks of the home's plan. The list stays the same until an input changes. */
export class CarDemands {
  readonly #home: Home;
  readonly #source: ForecastSource;
  readonly #asked = new Memo<readonly Asked[]>();

  constructor(home: Home, forecast: ForecastSource) {
    this.#home = home;
    this.#source = forecast;
  }

  of(cars: readonly TrackedCar[], now: number): readonly Asked[] {
    if (cars.length === 0) return NONE;
    const { grid, battery } = this.#home.settings;
    const prices = this.#home.priceSnapshot(now);
    const forecast = this.#forecast(now);
    const quarter = floorTo(now, QUARTER);
    const inputs = [cars, prices, forecast, quarter];
    return this.#asked.get([...inputs, ...cars.map(({ basis }) => basis)], () => {
      const quarters = this.#home.quartersToPlanOn("import", now);
      const shared = {
        zone: prices.zone,
        stepMs: QUARTER,
        toleranceKwh: TOLERANCE_KWH,
        published: quarters.filter(({ slot }) => !slot.estimate),
        forecast: [...quarters.filter(({ slot }) => slot.estimate), ...(forecast?.slots ?? [])],
        keepsUnderPeak: grid?.keep_under_peak,
      };
      const headroomKw = (grid?.import_limit_kw ?? Infinity) - (battery ?? DEFAULT_BATTERY).load_kw;
      const asked: Asked[] = [];
      for (const tracked of cars) {
        const { car, basis, planned } = tracked;
        const taken = asked.flatMap(({ demand }) => demand.fixed);
        const context = {
          ...shared,
          headroomKw,
          taken,
          announced: planned,
          now: clamp(basis.at, quarter, now),
        };
        const { facts } = basis;
        const limited = withinCharger(car, linkOf(tracked)?.rangeOf(car));
        asked.push({ car, context, facts, demand: carDemand(limited, facts, context) });
      }
      return asked;
    });
  }

  #forecast(now: number): ForecastState["import"] {
    try {
      return this.#source.state(now).import;
    } catch {
      // The snapshot reports the forecast's fault, and cars must still be ready in time.
      return undefined;
    }
  }
}
