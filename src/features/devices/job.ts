import type { ModeChange } from "../../store/battery-log.ts";
import { type Command, isMet, type Recipe, type StateReader } from "./adapter.ts";
import { isSameRun } from "./driver-memory.ts";

/** Smaller changes within a mode are not worth a write. */
const POWER_STEP_KW = 0.5;
const TARGET_STEP_PERCENT = 3;

export type Order<Mode extends string> = Command<Mode> & Pick<ModeChange, "reason" | "values">;

/** The progress of applying one order. */
export interface Job<Mode extends string = string> {
  readonly order: Order<Mode>;
  readonly recipe: Recipe;
  readonly previous: Mode | undefined;
  /** Writes whose result cannot be read back have yet to be sent. */
  hasUnverifiableWrites: boolean;
  /** The paced writes were left out, and follow when their time has come. */
  readonly isPartial: boolean;
  /** A one-shot write was sent and has had no good answer. */
  isInDoubt?: boolean;
  resendAll?: boolean;
  attempts: number;
  writes: number;
  sentAt?: number;
  error?: string;
  outcome?: "done" | "failed";
}

/**
 * Whether the job can stand for the wanted command. One that is being tried does for its whole mode,
 * or a moving target would reset its attempts forever. Only a lower current cannot wait.
 */
export function matchesCommand({ order, outcome, attempts }: Job, wanted: Command): boolean {
  if (!isSameRun(order, wanted) || order.curtail !== wanted.curtail) return false;
  if (outcome !== "done" && attempts > 0) return (wanted.currentA ?? 0) >= (order.currentA ?? 0);
  const isNear = (x = Infinity, y = Infinity, step = 0) => x === y || Math.abs(x - y) < step;
  return (
    order.currentA === wanted.currentA &&
    isNear(order.powerKw, wanted.powerKw, POWER_STEP_KW) &&
    isNear(order.targetPercent, wanted.targetPercent, TARGET_STEP_PERCENT)
  );
}

/** Uses the absolute difference, so that setting the clock back does not block writes. */
export function wasSentWithin(wait: number, { sentAt }: Job, now: number): boolean {
  return sentAt !== undefined && Math.abs(now - sentAt) < wait;
}

export function mismatchOf({ recipe }: Job, read: StateReader): string | undefined {
  const unmet = recipe.expectations.find((one) => !isMet(one, read));
  const found = unmet && (read(unmet.entityId, unmet.attribute) ?? "no value");
  return unmet && `${unmet.entityId} shows ${found} instead of ${unmet.state}`;
}

/**
 * The recipe without its paced writes, if what those set is no higher now than is wanted: a car may
 * then start at its old current.
 */
export function withoutPaced(recipe: Recipe, read: StateReader): Recipe | undefined {
  const paced = recipe.writes.filter((write) => write.paced).map((write) => write.expected);
  const isNoHigher = paced.every(
    (one) => one && Number(read(one.entityId, one.attribute)) <= Number(one.state),
  );
  if (!isNoHigher) return undefined;
  return {
    writes: recipe.writes.filter((write) => !write.paced),
    expectations: recipe.expectations.filter(
      ({ entityId }) => !paced.some((one) => one?.entityId === entityId),
    ),
  };
}
