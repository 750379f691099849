import type { Concession, HomePlan } from "../../core/home-plan/model.ts";

/** What was not known, or why there is no plan for the whole home. */
export type Caveat =
  | "failed"
  | "too_slow"
  | "no_prices"
  | "prices_unknown"
  | "soc_unknown"
  | "solar_unknown"
  | "solar_left_out"
  | "solar_from_history"
  | "solar_from_other_day"
  | "export_price_unknown"
  | "load_from_settings";

export interface HomeWarning {
  readonly kind: Concession["kind"] | Caveat | "car_charge_unknown" | "weather_unknown";
  readonly deviceId?: string;
  /** A sentence in Home Assistant's language. */
  readonly text: string;
}

/** Absent from the snapshot of a home without plans, cars or a battery. */
export interface HomePlanState {
  readonly madeAt: number;
  /** Absent before the first, and if none could be made: then a warning says that devices go by price. */
  readonly plan?: HomePlan;
  /** Only if the settings state one. */
  readonly importLimitKw?: number;
  /** The gravest first. */
  readonly warnings: readonly HomeWarning[];
}
