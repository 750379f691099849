/** A straight piece of a curve. */
interface Segment {
  readonly slope: number;
  readonly length: number;
}

/** A convex, piecewise linear function: its left end, and its segments by rising slope. */
export interface Convex {
  readonly x: number;
  readonly y: number;
  readonly segments: readonly Segment[];
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

const NEGLIGIBLE = 1e-9;

/** The highest convex function that lies on or under the points, which are sorted by x. */
export function lowerHull(points: readonly Point[]): Convex {
  const [first = { x: 0, y: 0 }] = points;
  const segments: Segment[] = [];
  let last = first;
  for (const point of points) {
    let length = point.x - last.x;
    if (length < NEGLIGIBLE) continue;
    let rise = point.y - last.y;
    for (let top = segments.at(-1); top && top.slope * length >= rise; top = segments.at(-1)) {
      segments.pop();
      rise += top.slope * top.length;
      length += top.length;
    }
    segments.push({ slope: rise / length, length });
    last = point;
  }
  return { x: first.x, y: first.y, segments };
}

/** f(−x). */
export function mirrored({ x, y, segments }: Convex): Convex {
  const turned: Segment[] = [];
  let [endX, endY] = [x, y];
  for (const { slope, length } of segments) {
    endX += length;
    endY += slope * length;
    turned.push({ slope: -slope, length });
  }
  return { x: -endX, y: endY, segments: turned.reverse() };
}

/** The least f(a) + g(b) for each a + b from `low` to `high`. Merging the slopes gives it exactly. */
export function convolve(f: Convex, g: Convex, low: number, high: number): Convex {
  const segments: Segment[] = [];
  const x = Math.max(low, f.x + g.x);
  let y = f.y + g.y;
  let at = f.x + g.x;
  for (let i = 0, j = 0; at < high - NEGLIGIBLE || at < low; ) {
    const a = f.segments[i];
    const b = g.segments[j];
    const next = a && (!b || a.slope <= b.slope) ? a : b;
    if (!next) break;
    if (next === a) i++;
    else j++;
    const end = at + next.length;
    if (at < low) y += next.slope * (Math.min(end, low) - at);
    const isWhole = at >= low && end <= high;
    const length = Math.min(end, high) - Math.max(at, low);
    at = end;
    if (length <= NEGLIGIBLE) continue;
    const top = segments.at(-1);
    if (top && next.slope - top.slope < NEGLIGIBLE) {
      segments[segments.length - 1] = { slope: top.slope, length: top.length + length };
    } else segments.push(isWhole ? next : { slope: next.slope, length });
  }
  return { x, y, segments };
}

/** The least f(x) + g(x), where g reaches at least as far as f on both sides. */
export function leastSum(f: Convex, g: Convex): number {
  let y = f.y + g.y;
  let at = g.x;
  let index = 0;
  let own = f.segments[0];
  let ownEnd = f.x + (own?.length ?? 0);
  for (const { slope, length } of g.segments) {
    const end = at + length;
    if (at < f.x) {
      y += slope * (Math.min(end, f.x) - at);
      at = Math.min(end, f.x);
    }
    while (at < end) {
      if (!own || own.slope + slope >= 0) return y;
      const to = Math.min(end, ownEnd);
      y += (own.slope + slope) * (to - at);
      at = to;
      if (ownEnd > end) break;
      own = f.segments[++index];
      ownEnd += own?.length ?? 0;
    }
  }
  return y;
}
