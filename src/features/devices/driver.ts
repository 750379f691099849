import { ExpectedError, messageOf } from "../../core/errors.ts";
import { MINUTE, SECOND } from "../../core/time/span.ts";
import { EntityWatcher } from "../../home/entity-watcher.ts";
import { callDotted, type HomeAssistant } from "../../home/home-assistant.ts";
import type { ModeChange } from "../../store/battery-log.ts";
import type { Clock } from "../../system/clock.ts";
import type { Log } from "../../system/log.ts";
import {
  type Adapter,
  type Command,
  type Expectation,
  isMet,
  type Recipe,
  type Write,
} from "./adapter.ts";

const ATTEMPTS = 4;
const RETRY = 120 * SECOND;
/** Restoring the safe mode is retried at this interval without limit. */
const RESTORE_RETRY = 5 * MINUTE;
/** An entity may be unavailable until the previous write has taken effect. */
const AVAILABLE_WAIT = 10 * SECOND;
const TICK = 30 * SECOND;
/** Smaller changes within a mode are not worth a write. */
const POWER_STEP_KW = 0.5;
const TARGET_STEP_PERCENT = 3;

export type Order<Mode extends string> = Command<Mode> & Pick<ModeChange, "reason" | "values">;

export interface DriverContext<Mode extends string> {
  readonly hass: HomeAssistant;
  readonly clock: Clock;
  readonly log: Log;
  /** Whether `count` more writes fit under the daily cap. */
  readonly mayWrite: (count: number) => boolean;
  readonly countWrite: () => void;
  /** Called when an order has succeeded, or its last attempt has failed. */
  readonly report: (change: ModeChange<Mode>) => void;
  /** Asks the caller to run its control loop again. */
  readonly wake: () => void;
}

/** The progress of applying one order. */
interface Job<Mode extends string = string> {
  readonly order: Order<Mode>;
  readonly recipe: Recipe;
  readonly previous: Mode | undefined;
  /** Writes whose result cannot be read back have yet to be sent. */
  hasUnverifiableWrites: boolean;
  resendAll?: boolean;
  attempts: number;
  writes: number;
  sentAt?: number;
  error?: string;
  outcome?: "done" | "failed";
}

/**
 * Whether the job can stand for the wanted command. An unfinished job of the same mode always does,
 * or a moving target would reset its attempts forever.
 */
function matchesCommand({ order, outcome }: Job, wanted: Command): boolean {
  if (order.mode !== wanted.mode || order.curtail !== wanted.curtail) return false;
  if (outcome !== "done") return true;
  const isNear = (x = Infinity, y = Infinity, step = 0) => x === y || Math.abs(x - y) < step;
  return (
    order.currentA === wanted.currentA &&
    isNear(order.powerKw, wanted.powerKw, POWER_STEP_KW) &&
    isNear(order.targetPercent, wanted.targetPercent, TARGET_STEP_PERCENT)
  );
}

/** Uses the absolute difference, so that setting the clock back does not block writes. */
function wasSentWithin(wait: number, { sentAt }: Job, now: number): boolean {
  return sentAt !== undefined && Math.abs(now - sentAt) < wait;
}

/** Sets a device's mode and maintains it: writes what differs, reads back and retries. */
export class Driver<Mode extends string> {
  readonly adapter: Adapter<Mode>;
  readonly states: EntityWatcher;
  running: Promise<void> | undefined;
  readonly #context: DriverContext<Mode>;
  /** The latest write to each entity, until the entity shows it. */
  readonly #unconfirmed = new Map<string, Expectation>();
  #job: Job<Mode> | undefined;

  constructor(adapter: Adapter<Mode>, context: DriverContext<Mode>) {
    this.adapter = adapter;
    this.#context = context;
    this.states = new EntityWatcher(this.adapter.entityIds, context.hass, context.clock);
    this.states.changes.add(() => {
      for (const [entityId, written] of this.#unconfirmed) {
        if (isMet(written, this.states.read)) this.#unconfirmed.delete(entityId);
      }
      context.wake();
    });
  }

  /** The mode read from the entities; undefined if they match no known mode. */
  get mode(): Mode | undefined {
    const shown = this.adapter.modesShown(this.states.read);
    return shown.find((mode) => mode === this.#job?.order.mode) ?? shown[0];
  }

  get hasGivenUp(): boolean {
    return this.#job?.outcome === "failed";
  }

  /** The safe mode has been ordered and read back. */
  get isRestored(): boolean {
    const job = this.#job;
    return job?.order.mode === this.adapter.safeMode && !this.running && this.#isApplied(job);
  }

  /** Sends the order if a write is due. Returns false if the daily write cap forbids it. */
  applyOrder(order: Order<Mode>, now: number): boolean {
    const job = this.#job && matchesCommand(this.#job, order) ? this.#job : this.#jobFor(order);
    this.#job = job;
    if (this.running || !this.#context.hass.connected) return true;
    if (this.#isApplied(job)) {
      this.#settle(job, "done", now);
      this.#keepAlive(job, now);
      return true;
    }
    if (wasSentWithin(RETRY, job, now)) return true;
    if (job.outcome !== "done") return this.#attempt(job, now);
    // Something else has changed the device since.
    this.#job = this.#jobFor({ ...job.order, reason: order.reason, values: order.values });
    return this.#attempt(this.#job, now);
  }

  /** Forgets earlier failures, so that the next order is sent at once. */
  resetRetries(): void {
    if (!this.isRestored) this.#job = undefined;
  }

  stop(): void {
    this.#job = undefined;
    this.states.stop();
  }

  #jobFor(order: Order<Mode>): Job<Mode> {
    const recipe = this.adapter.recipe(order);
    const previous = this.mode;
    // An interrupted order may still take effect, whatever the entities show now.
    const isKnown = !this.#job && order.mode === this.adapter.safeMode && previous === order.mode;
    const hasUnverifiableWrites = !isKnown && recipe.writes.some(({ expected }) => !expected);
    return { order, recipe, previous, hasUnverifiableWrites, attempts: 0, writes: 0 };
  }

  #isApplied({ recipe, hasUnverifiableWrites }: Job): boolean {
    return !hasUnverifiableWrites && recipe.expectations.every((one) => this.#holds(one));
  }

  /** A polled entity shows its old state for a while, so unconfirmed writes are checked too. */
  #holds(expectation: Expectation): boolean {
    const pending = this.#unconfirmed.get(expectation.entityId)?.state ?? expectation.state;
    return pending === expectation.state && isMet(expectation, this.states.read);
  }

  #differs({ expected }: Write): boolean {
    return !expected || !this.#holds(expected);
  }

  #attempt(job: Job<Mode>, now: number): boolean {
    const isRestore = job.order.mode === this.adapter.safeMode;
    if (job.attempts >= ATTEMPTS) {
      this.#settle(job, "failed", now);
      if (!isRestore || wasSentWithin(RESTORE_RETRY, job, now)) return true;
    }
    const { writes } = job.recipe;
    const count = writes.filter((write) => this.#differs(write)).length;
    // If every setting looks right and yet the mode is wrong, all are sent again.
    job.resendAll = count === 0;
    if (!isRestore && !this.#context.mayWrite(count || writes.length)) return false;
    job.attempts++;
    job.sentAt = now;
    this.#run(this.#send(job));
    return true;
  }

  #keepAlive(job: Job<Mode>, now: number): void {
    const seconds = this.adapter.keepAliveSeconds;
    if (seconds === undefined || job.order.mode === this.adapter.safeMode) return;
    // Repeat one tick early, because the next tick would be past the deadline.
    const interval = Math.max(seconds * SECOND - TICK, TICK / 2);
    if (wasSentWithin(interval, job, now)) return;
    job.sentAt = now;
    const repeat = async () => {
      for (const write of job.recipe.writes) if (job === this.#job) await this.#call(write);
    };
    // If the keep-alive fails, the device leaves the mode, and the order is retried.
    this.#run(
      repeat().catch((error) =>
        this.#context.log.unexpected("Repeating an order to the device failed", error),
      ),
    );
  }

  #run(work: Promise<void>): void {
    this.running = work.then(() => {
      this.running = undefined;
      this.#context.wake();
    });
  }

  async #send(job: Job<Mode>): Promise<void> {
    job.error = undefined;
    for (const write of job.recipe.writes) {
      try {
        await this.#write(write, job);
      } catch (error) {
        this.#context.log.unexpected(`Calling ${write.action} failed`, error);
        job.error ??= `${write.action}: ${messageOf(error)}`;
        // A partial restore still helps, but a partly applied forced mode could do harm.
        if (job.order.mode !== this.adapter.safeMode) return;
      }
    }
    if (job.error === undefined) job.hasUnverifiableWrites = false;
  }

  async #write(write: Write, job: Job<Mode>): Promise<void> {
    const entityId = write.expected?.entityId;
    const isReady = () => entityId === undefined || this.states.isAvailable(entityId);
    if (job.writes > 0 && job === this.#job) await this.states.until(isReady, AVAILABLE_WAIT);
    if (job !== this.#job || !(job.resendAll || this.#differs(write))) return;
    // Home Assistant skips an unavailable entity without an error.
    if (entityId !== undefined && !this.states.isAvailable(entityId)) {
      throw new ExpectedError(`${entityId} is unavailable`);
    }
    if (write.expected) this.#unconfirmed.set(write.expected.entityId, write.expected);
    job.writes++;
    this.#context.countWrite();
    await this.#call(write);
  }

  #call({ action, data }: Write): Promise<unknown> {
    return callDotted(this.#context.hass, action, data);
  }

  #settle(job: Job<Mode>, outcome: Job["outcome"], now: number): void {
    if (job.outcome === outcome) return;
    job.outcome = outcome;
    const { order, previous, writes } = job;
    const success = outcome === "done";
    if (success && writes === 0 && previous === order.mode) return;
    const { mode, reason, values } = order;
    const error = success ? undefined : (job.error ?? this.#mismatchOf(job));
    const change = { at: now, previous, mode, reason, values, success, writes, error };
    this.#context.report({ ...change, simulated: false });
  }

  #mismatchOf({ recipe }: Job): string | undefined {
    const { read } = this.states;
    const unmet = recipe.expectations.find((one) => !isMet(one, read));
    const found = unmet && (read(unmet.entityId, unmet.attribute) ?? "no value");
    return unmet && `${unmet.entityId} shows ${found} instead of ${unmet.state}`;
  }
}
