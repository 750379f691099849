import { usualPublishedMinutes } from "../prices/publication.ts";
import { completed } from "../slices.ts";
import { type Place, sunOn } from "../solar/sun.ts";
import { calendarDay, dateAt, type PriceDay, priceDayOn, timeOn } from "../time/days.ts";
import { DAY, floorTo, HOUR, hoursOf, QUARTER, spanAt, startingIn } from "../time/span.ts";
import { correctedByHistory } from "./corrected.ts";
import { lacksSolar } from "./filled-in.ts";
import { storedValueAfter } from "./leftover.ts";
import { CHECK_INTERVAL, type Conditions, type Mode, type Site, type Situation } from "./model.ts";
import { optimalWith } from "./optimal.ts";
import { type Policy, solve } from "./optimal-policy.ts";
import { type Command, step } from "./physics.ts";
import { type Forecast, forecastFromEarlierDays, sunFromSolar } from "./replay-forecast.ts";
import type { RulesConfig } from "./rules/config.ts";
import { simulatedRules } from "./rules/strategy.ts";

export { FORECASTS, type Forecast } from "./replay-forecast.ts";
export { historyOf } from "./replay-history.ts";

export const REPLAY_STRATEGIES = ["none", "self_consumption", "rules", "optimal"] as const;
export type ReplayStrategy = (typeof REPLAY_STRATEGIES)[number];

const RECENT_READINGS = 12;
/** By this share the value of leftover charge may rise before a plan is solved again. */
const VALUE_RISE = 0.25;

export interface ReplayInput {
  readonly site: Site;
  readonly zone: string;
  /** Sorted. Over a hole, the battery keeps its charge. */
  readonly history: readonly Conditions[];
  readonly forecast: Forecast;
  readonly strategy: ReplayStrategy;
  readonly rules?: RulesConfig;
  readonly place?: Place;
  /** Default: the calendar day. */
  readonly priceDay?: PriceDay;
  /** When the next price day becomes known. Default: `usualPublishedMinutes`. */
  readonly published?: { readonly zone: string; readonly clockMinutes: number };
}

export interface ReplayResult {
  /** Import less export, plus wear, less `storedValue`. Switch costs only steer the plan. */
  readonly cost: number;
  readonly switches: number;
  /** What the energy left at the end is worth. The battery starts at its reserve. */
  readonly storedValue: number;
  readonly wear: number;
  readonly importKwh: number;
  readonly exportKwh: number;
  readonly dischargedKwh: number;
  readonly clippedKwh: number;
}

/** Between two forecasts or publications, one solution serves while leftover charge keeps its value. */
function reusingOptimal() {
  let policy: Policy | undefined;
  return optimalWith((problem) => {
    const { slots } = problem;
    const isSameEnd = policy?.slots.at(-1) === slots.at(-1);
    const risenFrom = problem.leftover.mostValue / (1 + VALUE_RISE);
    if (!policy || !isSameEnd || policy.leftover.mostValue < risenFrom) policy = solve(problem);
    const solved = policy.slots.slice(-slots.length);
    const isCorrected = slots.some((slot, at) => slot !== solved[at]);
    if (isCorrected) policy = solve({ ...policy, slots }, policy);
    return policy;
  });
}

type Order = Command & { readonly mode: Mode };

function remembering<Memory>(
  strategy: (situation: Situation, memory: Memory | undefined) => Order & { memory: Memory },
): (situation: Situation) => Order {
  let memory: Memory | undefined;
  return (situation) => {
    const decision = strategy(situation, memory);
    memory = decision.memory;
    return decision;
  };
}

/** What a strategy could know on a date: its forecast, and the prices published by each moment. */
function outlookOn(date: number, { history, zone, forecast, place, ...input }: ReplayInput) {
  const priceDay = input.priceDay ?? { zone, startMinutes: 0 };
  const usual = { zone: priceDay.zone, clockMinutes: usualPublishedMinutes(priceDay) };
  const published = input.published ?? usual;
  const publishedAt = timeOn(date, published.clockMinutes, published.zone);
  const [early, late] = [priceDayOn(date, priceDay).end, priceDayOn(date + 1, priceDay).end];
  const day = calendarDay(date, zone);
  const span = { start: day.start, end: late };
  const slots =
    forecast === "perfect"
      ? startingIn(history, span)
      : forecastFromEarlierDays(history, span, zone);
  const sun = place ? sunOn(date, place, zone) : sunFromSolar(startingIn(slots, day));
  let corrected = { at: -Infinity, slots };
  return (slot: Conditions) => {
    // A reading can be an hour long, and is not known before it ends.
    const at = floorTo(slot.start, HOUR);
    if (forecast !== "perfect" && corrected.at !== at) {
      corrected = { at, slots: correctedByHistory(slots, slots, history, at) };
    }
    const end = Math.max(slot.end, slot.start < publishedAt ? early : late);
    const known = startingIn(corrected.slots, { start: slot.start, end });
    const hole = known.findIndex((next, at) => at > 0 && next.start !== known[at - 1]?.end);
    const today = startingIn(corrected.slots, { start: day.start, end: Math.min(day.end, end) });
    return { ahead: hole < 0 ? known : known.slice(0, hole), today, sun };
  };
}

/** A battery that runs through the history, and its meter. */
export class Plant {
  readonly site: Site;
  socPercent: number;
  mode: Mode = "self_consumption";
  readonly #totals = {
    cost: 0,
    switches: 0,
    importKwh: 0,
    exportKwh: 0,
    dischargedKwh: 0,
    clippedKwh: 0,
  };

  constructor(site: Site) {
    this.site = site;
    this.socPercent = site.reservePercent;
  }

  get importKwh(): number {
    return this.#totals.importKwh;
  }

  run(mode: Mode, conditions: Conditions, command?: Command): void {
    const result = step(this.site, mode, this.socPercent, conditions, command);
    const hours = hoursOf(conditions);
    const totals = this.#totals;
    totals.cost += result.cost;
    totals.switches += mode === this.mode ? 0 : 1;
    totals.importKwh += Math.max(0, result.gridKw) * hours;
    totals.exportKwh += Math.max(0, -result.gridKw) * hours;
    totals.dischargedKwh += Math.max(0, -result.batteryKw) * hours;
    totals.clippedKwh += result.clippedKw * hours;
    this.mode = mode;
    this.socPercent = result.socPercent;
  }

  resultAfter(history: readonly Conditions[]): ReplayResult {
    const { site } = this;
    const end = history.at(-1)?.end ?? 0;
    const leftKwh = ((this.socPercent - site.reservePercent) / 100) * site.capacityKwh;
    const lastDays = startingIn(history, { start: end - 2 * DAY, end });
    const storedValue = leftKwh * storedValueAfter(site, lastDays);
    const { cost, dischargedKwh } = this.#totals;
    const wear = dischargedKwh * site.wearCost;
    return { ...this.#totals, cost: cost - storedValue, storedValue, wear };
  }
}

/** Rules time exports and the inverter's own charging. At other times, fewer checks change little. */
function rulesInterval(mode: Mode, { site, socPercent }: Plant): number {
  const isTimed = mode === "export" || (mode === "time_of_use" && socPercent < site.maxPercent);
  return isTimed ? CHECK_INTERVAL : QUARTER;
}

function recentSolarKwAt(now: number, history: readonly Conditions[]): number[] {
  const readings: number[] = [];
  for (let back = RECENT_READINGS - 1; back >= 0; back--) {
    const slot = spanAt(history, now - back * CHECK_INTERVAL);
    if (slot) readings.push(slot.solarKw);
  }
  return readings;
}

/** Runs the plant through one slot after another under the input's strategy. */
export function driverOf(
  plant: Plant,
  input: ReplayInput,
  outlookFor = outlookOn,
): (slot: Conditions, date: number) => void {
  const { site, zone, strategy } = input;
  if (strategy === "none" || strategy === "self_consumption") {
    return (slot) => plant.run("self_consumption", slot);
  }
  const isRules = strategy === "rules";
  const decide = isRules ? remembering(simulatedRules(input.rules)) : remembering(reusingOptimal());
  let outlook: { date: number; at: ReturnType<typeof outlookOn> } | undefined;
  return (slot, date) => {
    if (outlook?.date !== date) outlook = { date, at: outlookFor(date, input) };
    const { ahead, today, sun } = outlook.at(slot);
    if (lacksSolar(ahead)) return plant.run("self_consumption", slot);
    let now = slot.start;
    while (now < slot.end) {
      const recentSolarKw = recentSolarKwAt(now, input.history);
      const { socPercent, mode } = plant;
      const decision = decide({
        now,
        zone,
        site,
        socPercent,
        mode,
        ahead,
        today,
        sun,
        recentSolarKw,
        isUncertain: input.forecast !== "perfect",
      });
      const end = isRules
        ? Math.min(slot.end, now + rulesInterval(decision.mode, plant))
        : slot.end;
      const { buy, sell, solarKw, loadKw, peakLimitKw } = slot;
      const part = { start: now, end, buy, sell, solarKw, loadKw, peakLimitKw };
      plant.run(decision.mode, part, decision);
      now = end;
    }
  };
}

/** Yields the share done, from 0 to 1, after each day, so that a caller can give way. */
export function* replayInSlices(input: ReplayInput): Generator<number, ReplayResult> {
  const { site, zone, history, strategy } = input;
  const plant = new Plant(strategy === "none" ? { ...site, capacityKwh: 0 } : site);
  const drive = driverOf(plant, input);
  let date = 0;
  let midnight = -Infinity;
  for (const [index, slot] of history.entries()) {
    if (slot.start >= midnight) {
      if (index > 0) yield index / history.length;
      date = dateAt(slot.start, zone);
      midnight = calendarDay(date, zone).end;
    }
    drive(slot, date);
  }
  return plant.resultAfter(history);
}

/** What the history would have cost under a strategy that knew only the prices published so far. */
export function replay(input: ReplayInput): ReplayResult {
  return completed(replayInSlices(input));
}
