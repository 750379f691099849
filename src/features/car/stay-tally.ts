import { type Car, kwhPerPercent } from "../../core/cars/car.ts";
import { energyOf, runsIn } from "../../core/cars/demand.ts";
import type { PowerRun } from "../../core/home-plan/model.ts";
import { hoursOf, lengthOf, MINUTE, QUARTER, type Span } from "../../core/time/span.ts";
import type { CarReading } from "./observer.ts";

/** A plug that is back sooner was only reseated, or its sensor stumbled. */
const SHORTEST_TRIP = 5 * MINUTE;
/** Less than this is what the charger itself uses. */
const STANDBY_KW = 0.05;
/** A session's energy may be off by this much through rounding. */
const ROUNDING_KWH = 0.1;
/** A high mains voltage gives more than the rated power. */
const POWER_MARGIN = 1.2;

/** The last value of the charger's session energy. */
interface SessionMark {
  readonly kwh: number;
  readonly at: number;
  /** What the stay had been given by then, going by the charger's count. */
  readonly deliveredKwh: number;
  /** What the charge sensor showed then. */
  readonly percent?: number;
}

/** What has happened in a car's present stay. */
export interface StayTally {
  readonly deliveredKwh: number;
  /** Only while its usual arrival lies ahead. */
  readonly expectedAt?: number;
  /** The departure at which the count starts again. */
  readonly endsAt?: number;
  readonly unpluggedAt?: number;
  /** The car stopped drawing power by itself. */
  readonly isFull?: boolean;
  /** What the stay before still lacked at its departure. It is the first to be delivered. */
  readonly owedKwh?: number;
  /** What must have been delivered by the departure, if charging is to go on past it. */
  readonly dueKwh?: number;
  /** The sensor's last value, and what has been delivered since that it does not show yet. */
  readonly charge?: { readonly percent: number; readonly sinceKwh: number };
  readonly session?: SessionMark;
}

export const NEW_STAY: StayTally = { deliveredKwh: 0 };

/** Adds what flowed during `span`: as measured if `reading` tells, and else as planned. */
export function withEnergy(
  tally: StayTally,
  { powerKw, isPlugged, socPercent }: CarReading,
  planned: readonly PowerRun[],
  span: Span,
): StayTally {
  // Ticks come twice a minute, so a longer stretch is a jump of the clock or a suspended machine.
  if (lengthOf(span) <= 0 || lengthOf(span) > QUARTER || isPlugged === false) return tally;
  if (powerKw !== undefined && powerKw < STANDBY_KW) return tally;
  const kwh = powerKw === undefined ? energyOf(runsIn(planned, span)) : powerKw * hoursOf(span);
  // A working sensor is believed before a plan that nothing confirms.
  const unseenKwh = powerKw === undefined && socPercent !== undefined ? 0 : kwh;
  const { charge } = tally;
  return {
    ...tally,
    deliveredKwh: tally.deliveredKwh + kwh,
    charge: charge && { ...charge, sinceKwh: charge.sinceKwh + unseenKwh },
  };
}

/** Catches up on energy that the charger has counted and the tally has missed. */
export function withSession(
  tally: StayTally,
  { sessionKwh: kwh, isPlugged }: CarReading,
  maxKw: number,
  now: number,
): StayTally {
  const { session: last, charge } = tally;
  if (kwh === undefined) return isPlugged === false ? { ...tally, session: undefined } : tally;
  const mark = { kwh, at: now, deliveredKwh: tally.deliveredKwh, percent: charge?.percent };
  if (!last || isPlugged === false) return { ...tally, session: mark };
  if (kwh <= last.kwh && kwh >= last.kwh - ROUNDING_KWH) return tally;
  const addedKwh = kwh < last.kwh ? kwh : kwh - last.kwh;
  // A sensor that drops to zero and comes back has delivered nothing.
  const mostKwh = maxKw * POWER_MARGIN * hoursOf({ start: last.at, end: now }) + ROUNDING_KWH;
  if (addedKwh < 0 || addedKwh > mostKwh) return { ...tally, session: mark };
  const deliveredKwh = last.deliveredKwh + addedKwh;
  const missedKwh = Math.max(0, deliveredKwh - tally.deliveredKwh);
  // A charge sensor that has moved since may already show it.
  const unseenKwh = charge?.percent === last.percent ? missedKwh : 0;
  return {
    ...tally,
    deliveredKwh: tally.deliveredKwh + missedKwh,
    charge: charge && { ...charge, sinceKwh: charge.sinceKwh + unseenKwh },
    session: { ...mark, deliveredKwh },
  };
}

/** Starts a new stay after a departure or a trip, and notes the charge. */
export function withReading(before: StayTally, reading: CarReading, now: number): StayTally {
  const { isPlugged, socPercent } = reading;
  const isOver = now >= (before.endsAt ?? Infinity);
  const isOnTrip = now - (before.unpluggedAt ?? now) >= SHORTEST_TRIP;
  const isStillHere = isPlugged && now - (before.endsAt ?? now) < QUARTER;
  const owedKwh = (before.dueKwh ?? 0) - before.deliveredKwh;
  const fresh = isOver && isStillHere && owedKwh > 0 ? { ...NEW_STAY, owedKwh } : NEW_STAY;
  const tally: StayTally = isOver || isOnTrip ? fresh : before;
  const isNews = socPercent !== undefined && socPercent !== tally.charge?.percent;
  // A car that may be driving loses charge unseen.
  const isLost = socPercent === undefined && !isPlugged && now < (tally.expectedAt ?? now);
  const carried = isLost ? undefined : tally.charge;
  // A car may come home and charge while Wattwhen is down.
  const awayMark = isOnTrip && !isOver ? before.session : undefined;
  return {
    ...tally,
    session: awayMark ? { ...awayMark, deliveredKwh: 0, percent: undefined } : tally.session,
    isFull: isPlugged === false ? undefined : tally.isFull,
    endsAt: isOver ? undefined : before.endsAt,
    unpluggedAt: isPlugged === false ? (before.unpluggedAt ?? now) : undefined,
    charge: isNews ? { percent: socPercent, sinceKwh: 0 } : carried,
  };
}

/** Cars report seldom, and not at all while they sleep, so the last value is carried forward. */
export function chargeOf({ charge }: StayTally, car: Car): number | undefined {
  const perPercent = kwhPerPercent(car) ?? Infinity;
  return charge && Math.min(100, charge.percent + charge.sinceKwh / perPercent);
}
