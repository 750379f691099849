import { MINUTE, SECOND } from "../../core/time/span.ts";
import type { ModeChange } from "../../store/battery-log.ts";
import type { StoredValue } from "../../store/values.ts";
import type { Cancel } from "../../system/clock.ts";
import type { Adapter } from "./adapter.ts";
import { Driver, type DriverContext, type Order } from "./driver.ts";
import type { FailsafeMonitor } from "./failsafe-monitor.ts";
import type { WriteBudget } from "./write-budget.ts";

/** How long a device is left in its safe mode after an order has failed. */
const REST_AFTER_FAILURE = 30 * MINUTE;
/** The Supervisor kills an add-on ten seconds after asking it to stop. */
const STOP_WAIT = 6 * SECOND;
const HANDOVER_WAIT = 2 * SECOND;
/** After a start or a reconnection, states take a moment to arrive. */
const STATES_WAIT = MINUTE;

/** Why a device is put in its safe mode, whatever its plan says. */
export type SafeReason =
  | "paused"
  | "control_off"
  | "no_failsafe"
  | "write_failed"
  | "write_cap"
  | "restarted"
  | "inverter_changed"
  | "test_ended"
  | "stopped";

export interface ControlContext<Setup, Mode extends string>
  extends Omit<DriverContext<Mode>, "mayWrite" | "countWrite" | "isFailsafeActing"> {
  readonly id: string;
  readonly noun: string;
  readonly adapterOf: (setup: Setup) => Adapter<Mode>;
  readonly guard: FailsafeMonitor;
  /** The device that we may have left in another mode than its safe one. */
  readonly held: StoredValue<Setup | null>;
  readonly budget: WriteBudget;
}

export type DesiredState<Setup, Mode extends string> =
  | { readonly setup: Setup; readonly order: Order<Mode> }
  | { readonly setup?: undefined; readonly order?: undefined; readonly because: SafeReason };

function orderSafeMode<Mode extends string>(driver: Driver<Mode>, reason: SafeReason, now: number) {
  const mode = driver.adapter.safeMode;
  if (mode !== undefined) driver.applyOrder({ mode, reason, values: {} }, now);
}

const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

/**
 * Takes a device over and hands it back. It is taken only with the failsafe armed, recorded
 * before the first write, and let go only in its safe mode. One without a safe mode is just told.
 */
export class Control<Setup, Mode extends string> {
  readonly #context: ControlContext<Setup, Mode>;
  #setup: Setup | undefined;
  #driver: Driver<Mode> | undefined;
  /** The failsafe was asked to cover the device. */
  #isGuarded = false;
  #stopListening: Cancel | undefined;
  #isHeld = false;
  /** Why the device is being handed back. */
  #leaving: SafeReason | undefined;
  #override: SafeReason | undefined;
  #failure: { readonly at: number; readonly mode: Mode; readonly text: string } | undefined;
  #disarming: Promise<void> | undefined;
  #disarmedAt = -Infinity;
  #seenAt: number;
  #isStopped = false;
  #borrowed: DesiredState<Setup, Mode> | undefined;

  constructor(context: ControlContext<Setup, Mode>) {
    this.#context = context;
    this.#seenAt = context.clock.now();
    const held = context.held.read();
    if (!held) return;
    this.#driver = this.#driverFor(held);
    // Another device may save the failsafe again before this one is restored.
    this.#include(this.#driver);
    this.#isHeld = true;
    this.#leaving = "restarted";
  }

  get running(): Promise<unknown> | undefined {
    return this.#driver?.running ?? this.#context.guard.running ?? this.#disarming;
  }

  get mode(): Mode | undefined {
    return this.#driver?.mode;
  }

  /** The device has not been handed back, or its failsafe not switched off. */
  get isEngaged(): boolean {
    return this.#isHeld || this.#isGuarded;
  }

  /** The device was changed by hand, and is left alone until the order changes. */
  get isManual(): boolean {
    return this.#driver !== undefined && this.#context.memory.isManual;
  }

  /** `stop` has ended, and no tick has come since. */
  get isStopped(): boolean {
    return this.#isStopped;
  }

  /** When a paced write may next be sent; undefined if it may now. */
  pacedUntil(now: number): number | undefined {
    return this.#driver?.pacedUntil(now);
  }

  /** Ends a change by hand and forgets a failure, as when the user asks for something anew. */
  resume(): void {
    this.#context.memory.setManual(undefined);
    if (this.#failure) this.#driver?.resetRetries();
    this.#failure = undefined;
  }

  /** Why the order is not being followed. */
  get override(): SafeReason | undefined {
    return this.#override;
  }

  get fault(): string | undefined {
    if (this.#failure) return this.#failure.text;
    const unguarded = this.#isGuarded && !this.#isCovered && this.#context.guard.fault;
    if (unguarded) return `control waits for its failsafe automation: ${unguarded}`;
    const { hass, clock } = this.#context;
    const isLate = hass.connected && clock.now() - this.#seenAt > STATES_WAIT;
    return isLate && this.#missing ? `Home Assistant has no entity ${this.#missing}` : undefined;
  }

  get #isCovered(): boolean {
    return this.#context.guard.covers(this.#context.id);
  }

  get #missing(): string | undefined {
    const driver = this.#driver;
    return driver?.adapter.entityIds.find((entityId) => !driver.states.exists(entityId));
  }

  /** The latest order has been sent and read back. */
  get isApplied(): boolean {
    return this.#driver?.isSettled ?? false;
  }

  /** For a test: until it is taken back, this is followed in place of what `tick` is given. */
  borrow(desired: DesiredState<Setup, Mode> | undefined): void {
    this.#borrowed = desired;
  }

  tick(wanted: DesiredState<Setup, Mode>, now: number): void {
    const desired = this.#borrowed ?? wanted;
    this.#isStopped = false;
    if (!this.#missing || !this.#context.hass.connected || now < this.#seenAt) this.#seenAt = now;
    if (this.#driver && !isSame(this.#setup, desired.setup)) {
      this.#leaving ??= desired.order ? "inverter_changed" : desired.because;
    }
    const states = this.#driver?.states;
    if (this.#isHeld && states?.isEmpty && now - this.#seenAt <= STATES_WAIT) {
      this.#override = this.#leaving ?? "no_failsafe";
      return;
    }
    this.#override = this.#leaving;
    if (this.#leaving) this.#handBack(this.#leaving, desired, now);
    if (desired.order && !this.#leaving && !this.#disarming)
      this.#follow(desired.setup, desired.order, now);
  }

  /** Restores the safe mode, or else leaves that to the failsafe. */
  async stop(): Promise<void> {
    this.#borrowed = undefined;
    const { guard, id, held, clock } = this.#context;
    const driver = this.#driver;
    const within = (limit: number, work: Promise<unknown>) =>
      new Promise<void>((resolve) => {
        const cancel = clock.after(limit, resolve);
        work.then(cancel, cancel).then(resolve);
      });
    let isRestored = true;
    if (driver && this.#isHeld) {
      await within(STOP_WAIT, this.#restore(driver));
      isRestored = driver.isRestored;
      driver.stop();
      const handover = isRestored
        ? guard.release(id).then(() => held.write(null))
        : guard.trigger();
      await within(HANDOVER_WAIT, handover);
    } else if (this.#isGuarded) await within(HANDOVER_WAIT, guard.release(id));
    // It stays in the failsafe, or the last of the others to be restored would switch that off.
    if (isRestored) this.#drop();
    else this.abandon();
    this.#isStopped = true;
  }

  /** Lets go at once, and leaves the device to the failsafe or to another Control. */
  abandon(): void {
    this.#driver?.stop();
    this.#stopListening?.();
    this.#driver = this.#leaving = this.#override = this.#failure = undefined;
    this.#isHeld = this.#isGuarded = false;
    this.#disarmedAt = -Infinity;
  }

  async #restore(driver: Driver<Mode>): Promise<void> {
    const { clock, hass } = this.#context;
    const applyOrder = () => this.#driver && orderSafeMode(driver, "stopped", clock.now());
    this.#context.memory.setManual(undefined);
    driver.resetRetries();
    // The first call cuts short a write under way, and the last one logs the outcome.
    applyOrder();
    await driver.running;
    applyOrder();
    await driver.running;
    if (hass.connected) await driver.states.until(() => driver.isRestored, STOP_WAIT);
    if (driver.isRestored) applyOrder();
  }

  #follow(setup: Setup, order: Order<Mode>, now: number): void {
    this.#driver ??= this.#driverFor(setup);
    const driver = this.#driver;
    if (!this.#isHeld && this.#missing) {
      this.#override = "no_failsafe";
      return;
    }
    if (driver.adapter.safeMode === undefined) {
      this.#override = driver.applyOrder(order, now) ? undefined : "write_cap";
      return;
    }
    this.#include(driver);
    this.#isGuarded = true;
    this.#context.guard.tick(now);
    this.#override = this.#obstacleTo(order, now);
    if (!this.#isHeld && !this.#isCovered) return;
    if (!this.#isHeld) this.#context.held.write(setup);
    this.#isHeld = true;
    if (!this.#override && !driver.applyOrder(order, now)) {
      this.#context.budget.exhaust(now);
      this.#override = "write_cap";
    }
    if (this.#override) orderSafeMode(driver, this.#override, now);
  }

  #obstacleTo(order: Order<Mode>, now: number): SafeReason | undefined {
    if (!this.#isCovered) return "no_failsafe";
    const { safeMode, stopMode } = this.#driver?.adapter ?? {};
    if (order.mode === safeMode && !order.curtail) return undefined;
    const failure = this.#failure;
    const isResting = failure && Math.abs(now - failure.at) < REST_AFTER_FAILURE;
    if (order.mode === stopMode && !(isResting && failure.mode === stopMode)) return undefined;
    if (isResting) return "write_failed";
    return this.#context.budget.isExhausted(now) ? "write_cap" : undefined;
  }

  #handBack(reason: SafeReason, desired: DesiredState<Setup, Mode>, now: number): void {
    const driver = this.#driver;
    const { memory } = this.#context;
    // New settings, or a restart, are no reason to undo a change by hand.
    if (driver && this.#isHeld && !(memory.isManual && desired.setup)) {
      memory.setManual(undefined);
      orderSafeMode(driver, reason, now);
      // Settings that never worked must not stand in the way of those that mend them.
      const isReplaced = driver.hasGivenUp && desired.setup !== undefined;
      if (!driver.isRestored && !isReplaced) return;
    }
    if (desired.setup || !(this.#isHeld || this.#isGuarded)) this.#release();
    else this.#disarm(now);
  }

  #disarm(now: number): void {
    const { guard, id, noun, hass, wake } = this.#context;
    if (this.running || !hass.connected || Math.abs(now - this.#disarmedAt) < MINUTE) return;
    this.#disarmedAt = now;
    this.#disarming = guard
      .release(id)
      .then(() => this.#release())
      // It stays held, so this is tried again.
      .catch((error) =>
        this.#context.log.unexpected(`Removing the failsafe of ${noun} failed`, error),
      )
      .then(() => {
        this.#disarming = undefined;
        wake();
      });
  }

  #release(): void {
    if (this.#isHeld) this.#context.held.write(null);
    this.#drop();
  }

  #drop(): void {
    this.abandon();
    this.#context.guard.forget(this.#context.id);
  }

  #include({ adapter }: Driver<Mode>): void {
    const mode = adapter.safeMode;
    if (mode !== undefined) this.#context.guard.include(this.#context.id, adapter.recipe({ mode }));
  }

  #driverFor(setup: Setup): Driver<Mode> {
    const { budget, clock, guard, wake, adapterOf } = this.#context;
    this.#setup = setup;
    this.#stopListening = guard.changes.add(wake);
    return new Driver(adapterOf(setup), {
      ...this.#context,
      mayWrite: (count) => budget.allows(count, clock.now()),
      countWrite: () => budget.count(clock.now()),
      isFailsafeActing: () => this.#isHeld && guard.isActing,
      report: (change) => this.#report(change),
    });
  }

  #report(change: ModeChange<Mode>): void {
    const { at, mode, success, error, reason } = change;
    if (!success) {
      this.#failure = { at, mode, text: `${this.#context.noun} did not go to ${mode} (${error})` };
      this.#context.wake();
    } else if (reason !== "write_failed" || this.#failure?.mode === mode) {
      this.#failure = undefined;
    }
    this.#context.report(change);
  }
}
