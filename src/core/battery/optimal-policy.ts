import { clamp } from "../numbers.ts";
import { completed } from "../slices.ts";
import { hoursOf } from "../time/span.ts";
import { outcomesOf } from "./hedge.ts";
import type { Leftover } from "./leftover.ts";
import type { Conditions, Mode, Move, Site } from "./model.ts";
import { excessKw, hasPartPower, mildest, movesOf, plannedModesOf, SAME_KW } from "./moves.ts";
import {
  batteryKwOf,
  chargeRoomKw,
  costPerHour,
  dischargeRoomKw,
  gridKwAt,
  percentPerHour,
  siteAt,
  wantedKw,
} from "./physics.ts";

const LEVELS_PER_PERCENT = 2;
const LEVELS = 100 * LEVELS_PER_PERCENT + 1;
const SLOTS_PER_SLICE = 16;
/** Switch costs an hour. A milder mode copes better with a wrong forecast, so it wins a near tie. */
const BIAS: Partial<Record<Mode, number>> = {
  hold: 0.05,
  no_charge: 0.05,
  charge: 0.1,
  export: 0.1,
};
/** A part power is at least this far from what a milder mode would do. */
const LEAST_PART_KW = 0.2;
const ROUNDING_NOISE = 1e-9;

export interface Problem {
  readonly site: Site;
  readonly slots: readonly Conditions[];
  /** What a kWh is worth that is still stored after the last slot. */
  readonly storedValue: number;
  /** It steers the plan, while `storedValue` states its cost. */
  readonly leftover: Leftover;
  /** Money for each kWh imported above a limit. It steers the plan, and nobody pays it. */
  readonly excessPenalty: number;
  readonly isUncertain?: boolean;
}

/** The least cost from every slot, previous mode and level of charge to the end. */
export interface Policy extends Problem {
  readonly modes: readonly Mode[];
  readonly costToGo: Float64Array;
}

/** What ending at `socPercent` is worth, against ending where self-consumption does. */
export function leftoverValue({ site, leftover }: Problem, socPercent: number): number {
  const gainedKwh = ((socPercent - leftover.percent) / 100) * site.capacityKwh;
  return gainedKwh * (gainedKwh > 0 ? leftover.leastValue : leftover.mostValue);
}

function burdenPerHour(problem: Problem, move: Move, slot: Conditions, batteryKw: number): number {
  const { site, excessPenalty } = problem;
  const gridKw = gridKwAt(site, slot, batteryKw, move.curtail);
  const penalty = excessPenalty * excessKw(site, slot, gridKw);
  const bias = (BIAS[move.mode] ?? 0) * site.switchCost;
  return costPerHour(site, slot, batteryKw, gridKw) + penalty + bias;
}

function rowOf({ modes }: Policy, slotIndex: number, modeIndex: number): number {
  return (slotIndex * modes.length + modeIndex) * LEVELS;
}

function interpolate(costToGo: Float64Array, row: number, level: number): number {
  const below = Math.min(level | 0, LEVELS - 2);
  const low = costToGo[row + below] ?? 0;
  return low + ((costToGo[row + below + 1] ?? 0) - low) * (level - below);
}

/** The battery's limits at each level, for slots of one length. */
function roomFor(site: Site, hours: number) {
  const atLevels = (roomKw: typeof chargeRoomKw) =>
    new Float64Array(LEVELS).map((_, level) => roomKw(site, level / LEVELS_PER_PERCENT, hours));
  const { reservePercent } = site;
  return {
    hours,
    reservePercent,
    chargeKw: atLevels(chargeRoomKw),
    dischargeKw: atLevels(dischargeRoomKw),
  };
}
type Room = ReturnType<typeof roomFor>;

/** One move in one slot, with the rows of `costToGo` that it starts from and leads to. */
interface Stage {
  readonly slot: Conditions;
  /** How the slot may turn out. */
  readonly outcomes: readonly Conditions[];
  readonly move: Move;
  readonly row: number;
  readonly nextRow: number;
}

const summedCost = new Float64Array(LEVELS);

/** Adds the cost of the move in one outcome, from each level, to `summedCost`. */
function addCosts(policy: Policy, { move, nextRow }: Stage, outcome: Conditions, room: Room): void {
  const { site, costToGo } = policy;
  const wanted = wantedKw(site, move.mode, outcome, move.powerKw, move.curtail);
  const sign = wanted > 0 ? 1 : -1;
  const limits = wanted > 0 ? room.chargeKw : room.dischargeKw;
  let pricedKw = Number.NaN;
  let burden = 0;
  let rise = 0;
  for (let level = 0; level < LEVELS; level++) {
    const batteryKw = sign * Math.min(sign * wanted, limits[level] ?? 0);
    // The power is the same at all levels but those near empty or full.
    if (batteryKw !== pricedKw) {
      pricedKw = batteryKw;
      burden = burdenPerHour(policy, move, outcome, batteryKw) * room.hours;
      rise = percentPerHour(site, batteryKw) * room.hours * LEVELS_PER_PERCENT;
    }
    summedCost[level] =
      (summedCost[level] ?? 0) + burden + interpolate(costToGo, nextRow, level + rise);
  }
}

/** Lowers each level's cost to that of the move, unless it does there what a milder mode asks. */
function priceMove(policy: Policy, stage: Stage, room: Room): void {
  const { site, costToGo, modes } = policy;
  const { slot, outcomes, move, row } = stage;
  const wanted = wantedKw(site, move.mode, slot, move.powerKw, move.curtail);
  const sign = wanted > 0 ? 1 : -1;
  // Near full or empty, the battery's own limit makes the modes alike.
  let alikeKw = -1;
  for (const mode of modes) {
    if (mode === move.mode) break;
    const milderKw = wantedKw(site, mode, slot, undefined, move.curtail);
    if (milderKw === wanted) return;
    alikeKw = Math.max(alikeKw, Math.min(sign * milderKw, sign * wanted) + SAME_KW);
  }
  summedCost.fill(0);
  for (const outcome of outcomes) addCosts(policy, stage, outcome, room);
  const limits = wanted > 0 ? room.chargeKw : room.dischargeKw;
  const share = 1 / outcomes.length;
  for (let level = 0; level < LEVELS; level++) {
    const cost = (summedCost[level] ?? 0) * share;
    if ((limits[level] ?? 0) >= alikeKw && cost < (costToGo[row + level] ?? 0))
      costToGo[row + level] = cost;
  }
}

/**
 * The part powers of a move, as levels gained when charging and lost when exporting. All of that
 * energy comes from the grid or goes to it, so the cost is `fixed` plus `perLevel` for each.
 */
function partPowersOf(policy: Policy, move: Move, slot: Conditions) {
  const { site } = policy;
  if (move.powerKw !== undefined || !hasPartPower(site, move.mode)) return undefined;
  const hours = hoursOf(slot);
  const sign = move.mode === "charge" ? 1 : -1;
  const kwIn = (mode: Mode) => sign * wantedKw(site, mode, slot, undefined, move.curtail);
  const leastKw = Math.max(0, kwIn("self_consumption")) + LEAST_PART_KW;
  const mostKw = kwIn(move.mode);
  if (mostKw < leastKw + SAME_KW) return undefined;
  const levelsPerKw = sign * percentPerHour(site, sign) * hours * LEVELS_PER_PERCENT;
  const costAt = (kw: number) => burdenPerHour(policy, move, slot, sign * kw) * hours;
  const [least, most] = [leastKw * levelsPerKw, mostKw * levelsPerKw];
  const perLevel = (costAt(mostKw) - costAt(leastKw)) / (most - least);
  return { sign, least, most, levelsPerKw, perLevel, fixed: costAt(leastKw) - perLevel * least };
}

const queuedAt = new Int32Array(LEVELS);
const queuedCost = new Float64Array(LEVELS);

/** The best part power from every level at once: the minimum in a sliding window of end levels. */
function pricePartPowers(policy: Policy, { slot, move, row, nextRow }: Stage, room: Room): void {
  const parts = partPowersOf(policy, move, slot);
  if (!parts) return;
  const { costToGo } = policy;
  const { sign, most, levelsPerKw, perLevel, fixed } = parts;
  const least = Math.ceil(parts.least);
  const limits = sign > 0 ? room.chargeKw : room.dischargeKw;
  // Positions count in the direction of the move.
  const origin = sign > 0 ? 0 : LEVELS - 1;
  let [head, tail, next] = [0, 0, 0];
  for (let from = 0; from < LEVELS; from++) {
    const level = origin + sign * from;
    const reach = from + Math.min(most, (limits[level] ?? 0) * levelsPerKw);
    for (; next <= reach && next < LEVELS; next++) {
      const cost = (costToGo[nextRow + origin + sign * next] ?? 0) + perLevel * next;
      while (tail > head && (queuedCost[tail - 1] ?? 0) >= cost) tail--;
      queuedAt[tail] = next;
      queuedCost[tail++] = cost;
    }
    while (head < tail && (queuedAt[head] ?? 0) < from + least) head++;
    if (head === tail || (queuedAt[head] ?? 0) > reach) continue;
    const cost = fixed + (queuedCost[head] ?? 0) - perLevel * from;
    if (cost < (costToGo[row + level] ?? 0)) costToGo[row + level] = cost;
  }
}

function stagesOf(policy: Policy, slotIndex: number, slot: Conditions): Stage[] {
  const stages: Stage[] = [];
  const outcomes = policy.isUncertain ? outcomesOf(policy.site, slot) : [slot];
  for (const [modeIndex, mode] of policy.modes.entries()) {
    const row = rowOf(policy, slotIndex, modeIndex);
    const nextRow = rowOf(policy, slotIndex + 1, modeIndex);
    for (const move of movesOf(policy.site, mode, slot))
      stages.push({ slot, outcomes, move, row, nextRow });
  }
  return stages;
}

/** Whoever arrives in a mode may also pay for a switch to the best one. */
function allowSwitching(policy: Policy, slotIndex: number): void {
  const { costToGo, site } = policy;
  const first = rowOf(policy, slotIndex, 0);
  const end = rowOf(policy, slotIndex + 1, 0);
  for (let cell = first; cell < first + LEVELS; cell++) {
    let least = Infinity;
    for (let at = cell; at < end; at += LEVELS) {
      const cost = costToGo[at] ?? 0;
      if (cost < least) least = cost;
    }
    const switched = least + site.switchCost;
    for (let at = cell; at < end; at += LEVELS) {
      if ((costToGo[at] ?? 0) > switched) costToGo[at] = switched;
    }
  }
}

/** Copies the costs of the last slots that both policies have, and gives the number of the others. */
function takeOver(policy: Policy, earlier: Policy): number {
  const { slots } = policy;
  const shift = earlier.slots.length - slots.length;
  const differing = slots.findLastIndex((slot, at) => slot !== earlier.slots[at + shift]) + 1;
  const shared = earlier.costToGo.subarray(rowOf(earlier, differing + shift, 0));
  policy.costToGo.set(shared, rowOf(policy, differing, 0));
  return differing;
}

/**
 * Works backwards from the end. The levels span 0 to 100 %, so any start has a plan. `earlier` is
 * the solution of a problem that differs only in its first slots, and spares the work for the rest.
 */
export function* solveInSlices(problem: Problem, earlier?: Policy): Generator<void, Policy> {
  const { site, slots, storedValue, leftover, excessPenalty, isUncertain } = problem;
  const modes = plannedModesOf(site);
  const costToGo = new Float64Array((slots.length + 1) * modes.length * LEVELS).fill(Infinity);
  const policy = {
    site,
    slots,
    storedValue,
    leftover,
    excessPenalty,
    isUncertain,
    modes,
    costToGo,
  };
  for (let cell = rowOf(policy, slots.length, 0); !earlier && cell < costToGo.length; cell++) {
    costToGo[cell] = -leftoverValue(problem, (cell % LEVELS) / LEVELS_PER_PERCENT);
  }
  const open = earlier ? slots.slice(0, takeOver(policy, earlier)) : slots;
  let room: Room | undefined;
  for (const [slotIndex, slot] of [...open.entries()].reverse()) {
    const siteThen = siteAt(site, slot.start);
    if (room?.hours !== hoursOf(slot) || room.reservePercent !== siteThen.reservePercent) {
      room = roomFor(siteThen, hoursOf(slot));
    }
    for (const stage of stagesOf(policy, slotIndex, slot)) {
      priceMove(policy, stage, room);
      pricePartPowers(policy, stage, room);
    }
    allowSwitching(policy, slotIndex);
    if (slotIndex % SLOTS_PER_SLICE === 0) yield;
  }
  return policy;
}

export function solve(problem: Problem, earlier?: Policy): Policy {
  return completed(solveInSlices(problem, earlier));
}

/** The move at the part power that leads to the best level, if it has any. */
function bestPartPower(policy: Policy, stage: Stage, socPercent: number) {
  const parts = partPowersOf(policy, stage.move, stage.slot);
  if (!parts) return undefined;
  const { sign, least, levelsPerKw, perLevel } = parts;
  const level = socPercent * LEVELS_PER_PERCENT;
  const { move, slot } = stage;
  const fullKw = batteryKwOf(policy.site, move.mode, socPercent, slot, move);
  const most = sign * fullKw * levelsPerKw;
  let best = 0;
  let lowest = Infinity;
  for (let moved = sign * (sign * Math.ceil(sign * level + least) - level); moved < most; moved++) {
    const cost =
      perLevel * moved + (policy.costToGo[stage.nextRow + Math.round(level + sign * moved)] ?? 0);
    if (cost > lowest + ROUNDING_NOISE) continue;
    best = moved;
    lowest = cost;
  }
  return best > 0 ? { ...stage.move, powerKw: best / levelsPerKw } : undefined;
}

/** The best move for `slot`, which is the policy's slot of that index or what is left of it. */
export function bestMove(
  policy: Policy,
  slotIndex: number,
  slot: Conditions,
  from: { readonly socPercent: number; readonly mode: Mode | undefined },
): Move {
  const { site, costToGo } = policy;
  const hours = hoursOf(slot);
  let best: Move = { mode: "self_consumption" };
  let least = Infinity;
  const consider = (move: Move, { outcomes, nextRow }: Stage): void => {
    let cost = move.mode === (from.mode ?? "self_consumption") ? 0 : site.switchCost;
    for (const outcome of outcomes) {
      const batteryKw = batteryKwOf(site, move.mode, from.socPercent, outcome, move);
      const socPercent = clamp(from.socPercent + percentPerHour(site, batteryKw) * hours, 0, 100);
      const later = interpolate(costToGo, nextRow, socPercent * LEVELS_PER_PERCENT);
      cost += (burdenPerHour(policy, move, outcome, batteryKw) * hours + later) / outcomes.length;
    }
    if (cost < least - ROUNDING_NOISE && mildest(site, move, from.socPercent, slot) === move) {
      best = move;
      least = cost;
    }
  };
  for (const stage of stagesOf(policy, slotIndex, slot)) {
    consider(stage.move, stage);
    const part = bestPartPower(policy, stage, from.socPercent);
    if (part) consider(part, stage);
  }
  return best;
}
