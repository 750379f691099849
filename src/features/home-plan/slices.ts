import { setImmediate as nextTurn } from "node:timers/promises";

/** Well under the 50 ms for which the event loop may be held, as a slice can overrun. */
const TURN_MS = 10;

export class TooSlowError extends Error {}

/** All homes share one queue, so that their turns do not add up in one pass of the event loop. */
let queue: Promise<unknown> = Promise.resolve();

function inTurn<T>(work: () => T): Promise<T> {
  const result = queue.then(() => nextTurn()).then(work);
  queue = result.catch(() => undefined);
  return result;
}

/**
 * Runs `slices` between other work. Undefined once `isWanted` says no. Throws a TooSlowError after
 * `limitMs` of its own work.
 */
export async function runInSlices<T>(
  slices: Generator<void, T>,
  limitMs: number,
  isWanted: () => boolean,
): Promise<T | undefined> {
  let spentMs = 0;
  const turn = () => {
    if (!isWanted()) return { done: true, value: undefined } as const;
    const start = performance.now();
    let slice = slices.next();
    while (!slice.done && performance.now() - start < TURN_MS) slice = slices.next();
    spentMs += performance.now() - start;
    return slice;
  };
  while (spentMs < limitMs) {
    const slice = await inTurn(turn);
    if (slice.done) return slice.value;
  }
  throw new TooSlowError(`it took more than ${limitMs} ms`);
}
