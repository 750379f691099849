import { median, sum } from "../numbers.ts";
import { meanKwIn, powerOf } from "../solar/power.ts";
import type { Series } from "../tariffs/series.ts";
import { clockMinutesAt } from "../time/days.ts";
import { DAY_MINUTES, hullOf, QUARTER_MINUTES, quartersOver } from "../time/span.ts";

const QUARTERS = DAY_MINUTES / QUARTER_MINUTES;
const MIN_DAYS = 3;
/** How far a step in the load may differ from a device's power, as a share of it. */
const TOLERANCE = 0.25;
/** A smaller device cannot be told from the rest of the home. */
const MIN_KW = 0.3;

/** How a device would show in the readings. All times are minutes, `from` and `to` on the clock. */
export interface TimerDevice {
  readonly kw: number;
  readonly shortest: number;
  readonly longest: number;
  readonly from: number;
  readonly to: number;
}

/** The quarters of the day in which the usual load steps up by the device's power, and down again. */
function blockOf(usualKw: readonly number[], device: TimerDevice): number[] {
  const kwAt = (quarter: number) => usualKw[(quarter + QUARTERS) % QUARTERS] ?? Number.NaN;
  const isStep = (kw: number) => Math.abs(kw - device.kw) <= device.kw * TOLERANCE;
  const first = Math.floor(device.from / QUARTER_MINUTES);
  const minutes = (device.to - device.from + DAY_MINUTES) % DAY_MINUTES || DAY_MINUTES;
  const last = first + Math.ceil(minutes / QUARTER_MINUTES);
  for (let start = first; start < last; start++) {
    const block: number[] = [];
    for (let at = start; at < last && isStep(kwAt(at) - kwAt(start - 1)); at++) {
      block.push(at % QUARTERS);
    }
    const length = block.length * QUARTER_MINUTES;
    const end = start + block.length;
    const fits = length > 0 && length >= device.shortest && length <= device.longest;
    if (fits && isStep(kwAt(end - 1) - kwAt(end))) return block;
  }
  return [];
}

/**
 * The kW that the devices seem to have drawn on timers, from readings in kWh: a load of a device's
 * size and length, at the same time within its hours on most days.
 */
export function timerRuns(readings: Series, devices: readonly TimerDevice[], zone: string): Series {
  const sized = devices.filter(({ kw }) => kw >= MIN_KW);
  if (sized.length === 0) return [];
  const powerKw = powerOf(readings);
  const quarters = quartersOver(hullOf(powerKw)).map((span) => ({
    span,
    ofDay: Math.floor(clockMinutesAt(span.start, zone) / QUARTER_MINUTES),
  }));
  const seen = Array.from({ length: QUARTERS }, (): number[] => []);
  for (const { span, ofDay } of quarters) {
    const kw = meanKwIn(powerKw, span);
    if (kw !== undefined) seen[ofDay]?.push(kw);
  }
  let usualKw = seen.map((days) => (days.length < MIN_DAYS ? null : median(days)) ?? Number.NaN);
  const found = sized.map((device) => {
    const block = new Set(blockOf(usualKw, device));
    usualKw = usualKw.map((kw, at) => (block.has(at) ? kw - device.kw : kw));
    return { kw: device.kw, block };
  });
  return quarters.flatMap(({ span, ofDay }) => {
    const kw = sum(found.map(({ kw, block }) => (block.has(ofDay) ? kw : 0)));
    // A device that draws less than it is said to must still fit in the reading.
    const value = kw + Math.min(0, usualKw[ofDay] ?? 0);
    return kw > 0 ? { ...span, value } : [];
  });
}
