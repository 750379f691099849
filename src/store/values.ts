import type { Database } from "./database.ts";

/**
 * Key prefixes of values that must survive a fallback to the spare copy, because they describe
 * external state: how to restore a device, the requests used, price events, and what Home Assistant was sent.
 * Other values describe stored rows, and roll back with them.
 */
export const VITAL_KEYS = [
  "battery/",
  "devices/",
  "immersion/",
  "solar/calls/",
  "requests/",
  "plan/",
  "car/",
  "periods/",
  "price-events/",
  "mqtt/",
  "installed/",
];

/** One small JSON value that outlives a restart. */
export interface StoredValue<T> {
  read(): T | undefined;
  /** Throws only within a transaction; otherwise the store reports a failure. */
  write(value: T): void;
}

export class StoredValues {
  readonly #database: Database;
  readonly #onFailure: (error: unknown) => void;
  readonly #vital = new Map<string, string>();

  constructor(database: Database, onFailure: (error: unknown) => void) {
    this.#database = database;
    this.#onFailure = onFailure;
  }

  value<T>(key: string): StoredValue<T> {
    return {
      read: () => {
        const json = this.#stored(key);
        if (json === undefined) return undefined;
        this.#cacheIfVital(key, json);
        return JSON.parse(json);
      },
      write: (value) => this.#write(key, JSON.stringify(value)),
    };
  }

  /** Rewrites the vital values from memory after the database has lost them. */
  restore(): void {
    for (const [key, json] of this.#vital) this.#write(key, json);
  }

  #stored(key: string): string | undefined {
    const sql = "SELECT json FROM notes WHERE key = ? AND json_valid(json)";
    return this.#database.all<{ json: string }>(sql, [key])[0]?.json;
  }

  #write(key: string, json: string): void {
    try {
      // Skip unchanged values, to reduce wear on an SD card.
      if (json !== this.#stored(key)) {
        this.#database.run("INSERT OR REPLACE INTO notes VALUES (?, ?)", [key, json]);
      }
      this.#cacheIfVital(key, json);
    } catch (error) {
      if (this.#database.inTransaction) throw error;
      this.#onFailure(error);
    }
  }

  #cacheIfVital(key: string, json: string): void {
    if (VITAL_KEYS.some((prefix) => key.startsWith(prefix))) this.#vital.set(key, json);
  }
}
