import type { Site, Situation } from "../../core/battery/model.ts";
import type { Demand, Need, PowerRun } from "../../core/home-plan/model.ts";
import type { HomeWarning } from "./state.ts";

/** What the home's plan asks of the plans and of the cars. Asking changes nothing. */
export interface PlannedDevices {
  /** The same array until something in it differs, as every change makes a new plan. */
  demands(now: number): readonly Demand[];
  /** Shortfalls that its demands do not show. */
  warnings?(now: number): readonly HomeWarning[];
}

/** What the home's plan asks of the battery. */
export interface PlannedBattery {
  effective(now: number): { site: Site; socPercent: number | undefined } | undefined;
  situation(now: number, overrides: { readonly socPercent: number }): Situation | undefined;
}

/** What a device gets back. */
export interface Schedules {
  /**
   * The need's runs in the latest plan, from the present on. Undefined if no plan has met the need
   * as it now stands: the device then follows its own plan by price.
   */
  scheduleOf(need: Need, now: number): readonly PowerRun[] | undefined;
  /** A cache key, which changes with every new plan. */
  readonly version: unknown;
}
