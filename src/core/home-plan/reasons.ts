import type { Site } from "../battery/model.ts";
import { mean, sum } from "../numbers.ts";
import { overlapping, type Span } from "../time/span.ts";
import type { HomeStep, Need, PowerRun, RunReason } from "./model.ts";
import { blocksOf } from "./place-block.ts";
import { joinedRuns, NEGLIGIBLE_KW, type Placement, runsOf, type Task } from "./task.ts";

/** A source explains a run that it supplies at least this share of. */
const MAIN_SHARE = 1 / 2;
const PRICE_NOISE = 1e-9;

/** Another place for a task, which a limit bars. */
interface Barred {
  readonly price: number;
  readonly limit: "connection" | "peak";
}

const priceOver = (steps: readonly HomeStep[]) => mean(steps.map(({ buy }) => buy)) ?? 0;

/** The cheapest place in which a limit keeps the task from full power. */
function cheapestBarred(site: Site, task: Task, placement: Placement, own: readonly HomeStep[]) {
  const { need, isUsable } = task;
  const limits = own.map(({ gridKw, peakLimitKw = Infinity }, at) => {
    const addedKw = need.maxKw - (placement[at] ?? 0);
    if (!isUsable[at] || addedKw < NEGLIGIBLE_KW) return undefined;
    const peakKw = need.keepsUnderPeak ? peakLimitKw : Infinity;
    if (gridKw + addedKw <= Math.min(peakKw, site.importLimitKw)) return undefined;
    return peakKw < site.importLimitKw ? "peak" : "connection";
  });
  const places = need.isContinuous
    ? [...blocksOf(task)].map(({ start, profile }) => [start, start + profile.length])
    : own.map((_, at) => [at, at + 1]);
  const barred = places.flatMap(([from, to]): Barred[] => {
    const limit = limits.slice(from, to).find(Boolean);
    return limit ? [{ limit, price: priceOver(own.slice(from, to)) }] : [];
  });
  return barred.sort((a, b) => a.price - b.price)[0];
}

function reasonOver(steps: readonly HomeStep[], barred: Barred | undefined): RunReason {
  const total = (kwOf: (step: HomeStep) => number) =>
    sum(steps.map((step) => Math.max(0, kwOf(step))));
  const mainKw = total(({ devices }) => sum(Object.values(devices))) * MAIN_SHARE;
  if (total(({ solarKw, loadKw }) => solarKw - loadKw) >= mainKw) return "spare_sun";
  const storedKw = total(
    ({ batteryKw, solarKw, loadKw }) => -batteryKw - Math.max(0, loadKw - solarKw),
  );
  if (storedKw >= mainKw) return "battery";
  return barred && barred.price < priceOver(steps) - PRICE_NOISE ? barred.limit : "cheapest";
}

function expectation(steps: readonly HomeStep[], span: Span) {
  return overlapping(steps, span).some(({ isForecast }) => isForecast) && { isExpected: true };
}

/** A task's runs, each with its reason. A continuous run has one for all of it. */
export function explainedRuns(
  site: Site,
  task: Task,
  placement: Placement,
  steps: readonly HomeStep[],
): PowerRun[] {
  const own = steps.slice(task.first, task.first + task.steps.length);
  const barred = cheapestBarred(site, task, placement, own);
  const runs = runsOf(task, placement);
  return joinedRuns(
    (task.need.isContinuous ? joinedRuns(runs) : runs).map((run) => ({
      ...run,
      reason: reasonOver(overlapping(own, run), barred),
      ...expectation(own, run),
    })),
  );
}

/** A plan by price that stands, with its times untouched. */
export function runsByPrice({ byPrice = [] }: Need, steps: readonly HomeStep[]): PowerRun[] {
  return byPrice.map((run) => ({ reason: "cheapest", ...run, ...expectation(steps, run) }));
}
