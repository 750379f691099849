import { isDeepStrictEqual } from "node:util";
import { messageOf } from "../../core/errors.ts";
import { SECOND } from "../../core/time/span.ts";
import { EntityWatcher } from "../../home/entity-watcher.ts";
import type { HomeAssistant } from "../../home/home-assistant.ts";
import type { Clock } from "../../system/clock.ts";
import { Listeners } from "../../system/listeners.ts";
import type { Log } from "../../system/log.ts";
import type { Recipe } from "./adapter.ts";
import type { Failsafe } from "./failsafe.ts";

const RETRY = 25 * SECOND;
/** Failures not reported, because on a first start the online sensor takes a while to appear. */
const QUIET_FAILURES = 3;

export interface FailsafeMonitorContext {
  readonly home: () => { readonly id: string; readonly name: string };
  readonly hass: HomeAssistant;
  readonly failsafe: Failsafe;
  readonly clock: Clock;
  readonly log: Log;
}

interface Installed {
  readonly restores: ReadonlyMap<string, Recipe>;
  readonly entityIds: readonly string[];
  readonly states: EntityWatcher;
}

/** Keeps one failsafe installed for all of a home's devices, and tracks which of them it covers. */
export class FailsafeMonitor {
  readonly changes = new Listeners();
  running: Promise<void> | undefined;
  readonly #context: FailsafeMonitorContext;
  /** By device id. */
  readonly #restores = new Map<string, Recipe>();
  #installed: Installed | undefined;
  #triedAt = -Infinity;
  #tries = 0;
  #isExtending = false;
  #error: string | undefined;

  constructor(context: FailsafeMonitorContext) {
    this.#context = context;
  }

  /** Why it cannot be installed, once that has lasted. */
  get fault(): string | undefined {
    if (this.#isComplete || this.#tries <= QUIET_FAILURES) return undefined;
    return this.#error ?? `${this.#entityThatIsOff} is not on`;
  }

  /** It is running in Home Assistant, as after a restart of that. */
  get isActing(): boolean {
    const { entityIds = [], states } = this.#installed ?? {};
    return entityIds.some((entityId) => Number(states?.read(entityId, "current")) > 0);
  }

  /** Whether it would restore the device if Wattwhen stopped now. */
  covers(deviceId: string): boolean {
    const restore = this.#installed?.restores.get(deviceId);
    // Saving it for another device reloads it, which is no reason to let go of this one.
    const isOn = this.#isExtending || this.#entityThatIsOff === undefined;
    return !!restore && isOn && isDeepStrictEqual(restore, this.#restores.get(deviceId));
  }

  /** From the next `tick` on, it is kept installed with this device's way back. */
  include(deviceId: string, restore: Recipe): void {
    if (isDeepStrictEqual(restore, this.#restores.get(deviceId))) return;
    this.#restores.set(deviceId, restore);
    if (this.#tries === 0) this.#triedAt = -Infinity;
  }

  /** Takes the device out. With the last one, the failsafe is switched off. */
  async release(deviceId: string): Promise<void> {
    this.forget(deviceId);
    if (this.#restores.size > 0) return;
    await this.running;
    if (this.#restores.size === 0) await this.#context.failsafe.disarm(this.#context.home().id);
  }

  /** As `release`, but leaves the automation as it is. */
  forget(deviceId: string): void {
    if (this.#restores.delete(deviceId) && this.#tries === 0) this.#triedAt = -Infinity;
    if (this.#restores.size > 0) return;
    this.#installed?.states.stop();
    this.#installed = undefined;
    this.#triedAt = -Infinity;
    this.#tries = 0;
  }

  trigger(): Promise<void> {
    return this.#context.failsafe.trigger(this.#context.home().id);
  }

  /** Keeps an installed one up to date, also when no device that is left asks for it. */
  refresh(now: number): void {
    if (this.#installed) this.tick(now);
  }

  tick(now: number): void {
    if (this.#isComplete) this.#tries = 0;
    if (this.#isComplete || this.running || !this.#context.hass.connected) return;
    if (this.#restores.size === 0 || Math.abs(now - this.#triedAt) < RETRY) return;
    this.#triedAt = now;
    this.#isExtending = this.#entityThatIsOff === undefined;
    this.running = this.#arm().then(() => {
      this.#tries++;
      this.#isExtending = false;
      this.running = undefined;
      this.changes.emit();
    });
  }

  get #isComplete(): boolean {
    const isCurrent = isDeepStrictEqual(this.#installed?.restores, this.#restores);
    return isCurrent && this.#entityThatIsOff === undefined;
  }

  get #entityThatIsOff(): string | undefined {
    const installed = this.#installed;
    return installed?.entityIds.find((entityId) => installed.states.read(entityId) !== "on");
  }

  async #arm(): Promise<void> {
    const { home, hass, failsafe, clock, log } = this.#context;
    const restores = new Map([...this.#restores].sort(([a], [b]) => a.localeCompare(b)));
    try {
      const entityIds = await failsafe.arm(home(), [...restores.values()]);
      if (this.#restores.size === 0) return;
      const kept = this.#installed;
      const isSame = kept !== undefined && isDeepStrictEqual(kept.entityIds, entityIds);
      if (!isSame) kept?.states.stop();
      const states = isSame ? kept.states : new EntityWatcher(entityIds, hass, clock);
      if (!isSame) states.changes.add(() => this.changes.emit());
      this.#installed = { restores, entityIds, states };
      this.#error = undefined;
    } catch (error) {
      log.unexpected(`${home().name}: installing the failsafe failed`, error);
      this.#error = messageOf(error);
    }
  }
}
