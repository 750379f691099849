import type { Conditions } from "../battery/model.ts";
import { driverOf, Plant } from "../battery/replay.ts";
import type { PowerRun } from "../home-plan/model.ts";
import { meanKwOver } from "../home-plan/task.ts";
import { sum } from "../numbers.ts";
import { completed } from "../slices.ts";
import type { Sample } from "../tariffs/series.ts";
import { dateAt } from "../time/days.ts";
import {
  hoursOf,
  hullOf,
  intersect,
  joined,
  lengthOf,
  outside,
  overlapping,
  type Span,
  startingIn,
} from "../time/span.ts";
import { dutiesWithin, isMissed, kwhIn, runsAtOnce } from "./duties.ts";
import type { HomeReplayInput, HomeReplayResult, HomeStrategy } from "./model.ts";
import { type DeviceLog, RollingPlanner } from "./planner.ts";

function runsWithin(runs: readonly PowerRun[], step: Span): PowerRun[] {
  return runs
    .map((run) => ({ ...intersect(run, step), kw: run.kw }))
    .filter((run) => lengthOf(run) > 0);
}

function unplannedRuns({ device, duties }: DeviceLog, steps: readonly Conditions[]): PowerRun[] {
  const extra = device.extraRuns?.(steps) ?? [];
  const rest = duties
    .flatMap(runsAtOnce)
    .flatMap((run) =>
      outside(overlapping(extra, run), run).map((span) => ({ ...span, kw: run.kw })),
    );
  return [...extra, ...rest].sort((a, b) => a.start - b.start);
}

/**
 * What the history would have cost with the home's devices on top of it. It often yields the share
 * done, from 0 to 1, so that a caller can give way. Over a hole, the battery keeps its charge.
 */
export function* replayHomeInSlices(
  input: HomeReplayInput,
  strategy: HomeStrategy,
): Generator<number, HomeReplayResult> {
  const { site, zone, history, devices, battery } = input;
  const plant = new Plant(battery ? site : { ...site, capacityKwh: 0 });
  const imported: Sample[] = [];
  const planner = strategy === "planned" ? new RollingPlanner(input, plant, imported) : undefined;
  const steering = (planner && battery?.strategy) ?? "self_consumption";
  const owed = devices.map((device) => device.duties(hullOf(history)));
  const logged: DeviceLog[] = [];
  for (const stretch of joined(history)) {
    const steps = startingIn(history, stretch);
    const logs = devices.map((device, at): DeviceLog => {
      return { device, duties: dutiesWithin(owed[at] ?? [], stretch), delivered: [] };
    });
    const atOnce = planner ? [] : logs.map((log) => unplannedRuns(log, steps));
    const drive = driverOf(
      plant,
      { ...input, strategy: steering },
      planner && (() => (slot) => planner.batteryOutlook(slot.start, stretch)),
    );
    for (const step of steps) {
      const done = imported.length / history.length;
      for (const _ of planner?.update(step, stretch, logs) ?? []) yield done;
      const runs = logs.flatMap(({ device, delivered }, at) => {
        const due = planner?.runsOf(device.id) ?? overlapping(atOnce[at] ?? [], step);
        const drawn = runsWithin(due, step);
        delivered.push(...drawn);
        return drawn;
      });
      const loadKw = step.loadKw + sum(meanKwOver(runs, [step]));
      const before = plant.importKwh;
      drive(
        { ...step, loadKw, peakLimitKw: planner?.batteryLimitKw(step) },
        dateAt(step.start, zone),
      );
      imported.push({ start: step.start, end: step.end, value: plant.importKwh - before });
      yield done;
    }
    logged.push(...logs);
  }
  const verdicts = logged.flatMap(({ duties, delivered }) =>
    duties.map((duty) => isMissed(duty, overlapping(delivered, duty.window))),
  );
  const runsOf = (id: string) =>
    logged.flatMap(({ device, delivered }) => (device.id === id ? delivered : []));
  return {
    ...plant.resultAfter(history),
    peakKw: imported.reduce((peak, one) => Math.max(peak, one.value / hoursOf(one)), 0),
    imported,
    deadlines: verdicts.length,
    missed: verdicts.filter(Boolean).length,
    deviceKwh: sum(logged.map(({ delivered }) => kwhIn(delivered, hullOf(history)))),
    runs: new Map(devices.map(({ id }) => [id, runsOf(id)])),
  };
}

export function replayHome(input: HomeReplayInput, strategy: HomeStrategy): HomeReplayResult {
  return completed(replayHomeInSlices(input, strategy));
}
