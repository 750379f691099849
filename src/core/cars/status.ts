import type { PowerRun } from "../home-plan/model.ts";
import { joinedRuns } from "../home-plan/task.ts";
import { covers, hoursOf } from "../time/span.ts";
import { type Car, type CarFacts, type CarStatus, type CarWarning, kwhPerPercent } from "./car.ts";
import {
  type CarContext,
  type CarDemand,
  energyOf,
  modeOf,
  promisesTarget,
  runsIn,
  type StayDemand,
} from "./demand.ts";

/** Less than this is within the error of any meter. */
const NOTICEABLE_KWH = 0.05;

type Cause = Extract<CarWarning, { kind: "short" }>["cause"];

/** Undefined while prices that are still to come may make up for it. */
function causeOf(car: Car, facts: CarFacts, next: StayDemand, context: CarContext) {
  const { need, fixed, stay } = next;
  const rest = {
    start: facts.isPlugged ? context.now : Math.max(context.now, stay.start),
    end: stay.end,
  };
  const causes: readonly (readonly [boolean, Cause | undefined])[] = [
    [modeOf(car, facts) === "off", "mode"],
    [!need && fixed.length === 0 && facts.isPlugged === false, "unplugged"],
    [
      !need && fixed.length > 0 && energyOf(fixed) < car.max_kw * hoursOf(rest) - NOTICEABLE_KWH,
      "connection",
    ],
    [!need || need.energyKwh > need.maxKw * hoursOf(need.window), "time"],
    [modeOf(car, facts) === "solar", "mode"],
    [!!need?.usable && !covers(context.published, need.window), undefined],
    [!!need?.usable, "price_limit"],
    [energyOf(need?.byPrice ?? []) < (need?.energyKwh ?? 0) - NOTICEABLE_KWH, "time"],
    [true, "connection"],
  ];
  return causes.find(([applies]) => applies)?.[1];
}

/** What comes of a demand, once its needs have been given the runs `placed`. */
export function carStatus(
  { car, facts, demand }: { car: Car; facts: CarFacts; demand: CarDemand },
  placed: readonly PowerRun[],
  context: CarContext,
): CarStatus {
  const { now } = context;
  const { stay, wantedKwh } = demand.next;
  const { target, end: time } = stay;
  const runs = joinedRuns(runsIn([...demand.fixed, ...placed], { start: now, end: Infinity }));
  const plannedKwh = Math.min(wantedKwh, energyOf(runsIn(runs, { start: now, end: time })));
  const missingKwh = target ? wantedKwh - plannedKwh : 0;
  const cause = missingKwh > NOTICEABLE_KWH && causeOf(car, facts, demand.next, context);
  const { socPercent } = facts;
  const isChargeUnknown =
    socPercent === undefined && (target?.percent ?? car.minimum_percent) !== undefined;
  const perPercent = kwhPerPercent(car);
  const isOneOff = facts.oneOffs?.some((oneOff) => oneOff.time === time) ?? false;
  return {
    ...facts,
    car,
    departure: target && { time, target, isOneOff },
    runs,
    wantedKwh,
    expectedKwh: facts.deliveredKwh + plannedKwh,
    expectedPercent:
      socPercent === undefined || perPercent === undefined
        ? undefined
        : Math.min(100, socPercent + plannedKwh / perPercent),
    warnings: [
      ...(cause ? [{ kind: "short", missingKwh, cause } as const] : []),
      ...(isChargeUnknown ? [{ kind: "charge_unknown" } as const] : []),
    ],
  };
}

/** The plan counts on full power, which a car is not given while the grid sensor is lost. */
export function withoutGridSensor(status: CarStatus, capKw: number, now: number): CarStatus {
  const { car, departure, wantedKwh, warnings } = status;
  if (!departure || !promisesTarget(car, status)) return status;
  const missingKwh = wantedKwh - capKw * hoursOf({ start: now, end: departure.time });
  const knownKwh = warnings.find((one) => one.kind === "short")?.missingKwh ?? 0;
  if (missingKwh <= knownKwh + NOTICEABLE_KWH) return status;
  const others = warnings.filter(({ kind }) => kind !== "short");
  return { ...status, warnings: [{ kind: "short", missingKwh, cause: "grid_sensor" }, ...others] };
}
