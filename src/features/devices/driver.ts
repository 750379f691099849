import { isDeepStrictEqual } from "node:util";
import { ExpectedError, messageOf } from "../../core/errors.ts";
import { MINUTE, SECOND } from "../../core/time/span.ts";
import { EntityWatcher } from "../../home/entity-watcher.ts";
import { callDotted, type HomeAssistant } from "../../home/home-assistant.ts";
import type { ModeChange } from "../../store/battery-log.ts";
import type { Clock } from "../../system/clock.ts";
import type { Log } from "../../system/log.ts";
import { type Adapter, type Expectation, isMet, type Write } from "./adapter.ts";
import type { DriverMemory } from "./driver-memory.ts";
import { HandChanges } from "./hand-changes.ts";
import {
  type Job,
  matchesCommand,
  mismatchOf,
  type Order,
  wasSentWithin,
  withoutPaced,
} from "./job.ts";

const ATTEMPTS = 4;
const RETRY = 120 * SECOND;
/** The safe mode, and any order to a device without one, is retried at this interval without limit. */
const RESTORE_RETRY = 5 * MINUTE;
/** An entity may be unavailable until the previous write has taken effect. */
const AVAILABLE_WAIT = 10 * SECOND;
const TICK = 30 * SECOND;

export type { Order };

export interface DriverContext<Mode extends string> {
  readonly hass: HomeAssistant;
  readonly clock: Clock;
  readonly log: Log;
  readonly memory: DriverMemory;
  /** Whether `count` more writes fit under the daily cap. */
  readonly mayWrite: (count: number) => boolean;
  readonly countWrite: () => void;
  readonly isFailsafeActing: () => boolean;
  /** Called when an order has succeeded, has failed for good, or was undone by hand. */
  readonly report: (change: ModeChange<Mode>) => void;
  /** Asks the caller to run its control loop again. */
  readonly wake: () => void;
}

/** Sets a device's mode and maintains it: writes what differs, reads back and retries. */
export class Driver<Mode extends string> {
  readonly adapter: Adapter<Mode>;
  readonly states: EntityWatcher;
  running: Promise<void> | undefined;
  readonly #context: DriverContext<Mode>;
  /** The latest write to each entity, until the entity shows it. */
  readonly #unconfirmed = new Map<string, Expectation>();
  readonly #hand: HandChanges | undefined;
  #job: Job<Mode> | undefined;

  constructor(adapter: Adapter<Mode>, context: DriverContext<Mode>) {
    this.adapter = adapter;
    this.#context = context;
    this.states = new EntityWatcher(this.adapter.entityIds, context.hass, context.clock);
    context.memory.useEntities(adapter.entityIds);
    this.#hand = adapter.byHand && new HandChanges(adapter.byHand, this.states, context.hass);
    this.states.changes.add(() => {
      for (const [entityId, written] of this.#unconfirmed) {
        if (isMet(written, this.states.read)) this.#unconfirmed.delete(entityId);
      }
      this.#noticeHand();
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

  /** When a paced write may next be sent; undefined if it may now. */
  pacedUntil(now: number): number | undefined {
    const { pacedAt = -Infinity } = this.#context.memory;
    const gap = (this.adapter.minWriteSeconds ?? 0) * SECOND;
    return Math.abs(now - pacedAt) < gap ? pacedAt + gap : undefined;
  }

  /** The latest order has been sent and read back. */
  get isSettled(): boolean {
    return !!this.#job && !this.running && this.#isApplied(this.#job);
  }

  /** The safe mode has been ordered and read back. */
  get isRestored(): boolean {
    const job = this.#job;
    return !!job && this.#isRestore(job) && !this.running && this.#isApplied(job);
  }

  /** Sends the order if a write is due. Returns false if the daily write cap forbids it. */
  applyOrder(order: Order<Mode>, now: number): boolean {
    const { memory, hass } = this.#context;
    memory.begin(order);
    const job = this.#jobNow(order, now);
    this.#job = job;
    this.#noticeHand();
    if (this.running || !hass.connected || memory.isManual) return true;
    if (this.#isApplied(job)) {
      this.#settle(job, "done", now);
      return this.#keepAlive(job, now);
    }
    if (wasSentWithin(RETRY, job, now)) return true;
    if (job.outcome !== "done") return this.#attempt(job, now);
    // Something else has changed the device since.
    this.#job = this.#jobFor({ ...job.order, reason: order.reason, values: order.values }, now);
    this.#noticeHand();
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

  #isRestore({ order }: Pick<Job, "order">): boolean {
    return order.mode === this.adapter.safeMode && !order.curtail;
  }

  #isUrgent({ mode, curtail }: Order<string>): boolean {
    return (mode === this.adapter.safeMode && !curtail) || mode === this.adapter.stopMode;
  }

  #mustWait(order: Order<string>, writes: readonly Write[], now: number): boolean {
    if (this.#isUrgent(order) || this.pacedUntil(now) === undefined) return false;
    return writes.some((write) => write.paced);
  }

  #jobNow(order: Order<Mode>, now: number): Job<Mode> {
    const job = this.#job;
    if (!job) return this.#jobFor(order, now);
    const isRestDue = job.isPartial && this.pacedUntil(now) === undefined;
    if (!isRestDue && !this.#isOutdated(job) && matchesCommand(job, order)) return job;
    const next = this.#jobFor(order, now);
    // Until the new figure may be written, the old order is kept up.
    const isWaiting = next.isPartial || this.#mustWait(order, this.#due(next), now);
    return isWaiting && job.attempts > 0 && job.order.mode === order.mode ? job : next;
  }

  #isOutdated({ order, recipe, isPartial }: Job<Mode>): boolean {
    if (!this.adapter.followsStates || isPartial || this.running) return false;
    return !isDeepStrictEqual(recipe, this.adapter.recipe(order, this.states.read));
  }

  #jobFor(order: Order<Mode>, now: number): Job<Mode> {
    const whole = this.adapter.recipe(order, this.states.read);
    const differing = whole.writes.filter((write) => this.#differs(write));
    const part = this.#mustWait(order, differing, now) && withoutPaced(whole, this.states.read);
    const recipe = part || whole;
    const previous = this.mode;
    // An interrupted order may still take effect, whatever the entities show now.
    const isKnown = !this.#job && this.#isRestore({ order }) && previous === order.mode;
    const job = { order, recipe, previous, isPartial: !!part, attempts: 0, writes: 0 };
    const hasUnverifiableWrites = !isKnown && this.#unspent(job).some(({ expected }) => !expected);
    return { ...job, hasUnverifiableWrites };
  }

  /** Without the one-shot writes that have been sent. */
  #unspent({ order, recipe }: Pick<Job, "order" | "recipe">): Write[] {
    const sent = this.#context.memory.sentCount(order);
    let seen = 0;
    return recipe.writes.filter((write) => !write.once || ++seen > sent);
  }

  #due(job: Job): Write[] {
    return this.#unspent(job).filter((write) => this.#differs(write));
  }

  #noticeHand(): void {
    const { memory, report, clock } = this.#context;
    const job = this.#job;
    if (!job || !this.#hand) return;
    const { order, recipe } = job;
    // A write of ours that is only now showing is no change by hand.
    const settled = recipe.expectations.filter(({ entityId }) => !this.#unconfirmed.has(entityId));
    const undone = this.#hand.undone(this.running ? [] : settled, this.#context.isFailsafeActing());
    if (memory.isManual && this.#isApplied(job)) memory.setManual(undefined);
    if (!undone || memory.isManual) return;
    memory.setManual(order, undone.entityId);
    const change = { at: clock.now(), mode: order.mode, values: { entity: undone.entityId } };
    report({ ...change, reason: "by_hand", simulated: false, success: true, writes: 0 });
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
    if (job.isInDoubt) return true;
    if (job.attempts >= ATTEMPTS) {
      this.#settle(job, "failed", now);
      const isEndless = this.#isRestore(job) || this.adapter.safeMode === undefined;
      if (!isEndless || wasSentWithin(RESTORE_RETRY, job, now)) return true;
    }
    const due = this.#due(job);
    // If every setting looks right and yet the mode is wrong, all are sent again.
    job.resendAll = due.length === 0;
    const mayPace = this.pacedUntil(now) === undefined;
    const writes = job.resendAll ? this.#unspent(job).filter((one) => mayPace || !one.paced) : due;
    if (this.#mustWait(job.order, writes, now)) return true;
    if (!this.#isUrgent(job.order) && !this.#context.mayWrite(writes.length)) return false;
    job.attempts++;
    job.sentAt = now;
    this.#run(this.#send(job));
    return true;
  }

  #keepAlive(job: Job<Mode>, now: number): boolean {
    const { keepAliveSeconds: seconds, countsKeepAlive } = this.adapter;
    if (seconds === undefined || this.#isRestore(job)) return true;
    // Repeat one tick early, because the next tick would be past the deadline.
    const interval = Math.max(seconds * SECOND - TICK, TICK / 2);
    if (wasSentWithin(interval, job, now)) return true;
    const mayPace = this.pacedUntil(now) === undefined;
    const { repeats = job.recipe.writes } = job.recipe;
    const writes = repeats.filter(({ once, paced }) => !once && (mayPace || !paced));
    if (countsKeepAlive && !this.#context.mayWrite(writes.length)) return false;
    job.sentAt = now;
    const repeat = async () => {
      for (const write of writes) {
        if (job !== this.#job) return;
        if (countsKeepAlive) this.#context.countWrite();
        await this.#call(write);
      }
    };
    // If the keep-alive fails, the device leaves the mode, and the order is retried.
    this.#run(
      repeat().catch((error) =>
        this.#context.log.unexpected("Repeating an order to the device failed", error),
      ),
    );
    return true;
  }

  #run(work: Promise<void>): void {
    this.running = work.then(() => {
      this.running = undefined;
      this.#noticeHand();
      this.#context.wake();
    });
  }

  async #send(job: Job<Mode>): Promise<void> {
    job.error = undefined;
    for (const write of this.#unspent(job)) {
      try {
        await this.#write(write, job);
      } catch (error) {
        this.#context.log.unexpected(`Calling ${write.action} failed`, error);
        job.error ??= `${write.action}: ${messageOf(error)}`;
        if (job.isInDoubt) return this.#settle(job, "failed", this.#context.clock.now());
        // A partial restore still helps, but a partly applied forced mode could do harm.
        if (!this.#isRestore(job)) return;
      }
    }
    if (job.error === undefined) job.hasUnverifiableWrites = false;
  }

  async #write(write: Write, job: Job<Mode>): Promise<void> {
    const { memory, hass, clock } = this.#context;
    const target = this.adapter.entityIds.find((id) => write.once && id === write.data.entity_id);
    const entityId = write.expected?.entityId ?? target;
    const isReady = () => entityId === undefined || this.states.isAvailable(entityId);
    if (job.writes > 0 && job === this.#job) await this.states.until(isReady, AVAILABLE_WAIT);
    if (job !== this.#job) return;
    if (!this.#differs(write)) {
      if (write.once) return memory.countSent(job.order);
      if (!job.resendAll || this.#mustWait(job.order, [write], clock.now())) return;
    }
    if (write.once && !hass.connected) throw new ExpectedError("Home Assistant is not connected");
    // Home Assistant skips an unavailable entity without an error.
    if (entityId !== undefined && !this.states.isAvailable(entityId)) {
      throw new ExpectedError(`${entityId} is unavailable`);
    }
    if (write.expected) this.#unconfirmed.set(write.expected.entityId, write.expected);
    job.writes++;
    this.#context.countWrite();
    if (write.once) memory.countSent(job.order);
    job.isInDoubt = write.once;
    await this.#call(write);
    job.isInDoubt = false;
    const { expected, isAwaited } = write;
    if (expected && isAwaited)
      await this.states.until(() => isMet(expected, this.states.read), AVAILABLE_WAIT);
  }

  #call({ action, data, paced }: Write): Promise<unknown> {
    if (paced) this.#context.memory.setPaced(this.#context.clock.now());
    return callDotted(this.#context.hass, action, data);
  }

  #settle(job: Job<Mode>, outcome: Job["outcome"], now: number): void {
    if (job.outcome === outcome) return;
    job.outcome = outcome;
    const { order, previous, writes } = job;
    const success = outcome === "done";
    const isNothingToDo = previous === order.mode || this.#unspent(job).length === 0;
    if (success && writes === 0 && isNothingToDo) return;
    const { mode, reason, values } = order;
    const error = success ? undefined : (job.error ?? mismatchOf(job, this.states.read));
    const change = { at: now, previous, mode, reason, values, success, writes, error };
    this.#context.report({ ...change, simulated: false });
  }
}
