import type { Plan } from "../../core/planning/plan.ts";
import { MINUTE } from "../../core/time/span.ts";
import { kilowattsOf } from "../../home/entity-units.ts";
import { EntityWatcher } from "../../home/entity-watcher.ts";
import type { FeatureContext } from "../../home/feature.ts";
import type { EntityState } from "../../home/home-assistant.ts";

/** A dishwasher draws next to nothing for minutes while it soaks or dries. */
const PROGRAMME_END = { belowKw: 0.005, after: 15 * MINUTE };
/** After a start or a reconnection, states take a moment to arrive. */
const STATES_WAIT = MINUTE;

/** Watches a plan's device and its power sensor. */
export class DeviceStates {
  readonly #context: FeatureContext;
  readonly #wake: () => void;
  #ids: readonly (string | undefined)[] = [];
  #states: EntityWatcher | undefined;
  #quietSince: number | undefined;
  #completeAt = -Infinity;

  constructor(context: FeatureContext, wake: () => void) {
    this.#context = context;
    this.#wake = wake;
  }

  get device(): EntityState | undefined {
    return this.#states?.get(this.#ids[0]);
  }

  readonly powerKw = (): number | undefined => kilowattsOf(this.#states?.get(this.#ids[1]));

  watch({ device, power_entity }: Plan): void {
    const { hass, clock } = this.#context;
    if (!hass || [device, power_entity].join() === this.#ids.join()) return;
    this.stop();
    this.#ids = [device, power_entity];
    this.#completeAt = clock.now();
    const ids = this.#ids.filter((id) => id !== undefined);
    this.#states = ids.length > 0 ? new EntityWatcher(ids, hass, clock) : undefined;
    let shown = this.device;
    // A power sensor changes every few seconds, and must not wake the home each time.
    this.#states?.changes.add(() => {
      if (!this.#isQuiet) this.#quietSince = undefined;
      if (this.device !== shown) this.#wake();
      shown = this.device;
    });
  }

  /** Counts from the first call after `noteRunning`. Unknown power has not fallen. */
  hasPowerFallen(now: number): boolean {
    this.#quietSince = this.#isQuiet ? (this.#quietSince ?? now) : undefined;
    return now - (this.#quietSince ?? now) >= PROGRAMME_END.after;
  }

  noteRunning(): void {
    this.#quietSince = undefined;
  }

  fault(now: number): string | undefined {
    const missing = this.#ids.find((id) => id !== undefined && !this.#states?.exists(id));
    if (!missing || !this.#context.hass?.connected) this.#completeAt = now;
    if (now - this.#completeAt > STATES_WAIT) return `Home Assistant has no entity ${missing}`;
    const sensor = this.#ids[1];
    const isUnread = this.#states?.get(sensor) && this.powerKw() === undefined;
    return isUnread ? `${sensor} must give a number in W or kW` : undefined;
  }

  stop(): void {
    this.#states?.stop();
  }

  get #isQuiet(): boolean {
    return Math.abs(this.powerKw() ?? Infinity) < PROGRAMME_END.belowKw;
  }
}
