import type { Conditions } from "../battery/model.ts";
import type { ReplayInput, ReplayResult } from "../battery/replay.ts";
import type { Demand, HomeConditions, PowerRun } from "../home-plan/model.ts";
import type { Series } from "../tariffs/series.ts";
import type { Span } from "../time/span.ts";

/** Energy that a device is owed by a deadline, as its settings state it. */
export interface Duty {
  readonly window: Span;
  /** The parts of the window in which it may run. */
  readonly open: readonly Span[];
  readonly energyKwh: number;
  readonly kw: number;
  /** It is "up to" so much, and less is no missed deadline. */
  readonly isOptional?: boolean;
}

export interface OutlookStep extends HomeConditions {
  /** Its price is neither published nor forecast, and earlier days stand in. */
  readonly isUnpriced?: boolean;
}

/** What a device knows when the home is planned. */
export interface DeviceView {
  readonly now: number;
  readonly stepMs: number;
  /** From midnight on. */
  readonly outlook: readonly OutlookStep[];
  /** Its duties that are not over, in order, as far as the plan looks. */
  readonly duties: readonly Duty[];
  /** What it has drawn so far, in order. */
  readonly delivered: readonly PowerRun[];
}

/** A plan or a car. */
export interface ReplayDevice {
  readonly id: string;
  /** In order: at least those that fall due within `span`. */
  duties(span: Span): Duty[];
  /** What it draws besides, with or without a plan, where the prices are these. */
  extraRuns?(steps: readonly Conditions[]): PowerRun[];
  demand(view: DeviceView): Demand;
}

/** The import that is free of a higher peak charge in each step, after these readings in kWh. */
export type PeakLimits = (imported: Series) => (step: Conditions) => number;

/** `history` holds the base load, in steps of one length. */
export interface HomeReplayInput extends Omit<ReplayInput, "strategy"> {
  readonly devices: readonly ReplayDevice[];
  /** Absent without one. */
  readonly battery?: {
    readonly strategy: ReplayInput["strategy"];
    readonly keepsUnderPeak: boolean;
  };
  readonly hasGridLimit?: boolean;
  readonly peakLimits?: PeakLimits;
  /** The tariff does not follow a market, so all prices are known in advance. */
  readonly hasFixedPrices?: boolean;
  /** From before the history, for the price forecast. */
  readonly earlierPrices?: readonly Pick<Conditions, "start" | "end" | "buy" | "sell">[];
}

export const HOME_STRATEGIES = ["unplanned", "planned"] as const;
export type HomeStrategy = (typeof HOME_STRATEGIES)[number];

export interface HomeReplayResult extends ReplayResult {
  /** The highest mean import of a step. */
  readonly peakKw: number;
  readonly deadlines: number;
  readonly missed: number;
  readonly deviceKwh: number;
  /** In kWh, for each step. */
  readonly imported: Series;
  /** What each device drew, by its id. */
  readonly runs: ReadonlyMap<string, readonly PowerRun[]>;
}
