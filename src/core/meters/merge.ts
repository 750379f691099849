import { sum } from "../numbers.ts";
import { covers } from "../time/span.ts";
import type { StoredReading } from "./reading.ts";

/** Readings are given to 1 Wh at best, so a sum of parts may differ from the whole by rounding. */
const SAME_KWH = 0.0005;

export interface Merge {
  readonly readings: readonly StoredReading[];
  readonly added: number;
  readonly updated: number;
  /** The start of the first reading that changed. */
  readonly changedFrom: number | undefined;
}

/** A measured billing reading beats a local one, and that beats an estimate. */
function trustIn({ origin, estimated }: StoredReading): number {
  return (estimated ? 0 : 2) + (origin === "billing" ? 1 : 0);
}

/** What stands in place of `rivals`, the stored readings that overlap `fresh`; undefined keeps them. */
function settle(
  fresh: StoredReading,
  rivals: readonly StoredReading[],
): StoredReading[] | undefined {
  const trust = trustIn(fresh);
  if (rivals.some((rival) => trustIn(rival) > trust)) return undefined;
  const isInside = rivals.every(({ start, end }) => start >= fresh.start && end <= fresh.end);
  if (!isInside || !covers(rivals, fresh)) return [fresh];
  const total = sum(rivals.map((rival) => rival.value));
  const tolerance = rivals.length > 1 ? SAME_KWH * rivals.length : 1e-9;
  const isSame = Math.abs(total - fresh.value) <= tolerance;
  if (isSame && rivals.every((rival) => trustIn(rival) === trust)) return undefined;
  if (rivals.length === 1 || total <= 0) return [fresh];
  // The longer reading corrects the total, and the shorter ones keep the shape.
  return rivals.map(({ start, end, value }) => ({
    ...fresh,
    start,
    end,
    value: (value * fresh.value) / total,
  }));
}

/** Finer readings replace a stored one only together, or its energy would be partly lost. */
function wouldLose(rival: StoredReading, fresh: readonly StoredReading[], index: number): boolean {
  const own = fresh[index];
  if (!own || (rival.start >= own.start && rival.end <= own.end)) return false;
  let [first, last] = [index, index];
  while ((fresh[first - 1]?.end ?? rival.start) > rival.start) first--;
  while ((fresh[last + 1]?.start ?? rival.end) < rival.end) last++;
  const heirs = fresh.slice(first, last + 1).filter((one) => trustIn(one) >= trustIn(rival));
  return !covers(heirs, rival);
}

/** Both lists are sorted and disjoint, and so is the result. Merging twice changes nothing. */
export function mergeReadings(
  stored: readonly StoredReading[],
  fresh: readonly StoredReading[],
): Merge {
  const replaced = new Set<StoredReading>();
  const news: StoredReading[] = [];
  let [added, updated, from] = [0, 0, 0];
  fresh.forEach((reading, index) => {
    while ((stored[from]?.end ?? Number.POSITIVE_INFINITY) <= reading.start) from++;
    let to = from;
    while ((stored[to]?.start ?? Number.POSITIVE_INFINITY) < reading.end) to++;
    if (from === to) {
      news.push(reading);
      added++;
      return;
    }
    const rivals = stored.slice(from, to);
    if (rivals.some((rival) => wouldLose(rival, fresh, index))) return;
    const winners = settle(reading, rivals);
    if (!winners) return;
    for (const rival of rivals) replaced.add(rival);
    news.push(...winners);
    updated++;
  });
  const readings = stored.filter((reading) => !replaced.has(reading)).concat(news);
  return {
    readings: readings.sort((a, b) => a.start - b.start),
    added,
    updated,
    changedFrom: news[0]?.start,
  };
}
