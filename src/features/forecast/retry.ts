import { SourceError } from "../../sources/source.ts";
import { type Backoff, backoffMs } from "../../system/backoff.ts";
import type { JobFailure } from "../../system/job.ts";

/** A job's `retryMs`: the back-off, or the service's `Retry-After` if that is longer. */
export function retryDelayOf(backoff: Backoff): (failure: JobFailure) => number {
  return ({ error, count }) =>
    Math.max(backoffMs(backoff, count), (error instanceof SourceError && error.retryAfterMs) || 0);
}
