import type { CarStatus } from "../../core/cars/car.ts";
import type { CurrentRange } from "../../core/cars/current.ts";
import type { CarSituation } from "../../core/cars/steer.ts";
import type { PowerRun } from "../../core/home-plan/model.ts";
import { spanAt } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import type { ChargerLink } from "./charger-link.ts";
import type { ChargerSetup } from "./chargers/setup.ts";
import { liveSurplus, type Meters, prefersExport } from "./surplus.ts";
import type { TrackedCar } from "./tracked-car.ts";

/** What one tick knows of a car. */
export interface CarTurn {
  readonly now: number;
  readonly tracked: TrackedCar;
  readonly link: ChargerLink;
  readonly status: CarStatus;
  readonly runs: readonly PowerRun[];
  readonly headroomKw: number;
  /** Surplus that cars before it have just been given, which the grid sensor does not show yet. */
  readonly claimedKw: number;
  /** A car before it has just been given another power. */
  readonly mustWait: boolean;
  /** The runs are about to be replaced by ones that may charge now. */
  readonly awaitsRuns: boolean;
}

/** The same, once its charger has been found. */
export interface Turn extends CarTurn {
  readonly setup: ChargerSetup;
  readonly range: CurrentRange;
}

export function situationOf(turn: Turn, carKw: number, home: Home, meters: Meters): CarSituation {
  const { now, tracked, link, status, range, headroomKw, claimedKw } = turn;
  const { car, facts } = tracked;
  const departsAt = status.departure?.time;
  const runs = turn.runs.filter(({ start, end }) => end > now && start < (departsAt ?? Infinity));
  const isCarFirst = car.mode === "solar" || spanAt(runs, now)?.reason === "spare_sun";
  const surplus = liveSurplus(home, meters, { carKw, isCarFirst }, now);
  const isCovered = status.warnings.every(({ kind }) => kind !== "short");
  return {
    now,
    car,
    range,
    facts,
    runs,
    departsAt,
    headroomKw,
    isGuarded: meters.guard.freshKw(now) !== undefined,
    isBlind: link.isBlind,
    remainingKwh: status.wantedKwh - Math.max(0, facts.deliveredKwh - status.deliveredKwh),
    surplusKw: typeof surplus === "number" ? surplus - claimedKw : surplus,
    prefersExport: isCovered && car.mode !== "solar" && prefersExport(home, runs, now),
  };
}
