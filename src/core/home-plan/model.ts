import type { Conditions, Mode, Site } from "../battery/model.ts";
import type { Span } from "../time/span.ts";

/** Why a run is where it is. The planner gives the first five, and devices the rest. */
export const RUN_REASONS = [
  "cheapest",
  "spare_sun",
  "battery",
  "peak",
  "connection",
  "begun",
  "by_price",
  "under_price",
  "minimum",
  "now",
] as const;
export type RunReason = (typeof RUN_REASONS)[number];

/** Power that a device draws. */
export interface PowerRun extends Span {
  readonly kw: number;
  readonly reason?: RunReason;
  /** It lies where prices are not published, so it is expected and not yet fixed. */
  readonly isExpected?: boolean;
}

/** Energy that a device must get in one window, at times that the planner may choose. */
export interface Need {
  /** The same from one plan to the next, and unique in the home. */
  readonly id: string;
  /** What is left of the window. Only steps that lie wholly in it are used. */
  readonly window: Span;
  readonly energyKwh: number;
  /** Equal for a device that is only on or off. Its last step may then be cut short. */
  readonly minKw: number;
  readonly maxKw: number;
  readonly isContinuous?: boolean;
  readonly shortestRunMs?: number;
  /** Holds at the window's edges, and between the runs of this need and the device's others. */
  readonly longestPauseMs?: number;
  readonly prefer?: "earliest" | "latest";
  /** Where its price limits allow it. Default: anywhere. */
  readonly usable?: readonly Span[];
  /** Outside `usable` it may still take spare solar power. */
  readonly takesSpareSun?: boolean;
  /** It has no deadline, or awaits prices that may meet its limit, so a shortfall is not reported. */
  readonly mayFallShort?: boolean;
  /** Much of its window has no price yet, so it leaves its plan by price only for spare sun. */
  readonly waitsForPrices?: boolean;
  readonly keepsUnderPeak?: boolean;
  /** Its plan by price alone. It stands in a home where nothing but the price matters. */
  readonly byPrice?: readonly PowerRun[];
  /** It leaves its plan by price to keep the connection's limit, even if that is only the default. */
  readonly keepsDefaultLimit?: boolean;
  /** What the last plan gave it, which changes only for a real gain. */
  readonly announced?: readonly PowerRun[];
}

/** What one plan or car asks of the home. */
export interface Demand {
  readonly deviceId: string;
  /** Runs that the planner may not move. Past ones count as the start of a pause. */
  readonly fixed: readonly PowerRun[];
  /** In time order, with windows that do not overlap. */
  readonly needs: readonly Need[];
}

/** `loadKw` is the base load, without any demand, and `peakLimitKw` the whole home's billed peak. */
export interface HomeConditions extends Conditions {
  /** Its price is not published. */
  readonly isForecast?: boolean;
}

export interface HomeBattery {
  readonly socPercent: number;
  readonly mode?: Mode;
  readonly keepsUnderPeak?: boolean;
  /** Today's conditions from midnight, which help to value what is left at the end. */
  readonly today?: readonly Conditions[];
}

export interface HomeProblem {
  readonly zone: string;
  /** Back to back and equally long, but the first starts now. They cover every need's window. */
  readonly steps: readonly HomeConditions[];
  /** Without a battery, only its limits count. */
  readonly site: Site;
  readonly battery?: HomeBattery;
  /** A stated import limit or the billed peak binds. If not, only needs with no `byPrice` keep the default. */
  readonly hasGridLimit?: boolean;
  readonly demands: readonly Demand[];
}

export interface HomeStep extends HomeConditions {
  /** Positive when importing, and when charging. */
  readonly gridKw: number;
  readonly batteryKw: number;
  /** Solar power that is held back, or that nothing can take. */
  readonly clippedKw: number;
  /** At the step's end. Both are absent without a battery. */
  readonly socPercent?: number;
  readonly mode?: Mode;
  /** Mean kW by device id, for every device. */
  readonly devices: Readonly<Record<string, number>>;
  readonly cost: number;
}

/** What gave way, because not everything fits. */
export type Concession =
  | {
      readonly kind: "deadline";
      readonly deviceId: string;
      readonly needId: string;
      readonly deadline: number;
      readonly missingKwh: number;
      readonly cause: "time" | "price_limit" | "connection";
    }
  | { readonly kind: "peak" | "connection"; readonly at: number; readonly excessKw: number };

export interface DevicePlan {
  readonly deviceId: string;
  /** Fixed and placed, in time order. */
  readonly runs: readonly PowerRun[];
  /** What its runs add to the home's cost, and what they would if each need started at once. */
  readonly cost: number;
  readonly unplannedCost: number;
}

export interface HomePlan {
  readonly steps: readonly HomeStep[];
  /** By need id. */
  readonly schedules: ReadonlyMap<string, readonly PowerRun[]>;
  readonly devices: readonly DevicePlan[];
  /** Import less export, plus wear, less the value of the charge that the battery gains. */
  readonly cost: number;
  /** With each need started when its window opens, and the battery in self-consumption. */
  readonly unplannedCost: number;
  readonly concessions: readonly Concession[];
}
