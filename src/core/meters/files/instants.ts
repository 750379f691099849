import { InputError } from "../../errors.ts";
import { DAY } from "../../time/span.ts";
import { instantsOf, offsetAt } from "../../time/zone.ts";
import { quoted, type ReadLog } from "./log.ts";
import type { Sample } from "./tracks.ts";

/** With more clashes than this, the rows are several series that nothing tells apart. */
const MAX_CLASHING_SHARE = 0.2;
const MIN_CLASHES = 4;

function isNewestFirst(samples: readonly Sample[]): boolean {
  let balance = 0;
  samples.forEach(({ time }, at) => {
    balance += Math.sign((samples[at + 1]?.time ?? time) - time);
  });
  return balance < 0;
}

/** An interval that ends as the clocks change may be stamped by the clock that ran until then. */
function endByOldClock(wallClock: number, next: number, zone: string): number | undefined {
  const [before, again] = instantsOf(wallClock - 1, zone);
  const count = instantsOf(wallClock, zone).length;
  const applies = count === 0 || (count === 1 && again !== undefined && next <= wallClock);
  return applies && before !== undefined ? before + 1 : undefined;
}

/** Gives the zone's offset on a date far from any change of the clocks, asking once for each date. */
function steadyOffsets(zone: string): (wallClock: number) => number | undefined {
  let lastDate: number | undefined;
  let offset: number | undefined;
  return (wallClock) => {
    const date = Math.floor(wallClock / DAY);
    if (date === lastDate) return offset;
    const before = offsetAt((date - 1) * DAY, zone);
    offset = before === offsetAt((date + 2) * DAY, zone) ? before : undefined;
    lastDate = date;
    return offset;
  };
}

/** Turns wall clocks into instants. A repeated one is summer time on first sight, oldest first. */
export function placeInTime(samples: Sample[], zone: string, atEnds: boolean, log: ReadLog) {
  if (isNewestFirst(samples)) samples.reverse();
  const seen = new Set<number>();
  const steadyOffset = steadyOffsets(zone);
  return samples.filter((sample, at) => {
    if (!sample.isLocal) return true;
    const { time } = sample;
    const offset = steadyOffset(time);
    if (offset !== undefined) {
      sample.time -= offset;
      sample.isLocal = false;
      return true;
    }
    const instants = instantsOf(time, zone);
    const next = samples[at + 1]?.time ?? Number.POSITIVE_INFINITY;
    const isOdd = atEnds && (instants.length === 0 || next <= time);
    const byOldClock = isOdd ? endByOldClock(time, next, zone) : undefined;
    const instant = byOldClock ?? (seen.has(time) ? instants.at(-1) : instants[0]);
    if (instants.length > 1) seen.add(time);
    if (instant === undefined) {
      const clock = new Date(time).toISOString().slice(0, 16);
      if (sample.value !== null)
        log.drop(sample.line, `the clocks in ${zone} skip ${quoted(clock)}`);
      return false;
    }
    sample.time = instant;
    sample.isLocal = false;
    return true;
  });
}

/** Sorted, and with the first number that the file gives for each time. */
export function withoutRepeats(samples: Sample[], log: ReadLog): Sample[] {
  const isRising = samples.every(
    ({ time }, at) => at === 0 || (samples[at - 1]?.time ?? time) < time,
  );
  if (isRising) return samples;
  const kept: Sample[] = [];
  const clashes: string[] = [];
  for (const sample of samples.sort((a, b) => a.time - b.time || a.line - b.line)) {
    const last = kept.at(-1);
    if (last?.time !== sample.time) kept.push(sample);
    else if (last.value === null) kept[kept.length - 1] = sample;
    else if (sample.value === last.value) log.drop(sample.line, `it repeats line ${last.line}`);
    else if (sample.value !== null) {
      const reason = `line ${last.line} has another value for this time`;
      log.drop(sample.line, reason);
      clashes.push(`line ${sample.line}: ${reason}`);
    }
  }
  if (clashes.length >= Math.max(MIN_CLASHES, samples.length * MAX_CLASHING_SHARE)) {
    throw new InputError(
      `${clashes[0]}, and so on; a column for the time of day, the meter or the direction is missing`,
    );
  }
  return kept;
}
