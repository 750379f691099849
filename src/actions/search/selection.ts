import { type Seek, usableMean } from "../../core/planning/ranking.ts";
import { firstSuccess, maxShortening, relaxationLadder } from "./relaxation.ts";
import {
  type Candidate,
  candidatesWithin,
  explainFailure,
  keepsDistance,
  realQuarters,
  roomIn,
  type Search,
  type SearchQuarter,
  shortageReason,
} from "./search.ts";

interface SelectionRequest {
  readonly seek: Seek;
  readonly count: number;
  /** Relaxation leaves at least this many quarters. */
  readonly least: number;
  readonly choose: (candidates: readonly Candidate[], count: number) => Candidate[] | undefined;
  /** The reason to give when `choose` finds nothing. */
  readonly noFit: string;
  /** What the reason for missing the distance calls the result. */
  readonly noun: "window" | "selection";
}

/** Chooses quarters, relaxing the search until it succeeds. */
export function select(search: Search, request: SelectionRequest) {
  const { seek, count, least, choose, noFit, noun } = request;
  const tooClose = `${noun}_${seek === "cheapest" ? "above" : "below"}_distance_threshold`;
  const ladder = relaxationLadder(search, seek, maxShortening(search, count, least));
  const { found, reason, attempt } = firstSuccess<SearchQuarter[]>(ladder, (limits) => {
    const candidates = candidatesWithin(search, limits);
    const needed = count - limits.shortenBy;
    const shortage = shortageReason(search, candidates, needed);
    if (shortage) return { reason: shortage };
    const chosen = realQuarters(choose(candidates, needed) ?? []);
    const price = usableMean(chosen);
    if (price === null) return { reason: noFit };
    return keepsDistance(search, price, limits) ? { found: chosen } : { reason: tooClose };
  });
  const isExhausted = !found && ladder.length > 1;
  const hasRoom = roomIn(search) >= count - (ladder.at(-1)?.shortenBy ?? 0);
  const failure = explainFailure(search, isExhausted ? "relaxation_exhausted" : reason, hasRoom);
  return { found, count: count - attempt.shortenBy, step: attempt.step, ...failure };
}
