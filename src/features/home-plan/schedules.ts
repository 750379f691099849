import type { Demand, HomePlan, Need, PowerRun } from "../../core/home-plan/model.ts";
import { sum } from "../../core/numbers.ts";
import {
  ceilTo,
  floorTo,
  hoursOf,
  intersect,
  joined,
  lengthOf,
  QUARTER,
  type Span,
} from "../../core/time/span.ts";

const NEGLIGIBLE_KWH = 0.01;
/** Energy that a device draws from one tick to the next makes no new plan. */
const ENERGY_STEP_KWH = 0.5;

function within(runs: readonly PowerRun[], span: Span): PowerRun[] {
  return runs
    .map((run) => ({ ...run, ...intersect(run, span) }))
    .filter((run) => lengthOf(run) > 0);
}

const kwhOf = (runs: readonly PowerRun[]) => sum(runs.map((run) => run.kw * hoursOf(run)));

/** What stays the same while a need is worked off. */
function termsOf(need: Need, now: number): string {
  const { window, energyKwh, usable, byPrice, announced, ...terms } = need;
  const ahead = usable?.filter(({ end }) => end > now);
  const spans = [window, ...joined(ahead ?? [])];
  return JSON.stringify([
    terms,
    !usable,
    spans.map(({ start, end }) => [ceilTo(Math.max(start, now), QUARTER), end]),
  ]);
}

/** The runs after the present quarter hour, without what changes from one tick to the next. */
export function roughlyAhead(runs: readonly PowerRun[], now: number): number[][] {
  return within(runs, { start: floorTo(now, QUARTER) + QUARTER, end: Infinity }).map((run) => [
    floorTo(run.start, QUARTER),
    ceilTo(run.end, QUARTER),
    Math.round(run.kw * 2),
  ]);
}

/** Differs when the demands call for a new plan, and not because a plan was announced. */
export function keyOf(demands: readonly Demand[], now: number): string {
  const end = floorTo(now, QUARTER) + QUARTER;
  const times = (runs: readonly PowerRun[] = []) => roughlyAhead(runs, now);
  return JSON.stringify(
    demands.map(({ deviceId, fixed, needs }) => [
      deviceId,
      times(fixed),
      needs.map((need) => [
        termsOf(need, end),
        Math.ceil(need.energyKwh / ENERGY_STEP_KWH),
        times(need.byPrice),
      ]),
    ]),
  );
}

/** The runs that a plan gave its needs, for as long as they still meet them. */
export class NeedSchedules {
  readonly #needs: ReadonlyMap<string, Need>;
  readonly #runs: HomePlan["schedules"];

  constructor(demands: readonly Demand[], runs: HomePlan["schedules"]) {
    this.#needs = new Map(demands.flatMap(({ needs }) => needs.map((need) => [need.id, need])));
    this.#runs = runs;
  }

  of(need: Need, now: number): readonly PowerRun[] | undefined {
    const planned = this.#needs.get(need.id);
    const runs = this.#runs.get(need.id);
    if (!planned || !runs) return undefined;
    const end = floorTo(now, QUARTER) + QUARTER;
    if (termsOf(planned, end) !== termsOf(need, end)) return undefined;
    // The need may have shrunk by what has run since, and by no more.
    const ranKwh = kwhOf(within(runs, { start: -Infinity, end: now }));
    const lessKwh = planned.energyKwh - need.energyKwh;
    if (lessKwh < -NEGLIGIBLE_KWH || lessKwh > ranKwh + NEGLIGIBLE_KWH) return undefined;
    return runs.filter((run) => run.end > now);
  }
}

/** Keeps each need to its announced runs, if they still meet it. */
export function pinned(demand: Demand): Demand {
  const needs = demand.needs.map((need) => {
    const runs = within(need.announced ?? [], need.window);
    if (kwhOf(runs) < need.energyKwh - NEGLIGIBLE_KWH) return need;
    const quarters = runs.map(({ start, end }) => ({
      start: floorTo(start, QUARTER),
      end: ceilTo(end, QUARTER),
    }));
    return { ...need, usable: joined(quarters), takesSpareSun: false, waitsForPrices: false };
  });
  return { ...demand, needs };
}
