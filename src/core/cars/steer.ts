import type { PowerRun } from "../home-plan/model.ts";
import { clamp } from "../numbers.ts";
import { HOUR, MINUTE, spanAt } from "../time/span.ts";
import type { Car, CarDecision, CarFacts, CarReason } from "./car.ts";
import { type CurrentRange, currentWithin, plannedCurrent } from "./current.ts";
import { modeOf, promisesTarget } from "./demand.ts";

const START_DELAY = MINUTE;
const STOP_DELAY = 3 * MINUTE;
/** A shorter gap between two runs is not worth opening the contactor for. */
const SHORTEST_PAUSE = 5 * MINUTE;
/** With less time to spare than this, the car charges at full power. */
const LEAST_SLACK = 5 * MINUTE;
/** With less time to spare than this, a run planned on sun goes ahead under clouds too. */
const SUN_SLACK = 2 * HOUR;

export interface CarSituation {
  readonly now: number;
  readonly car: Car;
  readonly range: CurrentRange;
  readonly facts: Pick<CarFacts, "override" | "isFull" | "overdueKwh" | "isPlugged">;
  /** A sensor of the car or its charger gives no value. */
  readonly isBlind: boolean;
  readonly runs: readonly PowerRun[];
  readonly remainingKwh: number;
  readonly departsAt?: number;
  /** What the connection leaves beside the house. */
  readonly headroomKw: number;
  /** Live grid power keeps the home within its connection. */
  readonly isGuarded: boolean;
  /** The solar power that the car could have, with what it draws. "lost" if its sensor has failed. */
  readonly surplusKw?: number | "lost";
  /** Exporting earns more than the planned charging costs. */
  readonly prefersExport?: boolean;
}

/** What the start and stop delays remember. */
export interface SurplusTimer {
  readonly isOn: boolean;
  /** Since when the surplus has called for the opposite. */
  readonly since?: number;
}

export interface Steering {
  readonly decision: CarDecision;
  readonly timer: SurplusTimer;
  /** What it must draw now to be ready in time. */
  readonly neededKw: number;
}

export const NO_SURPLUS: SurplusTimer = { isOn: false };

/** What the car could draw without import. A battery's discharge is not surplus. */
export function surplusOf(flow: {
  readonly carKw: number;
  readonly gridKw: number;
  /** Positive when charging. */
  readonly batteryKw: number;
  readonly solarKw?: number;
  /** The plan gives the sun to the car before the battery. */
  readonly isCarFirst: boolean;
}): number {
  const batteryKw = flow.isCarFirst ? flow.batteryKw : Math.min(0, flow.batteryKw);
  return Math.min(flow.carKw - flow.gridKw + batteryKw, flow.solarKw ?? Infinity);
}

function timed(timer: SurplusTimer, isEnough: boolean, now: number): SurplusTimer {
  if (isEnough === timer.isOn) return { isOn: timer.isOn };
  const since = Math.min(timer.since ?? now, now);
  const hasLasted = now - since >= (timer.isOn ? STOP_DELAY : START_DELAY);
  return hasLasted ? { isOn: isEnough } : { isOn: timer.isOn, since };
}

function slackOf(situation: CarSituation): number {
  const { car, facts, range, now, departsAt, remainingKwh, headroomKw } = situation;
  const mostKw = clamp(headroomKw, range.minA * range.kwPerA, range.maxA * range.kwPerA);
  if (!promisesTarget(car, facts) || facts.override?.isPastTarget) return Infinity;
  return (departsAt ?? Infinity) - now - (remainingKwh / mostKw) * HOUR;
}

function reasonToStop({ car, facts, remainingKwh, isBlind }: CarSituation): CarReason | undefined {
  if (facts.override?.kind === "pause") return "paused";
  if (facts.override?.kind === "skip") return "skipped";
  if (modeOf(car, facts) === "off") return "off";
  if (facts.isPlugged === false) return "unplugged";
  if (isBlind) return undefined;
  if (facts.isFull) return "full";
  return remainingKwh > 0 ? undefined : "target_met";
}

function runAt({ runs, now }: CarSituation, wasPlanned: boolean): PowerRun | undefined {
  const isNear = ({ start }: PowerRun) => start > now && start - now <= SHORTEST_PAUSE;
  return spanAt(runs, now) ?? (wasPlanned ? runs.find(isNear) : undefined);
}

function reasonOf({ reason }: PowerRun, { car, facts }: CarSituation): CarReason {
  if (reason === "minimum") return facts.overdueKwh ? "overdue" : "minimum";
  return modeOf(car, facts) === "now" ? "now" : "planned";
}

/** What the car should draw, before the connection and the charger have their say. */
export function steer(situation: CarSituation, before: Steering | undefined): Steering {
  const { now, range, surplusKw } = situation;
  const only = (decision: CarDecision, neededKw = 0) => ({ decision, timer: NO_SURPLUS, neededKw });
  const stop = reasonToStop(situation);
  if (stop) return only({ mode: "stop", reason: stop });

  const slack = slackOf(situation);
  const isUrgent = situation.remainingKwh > 0 && slack < LEAST_SLACK;
  // Once begun it goes on, or a plan that ends just in time would switch it on and off.
  const isHurrying = before?.decision.reason === "deadline" && slack < 2 * LEAST_SLACK;
  // Without live grid power, only the plan knows what else draws on a limited connection.
  const mayHurry = situation.isGuarded || situation.headroomKw === Infinity;
  if (mayHurry && (isUrgent || isHurrying)) {
    const decision = { mode: "charge", currentA: range.maxA, reason: "deadline" } as const;
    return only(decision, range.maxA * range.kwPerA);
  }
  const timerKept = { isOn: before?.timer.isOn ?? false };
  const safe = { ...only({ mode: "safe", reason: "no_reading" }), timer: timerKept };
  if (situation.isBlind) return safe;

  const run = runAt(situation, before?.decision.reason === "planned");
  const isOnSun = run?.reason === "spare_sun" && slack > SUN_SLACK;
  const reliedOnSun = isOnSun || before?.timer.isOn;
  if (surplusKw === "lost" && reliedOnSun && (!run || isOnSun)) return safe;

  const mayUseSun = typeof surplusKw === "number" && (isOnSun || !situation.prefersExport);
  const sunA = mayUseSun ? currentWithin(surplusKw, range) : 0;
  if (run && !(isOnSun && mayUseSun)) {
    const currentA = Math.max(plannedCurrent(run.kw, range), sunA);
    const reason = reasonOf(run, situation);
    const timer = { isOn: sunA >= range.minA };
    return {
      decision: { mode: "charge", currentA, reason },
      timer,
      neededKw: isUrgent ? run.kw : 0,
    };
  }
  const timer = timed(before?.timer ?? NO_SURPLUS, sunA >= range.minA, now);
  const decision: CarDecision = timer.isOn
    ? { mode: "charge", currentA: Math.max(range.minA, sunA), reason: "surplus" }
    : { mode: "stop", reason: "waiting" };
  return { decision, timer, neededKw: 0 };
}
