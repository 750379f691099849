import type { Conditions } from "../battery/model.ts";
import type { Plant } from "../battery/replay.ts";
import { sunFromSolar } from "../battery/replay-forecast.ts";
import { onKnownPrices } from "../home-plan/known-prices.ts";
import type { Demand, HomePlan, PowerRun } from "../home-plan/model.ts";
import { planHomeInSlices } from "../home-plan/plan-home.ts";
import { meanKwOver } from "../home-plan/task.ts";
import { Memo } from "../memo.ts";
import { sunOn } from "../solar/sun.ts";
import type { Series } from "../tariffs/series.ts";
import { calendarDay, dateAt } from "../time/days.ts";
import {
  DAY,
  floorTo,
  HOUR,
  joined,
  lengthOf,
  overlaps,
  type Span,
  startingIn,
} from "../time/span.ts";
import type { Duty, HomeReplayInput, OutlookStep, PeakLimits, ReplayDevice } from "./model.ts";
import { Outlook, publishedUntil } from "./outlook.ts";

/** How long a plan stands. One in steps under an hour takes far longer to make. */
const STANDING = { hourly: 2 * HOUR, finer: 4 * HOUR };
/** Needs count once their window opens within this time. */
const HORIZON = 1.5 * DAY;

/** A device in one stretch of the history. */
export interface DeviceLog {
  readonly device: ReplayDevice;
  readonly duties: readonly Duty[];
  readonly delivered: PowerRun[];
}

/** Plans the home again and again, knowing only what was known at the time. */
export class RollingPlanner {
  readonly #input: HomeReplayInput;
  readonly #plant: Plant;
  readonly #imported: Series;
  readonly #outlook: Outlook;
  readonly #peakLimits = new Memo<ReturnType<PeakLimits> | undefined>();
  readonly #forBattery = new Memo<Conditions[]>();
  #plan: HomePlan | undefined;
  #standsUntil = -Infinity;
  #cut = -Infinity;

  /** `imported` grows as the replay goes on. */
  constructor(input: HomeReplayInput, plant: Plant, imported: Series) {
    this.#input = input;
    this.#plant = plant;
    this.#imported = imported;
    this.#outlook = new Outlook(input);
  }

  runsOf(deviceId: string): readonly PowerRun[] {
    return this.#plan?.devices.find((device) => device.deviceId === deviceId)?.runs ?? [];
  }

  /** Makes a new plan for `step` if prices have come, or the last one is old. */
  *update(step: Span, stretch: Span, logs: readonly DeviceLog[]): Generator<void, void> {
    const { zone, site, battery, hasGridLimit, peakLimits } = this.#input;
    const now = step.start;
    const cut = publishedUntil(now, this.#input);
    const isCurrent = now < this.#standsUntil && cut === this.#cut && now > stretch.start;
    if (isCurrent || logs.length === 0) return;
    const outlook = this.#outlookAt(now, stretch);
    const unpriced = joined(outlook.filter(({ isUnpriced }) => isUnpriced));
    const demands = logs.map(({ device, duties, delivered }) => {
      const coming = duties.filter(({ window }) =>
        overlaps(window, { start: now, end: now + HORIZON }),
      );
      const view = { now, stepMs: lengthOf(step), outlook, duties: coming, delivered };
      return this.#prepared(device.demand(view), unpriced);
    });
    const keepsUnderPeak = demands.some(({ needs }) => needs.some((need) => need.keepsUnderPeak));
    const ends = demands.flatMap(({ needs }) => needs.map(({ window }) => window.end));
    const steps = startingIn(outlook, { start: now, end: Math.max(now + HORIZON, ...ends) });
    const { socPercent, mode } = this.#plant;
    const today = startingIn(outlook, calendarDay(dateAt(now, zone), zone));
    this.#plan = yield* planHomeInSlices({
      zone,
      site,
      steps,
      demands,
      // A replayed need's plan by price knows no peak, so it must not stand.
      hasGridLimit: hasGridLimit || (peakLimits !== undefined && keepsUnderPeak),
      battery:
        battery?.strategy === "optimal"
          ? { socPercent, mode, today, keepsUnderPeak: battery.keepsUnderPeak }
          : undefined,
    });
    const standing = lengthOf(step) < HOUR ? STANDING.finer : STANDING.hourly;
    this.#standsUntil = now + standing;
    this.#cut = cut;
  }

  /** What the battery's strategy sees: the published prices, and the base load with the planned runs. */
  batteryOutlook(now: number, stretch: Span) {
    const { zone, place, battery } = this.#input;
    const date = dateAt(now, zone);
    const day = calendarDay(date, zone);
    const end = Math.min(publishedUntil(now, this.#input), calendarDay(date + 1, zone).end);
    const inputs = [floorTo(now, HOUR), day.start, end, this.#plan, stretch];
    const slots = this.#forBattery.get(inputs, () => {
      const known = this.#outlookAt(now, stretch).filter((slot) => slot.end <= end);
      const runs = this.#plan?.devices.flatMap((device) => device.runs) ?? [];
      const bookedKw = meanKwOver(runs, known);
      return known.map((slot, at) => ({
        ...slot,
        loadKw: slot.loadKw + (bookedKw[at] ?? 0),
        peakLimitKw: battery?.keepsUnderPeak ? slot.peakLimitKw : undefined,
      }));
    });
    const today = startingIn(slots, day);
    const sun = place ? sunOn(date, place, zone) : sunFromSolar(today);
    return { ahead: startingIn(slots, { start: now, end }), today, sun };
  }

  /** The billed peak, if the battery keeps under it. */
  batteryLimitKw(step: Conditions): number | undefined {
    return this.#input.battery?.keepsUnderPeak ? this.#peakLimitsAt(step.start)?.(step) : undefined;
  }

  #peakLimitsAt(now: number) {
    const { peakLimits, zone } = this.#input;
    return this.#peakLimits.get([dateAt(now, zone)], () => peakLimits?.(this.#imported));
  }

  #outlookAt(now: number, stretch: Span): OutlookStep[] {
    const steps = this.#outlook.at(now).filter(({ end }) => end <= stretch.end);
    const limitAt = this.#peakLimitsAt(now);
    return limitAt ? steps.map((step) => ({ ...step, peakLimitKw: limitAt(step) })) : steps;
  }

  #prepared(demand: Demand, unpriced: readonly Span[]): Demand {
    const needs = demand.needs.map((need) => ({
      ...onKnownPrices(need, unpriced),
      announced: this.#plan?.schedules.get(need.id),
    }));
    return { ...demand, needs };
  }
}
