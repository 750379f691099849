import { storedValueAfter } from "../battery/leftover.ts";
import type { PlannedStep, Site } from "../battery/model.ts";
import { planBatteryInSlices } from "../battery/optimal-plan.ts";
import { simulate } from "../battery/physics.ts";
import { sum } from "../numbers.ts";
import type { HomeConditions, HomeProblem, HomeStep } from "./model.ts";
import { meanKwOver, type Placements } from "./task.ts";

/** About as far as the battery's controller ever looks ahead. */
const STEPS_PER_PART = 144;

/** The site as the planner sees it: without a battery, nothing is stored. */
export function siteIn({ site, battery }: HomeProblem): Site {
  return battery ? site : { ...site, capacityKwh: 0, curtailment: false };
}

/** The mean kW of each device in each step. */
function deviceLoads({ demands, steps }: HomeProblem, placements: Placements) {
  const loads = new Map(demands.map((demand) => [demand, meanKwOver(demand.fixed, steps)]));
  for (const [{ demand, first }, placement] of placements) {
    const load = loads.get(demand) ?? [];
    for (const [at, kw] of placement.entries()) load[first + at] = (load[first + at] ?? 0) + kw;
  }
  return steps.map((_, at) =>
    Object.fromEntries([...loads].map(([{ deviceId }, load]) => [deviceId, load[at] ?? 0])),
  );
}

/** Its controller sees only published prices. What it is expected to do later is planned in parts. */
function partsOf(slots: readonly HomeConditions[]): HomeConditions[][] {
  const firstForecast = slots.findIndex(({ isForecast }) => isForecast);
  const parts = [slots.slice(0, firstForecast < 0 ? slots.length : firstForecast)];
  for (let at = firstForecast; at >= 0 && at < slots.length; at += STEPS_PER_PART) {
    parts.push(slots.slice(at, at + STEPS_PER_PART));
  }
  return parts.filter((part) => part.length > 0);
}

function* batterySteps(problem: HomeProblem, slots: HomeConditions[], isSteered: boolean) {
  const { zone, battery } = problem;
  const site = siteIn(problem);
  if (!battery || !isSteered) {
    return simulate(site, "self_consumption", battery?.socPercent ?? 0, slots);
  }
  const all = slots.map((slot) =>
    battery.keepsUnderPeak ? slot : { ...slot, peakLimitKw: undefined },
  );
  const steps: PlannedStep[] = [];
  for (const ahead of partsOf(all)) {
    yield;
    const { socPercent, mode } = steps.at(-1) ?? battery;
    const today = steps.length === 0 ? (battery.today ?? []) : [];
    const situation = { now: ahead[0]?.start ?? 0, zone, site, socPercent, mode, ahead, today };
    const plan = yield* planBatteryInSlices({ ...situation, sun: undefined, recentSolarKw: [] });
    steps.push(...plan.steps);
  }
  return steps;
}

export interface Outcome {
  readonly placements: Placements;
  readonly steps: readonly HomeStep[];
  readonly cost: number;
}

/** What the home does under these placements, with its battery steered or in self-consumption. */
export function* outcomeOf(
  problem: HomeProblem,
  placements: Placements,
  isSteered: boolean,
): Generator<void, Outcome> {
  const { battery } = problem;
  const devices = deviceLoads(problem, placements);
  const slots = problem.steps.map((step, at) => ({
    ...step,
    loadKw: step.loadKw + sum(Object.values(devices[at] ?? {})),
  }));
  const planned = yield* batterySteps(problem, slots, isSteered);
  yield;
  const steps = slots.map((slot, at): HomeStep => {
    const { gridKw = 0, batteryKw = 0, cost = 0, socPercent, mode } = planned[at] ?? {};
    return {
      ...slot,
      ...(battery && { socPercent, mode }),
      loadKw: problem.steps[at]?.loadKw ?? 0,
      devices: devices[at] ?? {},
      clippedKw: Math.max(0, gridKw + slot.solarKw - slot.loadKw - batteryKw),
      gridKw,
      batteryKw,
      cost,
    };
  });
  const site = siteIn(problem);
  const gainedPercent = (steps.at(-1)?.socPercent ?? 0) - (battery?.socPercent ?? 0);
  const gained = (gainedPercent / 100) * site.capacityKwh * storedValueAfter(site, slots);
  return { placements, steps, cost: sum(steps.map(({ cost }) => cost)) - gained };
}
