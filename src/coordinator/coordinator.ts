import { messageOf } from "../core/errors.ts";
import { flexAdvice } from "../core/periods/rules.ts";
import { ceilTo, SECOND, spanAt } from "../core/time/span.ts";
import type { HomeSettings } from "../settings/schema.ts";
import type { Cancel } from "../system/clock.ts";
import { Listeners } from "../system/listeners.ts";
import { type HomeServices, ManagedHome } from "./managed-home.ts";
import type { Snapshot } from "./snapshot.ts";

/**
 * Divides every slot length, so each slot boundary is a tick. A clock jump is noticed within a
 * tick.
 */
export const TICK = 30 * SECOND;

/** Ticks each home, isolated from the others' errors, and emits its snapshot. */
export class Coordinator {
  readonly updates = new Listeners<[home: ManagedHome, snapshot: Snapshot, now: number]>();
  /** A home's update threw, so its published states are stale. */
  readonly failures = new Listeners<[homeId: string]>();
  /** The ids of all homes, whenever the settings are applied. */
  readonly homeLists = new Listeners<[homeIds: readonly string[]]>();
  readonly #setup: HomeServices;
  readonly #homes = new Map<string, ManagedHome>();
  readonly #outages = new Set<string>();
  #cancelTick: Cancel | undefined;

  constructor(setup: HomeServices) {
    this.#setup = setup;
  }

  get homes(): readonly ManagedHome[] {
    return [...this.#homes.values()];
  }

  /** Starts, changes and stops homes to match the settings. */
  apply(wanted: readonly HomeSettings[]): void {
    const ids = wanted.map((settings) => settings.id);
    for (const home of this.homes) if (!ids.includes(home.id)) this.#remove(home);
    for (const settings of wanted) this.#guard(settings, () => this.#configure(settings));
    this.homeLists.emit(ids);
    this.tick();
  }

  readonly tick = (): void => {
    const { clock } = this.#setup;
    const now = clock.now();
    this.#cancelTick?.();
    this.#cancelTick = clock.after(ceilTo(now + 1, TICK) - now, this.tick);
    for (const home of this.homes) this.#update(home, now);
  };

  /** Resolves once no fetch is under way. */
  async idle(): Promise<void> {
    await Promise.all(this.homes.map((home) => home.idle()));
  }

  async stop(): Promise<void> {
    const { homes } = this;
    this.#cancelTick?.();
    this.#homes.clear();
    await Promise.all(homes.map((home) => home.stop()));
  }

  #configure(settings: HomeSettings): void {
    const existing = this.#homes.get(settings.id);
    if (JSON.stringify(existing?.settings.options) !== JSON.stringify(settings.options)) {
      for (const { severity, message } of flexAdvice(settings.options)) {
        this.#setup.log[severity === "hint" ? "info" : "warning"](`${settings.name}: ${message}`);
      }
    }
    const onChange = (home: ManagedHome) => {
      if (this.#homes.get(home.id) === home) this.#update(home, this.#setup.clock.now());
    };
    if (existing) existing.configure(settings);
    else this.#homes.set(settings.id, new ManagedHome(settings, { ...this.#setup, onChange }));
  }

  #remove(home: ManagedHome): void {
    void home.stop();
    this.#homes.delete(home.id);
    this.#outages.delete(home.id);
    this.#setup.problems.clear(`source_${home.id}`);
    this.#setup.problems.clear(`fault_${home.id}`);
  }

  #update(home: ManagedHome, now: number): void {
    this.#guard(home.settings, () => {
      home.tick(now);
      // The plan's end brings the next update. Until then a device might be shown to start by price.
      if (home.features.homePlan.isAwaited) return;
      home.commit(now);
      const snapshot = home.snapshot(now);
      this.updates.emit(home, snapshot, now);
      if (!snapshot.status.fetching) this.#reportSourceHealth(home, snapshot, now);
      this.#setup.problems.clear(`fault_${home.id}`);
    });
  }

  #guard({ id, name }: HomeSettings, work: () => void): void {
    try {
      work();
    } catch (error) {
      this.#setup.problems.report(`fault_${id}`, `${name} has stopped: ${messageOf(error)}`, error);
      this.failures.emit(id);
    }
  }

  /** While stored prices cover an outage, it is logged but raises no notification. */
  #reportSourceHealth(home: ManagedHome, snapshot: Snapshot, now: number): void {
    const { log, problems } = this.#setup;
    const { id, name } = snapshot;
    const { failure } = home.prices;
    if (!failure) {
      problems.clear(`source_${id}`);
      if (this.#outages.delete(id)) log.info(`${name}: prices can be fetched again.`);
      return;
    }
    if (failure.kind === "settings" || !spanAt(snapshot.import.slots, now)) {
      problems.report(`source_${id}`, `${name}: ${failure.message}`);
    } else if (!this.#outages.has(id)) {
      log.warning(`${name}: ${failure.message} (stored prices stay in use)`);
    }
    this.#outages.add(id);
  }
}
