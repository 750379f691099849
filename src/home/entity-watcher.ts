import type { Cancel, Clock } from "../system/clock.ts";
import { Listeners } from "../system/listeners.ts";
import type { EntityState, HomeAssistant } from "./home-assistant.ts";

const NO_VALUE = ["unavailable", "unknown", ""];

/** The present states of some entities. */
export class EntityWatcher {
  readonly changes = new Listeners();
  readonly #states = new Map<string, EntityState>();
  readonly #clock: Clock;
  readonly #cancel: Cancel;

  constructor(entityIds: readonly string[], hass: HomeAssistant, clock: Clock) {
    this.#clock = clock;
    this.#cancel = hass.watch(entityIds, (entityId, state) => {
      const now = clock.now();
      // A change is dated by our clock, which need not agree with Home Assistant's.
      const updatedAt = this.#states.has(entityId) ? now : Math.min(now, state?.updatedAt ?? now);
      if (state) this.#states.set(entityId, { ...state, updatedAt });
      else this.#states.delete(entityId);
      this.changes.emit();
    });
  }

  get isEmpty(): boolean {
    return this.#states.size === 0;
  }

  exists(entityId: string): boolean {
    return this.#states.has(entityId);
  }

  isAvailable(entityId: string): boolean {
    return (this.#states.get(entityId)?.state ?? "unavailable") !== "unavailable";
  }

  /** Undefined unless the entity has a value. */
  get(entityId: string | undefined): EntityState | undefined {
    const found = entityId === undefined ? undefined : this.#states.get(entityId);
    return found && !NO_VALUE.includes(found.state) ? found : undefined;
  }

  readonly read = (entityId: string, attribute?: string): string | undefined => {
    const entity = this.get(entityId);
    return attribute === undefined ? entity?.state : entity?.attributes[attribute]?.toString();
  };

  /** Resolves once `condition` is true or the time is up. */
  until(condition: () => boolean, timeoutMs: number): Promise<void> {
    if (condition()) return Promise.resolve();
    return new Promise((resolve) => {
      const end = () => {
        for (const cancel of cancels) cancel();
        resolve();
      };
      const cancels = [
        this.#clock.after(timeoutMs, end),
        this.changes.add(() => condition() && end()),
      ];
    });
  }

  stop(): void {
    this.#cancel();
  }
}
