import { sum } from "../numbers.ts";

/** In steps. Indices count from the first cost. */
export interface Spacing {
  readonly count: number;
  readonly shortestRun: number;
  readonly longestPause: number;
  /** The first run starts at this index at the latest, and the last ends at that one or later. */
  readonly startBy: number;
  readonly endFrom: number;
  /** So many steps at the start are taken in any case, as a run that is long enough. */
  readonly begun?: number;
}

const TIE = 1e-9;

/**
 * The indices of the `count` steps with the least sum of costs, whose runs are long enough and
 * whose pauses are short enough. An infinite cost bars a step. Ties go to the earlier.
 */
export function spacedHours(costs: readonly number[], spacing: Spacing): number[] | undefined {
  const { count, longestPause, startBy, endFrom, begun = 0 } = spacing;
  const shortestRun = Math.min(count, Math.max(1, spacing.shortestRun));
  const size = costs.length + 1;
  const openings = costs.map((_, start) => {
    let cost = 0;
    for (let at = start; at < start + shortestRun; at++) cost += costs[at] ?? Infinity;
    return cost;
  });
  // For each number taken and each end of a run: the least cost, and the end before it.
  const least = new Float64Array((count + 1) * size).fill(Infinity);
  const before = new Int32Array(least.length);
  const opened = new Uint8Array(least.length);
  const leastAt = (taken: number, end: number) => least[taken * size + end] ?? Infinity;

  for (let end = begun; begun > 0 && end <= Math.min(count, costs.length); end++) {
    const added = end === begun ? sum(costs.slice(0, end)) : (costs[end - 1] ?? Infinity);
    least[end * size + end] = added + (end === begun ? 0 : leastAt(end - 1, end - 1));
    before[end * size + end] = end - 1;
  }
  for (let end = 1; end < begun; end++) before[end * size + end] = end - 1;

  for (let taken = begun + shortestRun; taken <= count; taken++) {
    const earlier = taken - shortestRun;
    // The ends within a pause of `start`, by rising cost.
    const ends: number[] = [];
    let head = 0;
    for (let start = 0; start + shortestRun < size; start++) {
      const end = start + shortestRun;
      const cost = leastAt(earlier, start);
      while (ends.length > head && leastAt(earlier, ends.at(-1) ?? 0) > cost + TIE) ends.pop();
      ends.push(start);
      if ((ends[head] ?? start) < start - longestPause) head++;
      const from = ends[head] ?? start;
      const reached = earlier > 0 ? leastAt(earlier, from) : start <= startBy ? 0 : Infinity;
      const opening = reached + (openings[start] ?? Infinity);
      const extending = leastAt(taken - 1, end - 1) + (costs[end - 1] ?? Infinity);
      const opens = opening < extending - TIE;
      const cell = taken * size + end;
      least[cell] = opens ? opening : extending;
      before[cell] = opens ? from : end - 1;
      opened[cell] = Number(opens);
    }
  }

  let end = Math.max(0, endFrom);
  for (let at = end; at < size; at++) if (leastAt(count, at) < leastAt(count, end) - TIE) end = at;
  if (end >= size || leastAt(count, end) === Infinity) return undefined;
  const chosen: number[] = [];
  while (chosen.length < count) {
    const cell = (count - chosen.length) * size + end;
    for (let back = 1; back <= (opened[cell] ? shortestRun : 1); back++) chosen.push(end - back);
    end = before[cell] ?? 0;
  }
  return chosen.reverse();
}
