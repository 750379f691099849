/** Runs work that comes in slices to its end, for a caller that need not give way. */
export function completed<Result>(slices: Generator<unknown, Result>): Result {
  for (;;) {
    const slice = slices.next();
    if (slice.done) return slice.value;
  }
}
