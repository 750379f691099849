import type { CarDecision } from "../../core/cars/car.ts";
import { paced, type SetCurrent } from "../../core/cars/pacing.ts";
import { dateAt } from "../../core/time/days.ts";
import { MINUTE, SECOND } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import type { Store } from "../../store/store.ts";
import type { StoredValue } from "../../store/values.ts";
import { WriteBudget } from "../devices/write-budget.ts";
import { chargerProfile } from "./chargers/profile.ts";
import type { ChargerSetup } from "./chargers/setup.ts";
import type { Turn } from "./turn.ts";

/** A faster loop would chase its own effect on the grid sensor. */
export const FASTEST_PACE = 30 * SECOND;
/** Once half of the day's writes are used, the rest must last. */
const SPARING_PACE = 10 * MINUTE;
/** Stopping and the safe state are never refused, so they need room under the charger's limit. */
const RESERVED_SHARE = 0.1;
/** The share of the day's writes after which the sun is no longer followed. */
const SUN_SHARE = 0.75;

interface Remembered {
  readonly last?: SetCurrent;
  readonly runId?: number;
}

/** Keeps a charger's limits on writes, also across restarts. */
export class WritePacer {
  readonly budget: WriteBudget;
  readonly #stored: StoredValue<Remembered>;
  #last: SetCurrent | undefined;
  #runId: number;
  #leastMs = 0;

  constructor(key: string, home: Home, store: Store) {
    this.#stored = store.value(`${key}/charger`);
    const { last, runId = 0 } = this.#stored.read() ?? {};
    this.#last = last;
    this.#runId = runId;
    this.budget = new WriteBudget(store.value(`${key}/writes`), (time) =>
      dateAt(time, home.prices.zone),
    );
  }

  get runId(): number {
    return this.#runId;
  }

  configure(setup: ChargerSetup): void {
    const { writesPerDay, minIntervalSeconds } = chargerProfile(setup);
    this.budget.cap = Math.floor(writesPerDay * (1 - RESERVED_SHARE));
    this.#leastMs = minIntervalSeconds * SECOND;
  }

  mayFollowSun(now: number): boolean {
    return this.budget.today(now).count < this.budget.cap * SUN_SHARE;
  }

  /** `pacedUntil` is the driver's own count, which also knows of its retries. */
  allowed(
    { now, range }: Turn,
    wanted: CarDecision,
    capKw?: number,
    pacedUntil = -Infinity,
  ): CarDecision {
    const at = Math.max(this.#last?.at ?? -Infinity, pacedUntil - this.#leastMs);
    const last = this.#last && { ...this.#last, at };
    const isOverCap = last !== undefined && last.currentA * range.kwPerA > (capKw ?? Infinity);
    const isSteered = !isOverCap && (wanted.reason === "surplus" || capKw !== undefined);
    const isSparing = this.budget.today(now).count > this.budget.cap / 2;
    const ownMs = isSparing ? SPARING_PACE : FASTEST_PACE;
    const intervalMs = Math.max(this.#leastMs, isSteered ? ownMs : 0);
    return paced(wanted, { now, range, capKw, last, intervalMs });
  }

  noteCurrent(currentA: number, at: number): void {
    if (currentA === this.#last?.currentA) return;
    this.#last = { currentA, at };
    // A shorter wait is over by the time a restart is.
    if (this.#leastMs > MINUTE) this.#save();
  }

  /** Has the order in force sent anew. */
  repeatOrder(): void {
    this.#runId++;
    this.#save();
  }

  #save(): void {
    this.#stored.write({ last: this.#last, runId: this.#runId });
  }
}
