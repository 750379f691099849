import type { RunReason } from "../home-plan/model.ts";
import type { Direction } from "../prices/slot.ts";
import { outside, QUARTER, QUARTER_MINUTES, type Span } from "../time/span.ts";
import type { Prefer, Seek } from "./ranking.ts";

export const PLAN_KINDS = ["appliance", "hot_water", "heating"] as const;

/** How long to heat in a window with this mean outdoor temperature. */
export interface CurvePoint {
  readonly celsius: number;
  readonly minutes: number;
}

export interface PlanAction {
  readonly action: string;
  readonly data: Readonly<Record<string, string | number | boolean>>;
}

/** A need that a user names once, with the fields of the settings file. */
export interface Plan {
  readonly id: string;
  readonly name: string;
  /** Minutes, in whole quarter hours. */
  readonly duration: number;
  readonly mode: "continuous" | "split";
  readonly seek: Seek;
  readonly direction: Direction;
  /** Clock minutes. Default: the deadline of the day before. */
  readonly from?: number;
  /** Clock minutes of the deadline. Default: midnight. */
  readonly to?: number;
  /** The weekdays that `from` and `to` name. 1 is Monday. */
  readonly fromWeekday?: number;
  readonly toWeekday?: number;
  readonly rolling_hours?: number;
  readonly min_price?: number;
  readonly max_price?: number;
  readonly hours: "exact" | "minimum" | "maximum";
  readonly offset_minutes: number;
  readonly weighting?: Weighting;
  readonly prefer: Prefer;
  /** Minutes, in whole quarter hours. */
  readonly shortest_run?: number;
  readonly power_kw: number;
  readonly keep_under_peak: boolean;
  readonly use_forecast: boolean;
  readonly kind: (typeof PLAN_KINDS)[number];
  /** The days of the deadline, and the holidays that they may refer to, both spelt as in tariffs. */
  readonly days?: string;
  readonly holidays?: string;
  /** Minutes, in whole quarter hours. */
  readonly longest_pause?: number;
  /** It is also on whenever the published price is under this. */
  readonly always_below?: number;
  readonly price_only: boolean;
  /** It runs only when armed. */
  readonly once: boolean;
  /** The entity that it switches. */
  readonly device?: string;
  /** In place of a device. */
  readonly on_actions?: readonly PlanAction[];
  readonly off_actions?: readonly PlanAction[];
  /** For a thermostat or a water heater. Default: `offset`. */
  readonly switch_by?: "offset" | "on_off";
  /** In °C, from the normal set point: during a run, and between runs. */
  readonly raise_by?: number;
  readonly lower_by?: number;
  /** A continuous appliance is switched off when its run ends. */
  readonly switch_off?: boolean;
  /** A continuous appliance is switched off once this has fallen after its run. */
  readonly power_entity?: string;
  /** With it, the duration follows the forecast outdoor temperature. */
  readonly weather_entity?: string;
  /** From cold to warm. */
  readonly heating_curve?: readonly CurvePoint[];
}

/** A multiplier for each quarter hour. One `*` stands for as many ones as are missing. */
type Weighting = readonly (number | "*")[];

export interface PriceRange {
  readonly mean: number;
  readonly min: number;
  readonly max: number;
}

/** A time to be on, with the offset applied. It has prices only if all of them are known. */
export interface Run extends Span {
  readonly prices?: PriceRange;
  /** The mean, in place of `prices`, of a run that rests on the forecast. It never starts as such. */
  readonly expectedPrice?: number;
  /** Absent if it was placed by price alone. */
  readonly reason?: RunReason;
  /** The parts that spare solar power is to supply, without the offset. */
  readonly onSun?: readonly Span[];
}

/** What a plan still needs of one window. Times are without the offset. */
export interface PlanNeed {
  readonly window: Span;
  /** The quarter hours that are left to choose from. */
  readonly open: readonly Span[];
  /** How many of them it needs. */
  readonly count: number;
  readonly now: number;
  /** How much of the first open quarter is over, when a late start must use it. */
  readonly passedMs: number;
  readonly shortened: boolean;
  /** With a longest pause: the first run starts by the one time, and the last lasts until the other. */
  readonly edges?: { readonly startBy: number; readonly endFrom: number };
}

/** What a plan does in one window. Money is in the major unit. */
export interface Booking {
  /** Where it searched, without the offset. */
  readonly window: Span;
  /** Empty if the price limits or the connection's leave too little time. */
  readonly runs: readonly Run[];
  /** Some price of the window was missing or an estimate. */
  readonly incomplete: boolean;
  /** The window had no room left for the whole duration. */
  readonly shortened: boolean;
  /** The forecast stood in for missing prices. */
  readonly usesForecast?: boolean;
  /** Of a begun booking whose later runs may move: how many may not, and the quarters still due. */
  readonly remainder?: { readonly fixedRuns: number; readonly quarters: number };
  /** How far the runs are expected to pass the billed peak. Only if the plan keeps under one. */
  readonly overPeakKw?: number;
  /** The connection's limit leaves less time than it would take. Only if a limit is stated. */
  readonly limitedByGrid?: boolean;
  /** A pause is longer than `longest_pause`. */
  readonly pauseExceeded?: boolean;
  readonly prices?: PriceRange;
  readonly cost?: number;
  /** Against the same energy at the window's mean price. */
  readonly saving?: number;
}

/** All that a plan must remember. */
export interface PlanState {
  /** The latest booking that began, which may be over. Only its remainder changes. */
  readonly begun?: Booking;
  /** The booking after it, which may still move. */
  readonly next?: Booking;
  /** It was armed or given a new deadline, so it may use the window of `begun` again. */
  readonly isRenewed?: boolean;
  /** The deadline that the settings last gave, in minutes of the week or of the day. */
  readonly deadline?: number;
  readonly override?: PlanOverride;
  /** When the live guard kept its device off. */
  readonly shed?: readonly Span[];
}

/** What the user asked for, over the plan's head. */
export interface PlanOverride {
  readonly kind: "now" | "skip" | "pause";
  readonly since: number;
  /** A pause lasts until it is resumed. */
  readonly until?: number;
}

export interface PlanStatus extends PlanState {
  readonly plan: Plan;
  /** When it is on besides its bookings: under `always_below`, or for want of a weather forecast. */
  readonly extra?: readonly Run[];
  /** It follows the weather, and a window that is near has no forecast. */
  readonly lacksWeather?: boolean;
}

/** Rounds up. */
export function quartersIn(minutes: number): number {
  return Math.ceil(minutes / QUARTER_MINUTES);
}

export function quarterCount({ start, end }: Span): number {
  return (end - start) / QUARTER;
}

export function hasPriceLimit(plan: Pick<Plan, "min_price" | "max_price">): boolean {
  return plan.min_price !== undefined || plan.max_price !== undefined;
}

/** Undefined if the weighting does not suit a run of `count` quarters. */
export function weightsFor(weighting: Weighting, count: number): number[] | undefined {
  const ones = Array.from({ length: count - weighting.length + 1 }, () => 1);
  const weights = weighting.flatMap((weight) => (weight === "*" ? ones : [weight]));
  return weights.length === count && weights.some((weight) => weight > 0) ? weights : undefined;
}

/** Of the booking that has begun, of the next, and the extra ones. In time order, and disjoint. */
export function bookedRuns({ begun, next, extra }: Omit<PlanStatus, "plan">): Run[] {
  const runs = [...(begun?.runs ?? []), ...(next?.runs ?? [])];
  if (!extra) return runs;
  const besides = extra.flatMap((run) => outside(runs, run).map((span) => ({ ...run, ...span })));
  return [...runs, ...besides].sort((a, b) => a.start - b.start);
}

/** Whether the price alone places it, so that it is a fixed load to the home's plan. */
export function isPlacedByPrice(plan: Plan): boolean {
  const isPlain = plan.seek === "cheapest" && plan.direction === "import" && !plan.weighting;
  return plan.price_only || plan.hours === "minimum" || !isPlain;
}

export function isWithinLimits(price: number, { min_price = price, max_price = price }: Plan) {
  return min_price <= price && price <= max_price;
}

/** The booking that is under way, pauses included, or else the next. */
export function bookingAt({ begun, next }: PlanState, now: number): Booking | undefined {
  return begun?.runs.some((run) => now < run.end) ? begun : next;
}
