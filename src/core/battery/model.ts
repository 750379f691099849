import { MINUTE, type Span } from "../time/span.ts";

/** How often a strategy is asked. */
export const CHECK_INTERVAL = 5 * MINUTE;

/**
 * What an inverter can be told to do. `hold` charges from solar but does not discharge, `no_charge`
 * discharges but leaves solar to the grid, and `time_of_use` hands over to its own charge schedule.
 */
export const MODES = [
  "self_consumption",
  "hold",
  "no_charge",
  "charge",
  "export",
  "time_of_use",
] as const;
export type Mode = (typeof MODES)[number];

/** What an inverter holds back: solar power that would be exported, or all solar power. */
export type Curtail = "export" | "solar";

/** A mode, and how it is carried out. */
export interface Move {
  readonly mode: Mode;
  /** For `charge` and `export`. Absent at full power. */
  readonly powerKw?: number;
  readonly curtail?: Curtail;
}

/** A battery, its inverter and the grid connection. */
export interface Site {
  readonly capacityKwh: number;
  readonly chargeKw: number;
  readonly dischargeKw: number;
  /** Shares of `chargeKw` from a state of charge on, ascending: charging slows near full. */
  readonly chargeCurve: readonly { readonly fromPercent: number; readonly share: number }[];
  /** The most that passes between the DC side (solar and battery) and the home. */
  readonly inverterKw: number;
  readonly solarKwp: number;
  readonly importLimitKw: number;
  readonly exportLimitKw: number;
  /** Each way, from 0 to 1. */
  readonly chargeEfficiency: number;
  readonly dischargeEfficiency: number;
  /** Never discharged below, and never charged above. */
  readonly reservePercent: number;
  readonly maxPercent: number;
  /** While the reserve is raised: when that ends, and the reserve from then on. */
  readonly usualReserve?: { readonly from: number; readonly percent: number };
  /** Money for each kWh discharged, and for each change of mode. */
  readonly wearCost: number;
  readonly switchCost: number;
  /** The inverter can stop exporting, and hold back solar power. */
  readonly curtailment?: boolean;
  /** It cannot hold back the solar power that the home uses. */
  readonly curtailsOnlyExport?: boolean;
  /** The modes in which the inverter cannot be told a power. */
  readonly fullPowerModes?: readonly Mode[];
  /** Those that the inverter has and the user allows. Always holds `self_consumption`. */
  readonly modes: readonly Mode[];
}

/** What can stand in for something that is not known. */
export const FILLED_IN = [
  "solar_from_history",
  "solar_from_other_day",
  "solar_left_out",
  "solar_unknown",
  "export_price_from_history",
  "export_price_unknown",
  "load_from_settings",
] as const;
export type FilledIn = (typeof FILLED_IN)[number];

/** What is expected, or what happened, in a stretch of time. Prices are all-in, per kWh. */
export interface Conditions extends Span {
  readonly buy: number;
  readonly sell: number;
  /** Mean power, before any clipping. */
  readonly solarKw: number;
  readonly loadKw: number;
  /** The import that other devices leave under the billed peak and the connection's limit. */
  readonly peakLimitKw?: number;
  readonly filledIn?: readonly FilledIn[];
}

export interface Situation {
  readonly now: number;
  readonly zone: string;
  readonly site: Site;
  /** Fresh: with a stale one, no strategy is asked. */
  readonly socPercent: number;
  /** The mode in force; undefined if it cannot be read. */
  readonly mode: Mode | undefined;
  /** Back to back, from the slot that holds `now` for as long as prices are known. */
  readonly ahead: readonly Conditions[];
  /** The same for all of today, from midnight. */
  readonly today: readonly Conditions[];
  readonly sun: { readonly sunrise: number; readonly sunset: number } | undefined;
  /** Measured solar power at the latest checks, newest last. */
  readonly recentSolarKw: readonly number[];
  /** The same limit as a slot's, at present. It also holds for slots that have none. */
  readonly peakLimitKw?: number;
  /** The sun and use ahead are forecasts, so `optimal` seeks the lowest cost on average. */
  readonly isUncertain?: boolean;
  /** The calibrated factor on the time that an export needs; it replaces the configured one. */
  readonly leadBuffer?: number;
}

export interface PlannedStep extends Span, Move {
  /** At the step's end. */
  readonly socPercent: number;
  /** Positive when charging, and when importing. */
  readonly batteryKw: number;
  readonly gridKw: number;
  readonly cost: number;
}

export interface Decision<Memory> {
  readonly mode: Mode;
  /** Names a text of translations/LANGUAGE/battery_reasons.json, which `values` fills. */
  readonly reason: string;
  /** Also every figure that the decision came from, for the log. */
  readonly values: Readonly<Record<string, string | number>>;
  /** For `charge` and `export`: how hard, and how far. */
  readonly powerKw?: number;
  readonly targetPercent?: number;
  readonly curtail?: Curtail;
  /** What it means to do from now on, if it looks ahead. */
  readonly plan?: readonly PlannedStep[];
  /** Plain JSON, stored and handed back with the next situation. */
  readonly memory: Memory;
}

/** Pure. It has no memory the first time that it is asked. */
export type Strategy<Memory> = (
  situation: Situation,
  memory: Memory | undefined,
) => Decision<Memory>;
