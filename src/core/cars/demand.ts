import type { Demand, Need, PowerRun } from "../home-plan/model.ts";
import { joinedRuns, NEGLIGIBLE_KWH } from "../home-plan/task.ts";
import { clamp, sum } from "../numbers.ts";
import { PRICE_HORIZON } from "../prices/horizon.ts";
import {
  contains,
  covers,
  durationOf,
  HOUR,
  hoursOf,
  intersect,
  joined,
  outside,
  overlapping,
  type Span,
} from "../time/span.ts";
import { type CarPrices, filled, runsByPrice, stepsIn } from "./by-price.ts";
import { type Car, type CarFacts, type CarMode, kwhPerPercent, type Target } from "./car.ts";
import { type Calendar, type Stay, staysOf } from "./stays.ts";

export interface CarContext extends Calendar, CarPrices {
  readonly now: number;
  /** Stays after the next count if they begin before this. Default: two days from now. */
  readonly until?: number;
  readonly keepsUnderPeak?: boolean;
  /** What the connection leaves for charging at once, which the home's plan cannot move. */
  readonly headroomKw?: number;
  /** What other cars take of that. */
  readonly taken?: readonly PowerRun[];
  /** A target counts as met when no more than this is missing. */
  readonly toleranceKwh?: number;
  /** The car's runs in the last plan. */
  readonly announced?: readonly PowerRun[];
}

/** What one stay asks for. */
export interface StayDemand {
  readonly stay: Stay;
  /** What is still missing to its target. */
  readonly wantedKwh: number;
  readonly fixed: readonly PowerRun[];
  readonly need?: Need;
}

export interface CarDemand extends Demand {
  readonly next: StayDemand;
}

export function energyOf(runs: readonly PowerRun[]): number {
  return sum(runs.map((run) => run.kw * hoursOf(run)));
}

export function runsIn(runs: readonly PowerRun[], span: Span): PowerRun[] {
  return runs
    .map((run) => ({ ...run, ...intersect(run, span) }))
    .filter(({ start, end }) => end > start);
}

/** The mode in force. */
export function modeOf(car: Car, { override }: Pick<CarFacts, "override">): CarMode {
  if (!override) return car.mode;
  return override.kind === "now" ? "now" : "off";
}

/** Whether the car is to reach its target whatever that costs. */
export function promisesTarget(car: Car, facts: Pick<CarFacts, "override">): boolean {
  const mode = modeOf(car, facts);
  return mode === "now" || (mode === "planned" && car.max_price === undefined);
}

/** Undefined while the charge is unknown. */
function kwhToReach(percent: number, car: Car, { socPercent }: CarFacts): number | undefined {
  const kwh = kwhPerPercent(car);
  return socPercent === undefined || kwh === undefined ? undefined : (percent - socPercent) * kwh;
}

function kwhWanted(car: Car, target: Target | undefined, facts: CarFacts): number {
  const { deliveredKwh } = facts;
  const roomKwh = kwhToReach(100, car, facts);
  if (!target) return roomKwh ?? (car.capacity_kwh ?? Infinity) - deliveredKwh;
  if (target.percent === undefined) {
    return Math.min((target.energy_kwh ?? 0) - deliveredKwh, roomKwh ?? Infinity);
  }
  return kwhToReach(target.percent, car, facts) ?? car.usual_kwh - deliveredKwh;
}

function kwhToMinimum(car: Car, facts: CarFacts): number {
  const byCharge = kwhToReach(car.minimum_percent ?? 0, car, facts) ?? 0;
  const byEnergy = (car.minimum_kwh ?? 0) - facts.deliveredKwh;
  return Math.max(
    0,
    Math.min(Math.max(byCharge, byEnergy), kwhToReach(100, car, facts) ?? Infinity),
  );
}

/** Where it may draw from the grid. Undefined is anywhere. */
function usableIn(window: Span, car: Car, stay: Stay, { published }: CarPrices) {
  const { mode, max_price } = car;
  if (mode === "solar") return [];
  if (max_price === undefined) return stay.target ? undefined : [];
  return joined(overlapping(published, window).filter(({ price }) => price <= max_price));
}

/** The most that the car can draw in each part of `span`. It waits while other cars leave too little. */
function powerIn(
  span: Span,
  car: Car,
  { headroomKw = Infinity, taken = [] }: CarContext,
): PowerRun[] {
  const others = runsIn(taken, span);
  const times = [span, ...others].flatMap(({ start, end }) => [start, end]);
  const edges = [...new Set(times)].toSorted((a, b) => a - b);
  return edges.slice(0, -1).flatMap((start, index) => {
    const takenKw = sum(others.map((run) => (contains(run, start) ? run.kw : 0)));
    const freeKw = headroomKw - takenKw;
    if (takenKw > 0 && freeKw < car.min_kw) return [];
    return [
      { start, end: edges[index + 1] ?? span.end, kw: clamp(freeKw, car.min_kw, car.max_kw) },
    ];
  });
}

function stayDemand(car: Car, stay: Stay, facts: CarFacts, context: CarContext): StayDemand {
  const { now, stepMs, toleranceKwh = 0 } = context;
  const start = facts.isPlugged ? now : Math.max(now, stay.start);
  const present = { start, end: stay.end };
  const unlessMet = (kwh: number) => (kwh > toleranceKwh ? kwh : 0);
  const minimumKwh = unlessMet(kwhToMinimum(car, facts));
  const target = facts.override?.isPastTarget ? undefined : stay.target;
  const anyKwh = facts.isFull ? 0 : Math.max(minimumKwh, unlessMet(kwhWanted(car, target, facts)));
  const wantedKwh = target ? anyKwh : Math.min(anyKwh, car.max_kw * hoursOf(present));
  const isLate = facts.isPlugged === false && start <= now;
  const mode = modeOf(car, facts);
  if (mode === "off" || isLate || facts.isFull) return { stay, wantedKwh, fixed: [] };

  const atOnce = (spans: readonly Span[], kwh: number, reason: "now" | "minimum") => {
    const offered = spans.flatMap((span) => powerIn(span, car, context));
    return joinedRuns(filled(offered, kwh).map((run) => ({ ...run, reason })));
  };
  if (mode === "now") return { stay, wantedKwh, fixed: atOnce([present], wantedKwh, "now") };

  const overdueKwh = Math.min(wantedKwh, unlessMet(facts.overdueKwh ?? 0));
  const minimum = atOnce([present], Math.max(minimumKwh, overdueKwh), "minimum");
  const window = { start: minimum.at(-1)?.end ?? start, end: stay.end };
  const usable = usableIn(window, car, stay, context);
  const steps = stepsIn(window, now, stepMs);
  // The home's plan uses whole steps only. When time is short, the minutes around them count too.
  const shortKwh = wantedKwh - energyOf(minimum) - (car.max_kw * durationOf(steps)) / HOUR;
  const edges = usable ? [] : atOnce(outside(steps, window), shortKwh, "now");
  const fixed = [...minimum, ...edges];
  const energyKwh = wantedKwh - energyOf(fixed);
  if (energyKwh <= NEGLIGIBLE_KWH || window.end <= window.start) return { stay, wantedKwh, fixed };
  const announced = runsIn(context.announced ?? [], window);
  const awaitsPrices = usable !== undefined && !covers(context.published, window);
  const need: Need = {
    id: `${car.id}@${stay.end}`,
    window,
    energyKwh,
    minKw: car.min_kw,
    maxKw: car.max_kw,
    keepsUnderPeak: context.keepsUnderPeak,
    keepsDefaultLimit: true,
    ...(usable && { usable, takesSpareSun: true }),
    ...((!stay.target || awaitsPrices) && { mayFallShort: true }),
    ...(announced.length > 0 && { announced }),
  };
  return { stay, wantedKwh, fixed, need: { ...need, byPrice: runsByPrice(need, context, now) } };
}

/** What a car asks of the home. The facts concern its next stay, and nothing is known of later ones. */
export function carDemand(car: Car, facts: CarFacts, context: CarContext): CarDemand {
  const { now, until = now + PRICE_HORIZON } = context;
  const [first, ...later] = staysOf(car, facts.oneOffs ?? [], { start: now, end: until }, context);
  const next = stayDemand(car, first, facts, context);
  const override = facts.override?.kind === "pause" ? facts.override : undefined;
  const unknown = { deliveredKwh: 0, override };
  const all = [next, ...later.map((stay) => stayDemand(car, stay, unknown, context))];
  return {
    deviceId: car.id,
    fixed: all.flatMap(({ fixed }) => fixed),
    needs: all.flatMap(({ need }) => need ?? []),
    next,
  };
}
