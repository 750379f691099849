import type { PowerRun } from "../home-plan/model.ts";
import type { ChargerSettings } from "./charger-settings.ts";

export const CAR_MODES = ["off", "now", "solar", "planned"] as const;
export type CarMode = (typeof CAR_MODES)[number];

/** One of the two. The energy is what the charger delivers during the stay. */
export interface Target {
  readonly percent?: number;
  readonly energy_kwh?: number;
}

export interface WeeklyDeparture extends Target {
  /** Spelt as in tariffs. Default: every day. */
  readonly days?: string;
  /** Minutes past midnight. */
  readonly at: number;
}

/** A car's settings. */
export interface Car {
  readonly id: string;
  readonly name: string;
  readonly mode: CarMode;
  readonly max_kw: number;
  readonly min_kw: number;
  /** Minutes past midnight. */
  readonly arrives: number;
  readonly departures: readonly WeeklyDeparture[];
  /** Those that `days` refers to, spelt as in tariffs. */
  readonly holidays?: string;
  readonly max_price?: number;
  readonly minimum_percent?: number;
  readonly minimum_kwh?: number;
  readonly capacity_kwh?: number;
  readonly losses_percent: number;
  /** What a stay is taken to need for a target in percent, while the charge is not known. */
  readonly usual_kwh: number;
  /** Without it, the charger is only read, and the log says what would be done. */
  readonly control: boolean;
  readonly safe_current_a: number;
  /** Default: three above 7.4 kW, and else one. */
  readonly phases?: number;
  /** A Home Assistant action that takes a title and a message. */
  readonly notify?: string;
  readonly soc_entity?: string;
  readonly plugged_entity?: string;
  readonly power_entity?: string;
  /** No setting of the car: it is that of `ev_charger`, if the car is the one on it. */
  readonly session_entity?: string;
  readonly charger?: ChargerSettings;
}

export interface Departure {
  readonly time: number;
  readonly target: Target;
}

/** It takes the place of the nearest weekly departure of its day. */
export interface OneOffDeparture extends Departure {
  /** Departures before this had already happened, so they stand. */
  readonly setAt: number;
  /** The car stays until then, so the weekly departures before it are skipped too. */
  readonly isNext?: boolean;
}

/** What the user has asked for in place of the plan. */
export interface CarOverride {
  readonly kind: "now" | "skip" | "pause";
  /** The end of the stay. A pause lasts until it is lifted. */
  readonly until?: number;
  /** "Now" was asked for with the target already met, so it charges until the car is full. */
  readonly isPastTarget?: boolean;
}

/** What is known of a car. What is left out is unknown. */
export interface CarFacts {
  readonly isPlugged?: boolean;
  readonly socPercent?: number;
  /** At the charger, in the present stay. */
  readonly deliveredKwh: number;
  readonly oneOffs?: readonly OneOffDeparture[];
  readonly override?: CarOverride;
  /** It takes no more, as it is full or has reached a limit of its own. */
  readonly isFull?: boolean;
  /** What was missing at a departure that has passed with the car still plugged in. */
  readonly overdueKwh?: number;
}

export type CarWarning =
  | {
      readonly kind: "short";
      readonly missingKwh: number;
      readonly cause: "time" | "price_limit" | "connection" | "mode" | "unplugged" | "grid_sensor";
    }
  | { readonly kind: "charge_unknown" };

export type CarReason =
  | "planned"
  | "surplus"
  | "now"
  | "minimum"
  | "overdue"
  | "deadline"
  | "waiting"
  | "target_met"
  | "full"
  | "unplugged"
  | "off"
  | "skipped"
  | "paused"
  | "guard"
  | "waking"
  | "no_reading";

/** What a charger is to do. */
export interface CarDecision {
  readonly mode: "charge" | "stop" | "safe";
  readonly currentA?: number;
  readonly reason: CarReason;
}

export interface CarControlState extends Omit<CarDecision, "reason"> {
  /** Its text is in `car_control.reasons`, or else in `device_log.reasons`. */
  readonly reason: string;
  readonly status: "simulating" | "controlling" | "by_hand";
  readonly fault?: string;
}

/** A car's entry in the snapshot. */
export interface CarStatus extends CarFacts {
  readonly car: Car;
  /** Only for a car with a charger. */
  readonly control?: CarControlState;
  /** What is still missing to the target, or without one what the car has room for. */
  readonly wantedKwh: number;
  /** The next one. */
  readonly departure?: Departure & { readonly isOneOff: boolean };
  /** From the present on, in time order, also for later stays. */
  readonly runs: readonly PowerRun[];
  /** At the next departure: what the stay will have delivered, and the charge if that is known. */
  readonly expectedKwh: number;
  readonly expectedPercent?: number;
  readonly warnings: readonly CarWarning[];
}

/** What the charger must deliver to raise the charge by one percent. */
export function kwhPerPercent({ capacity_kwh, losses_percent }: Car): number | undefined {
  return capacity_kwh === undefined ? undefined : capacity_kwh / (100 - losses_percent);
}
