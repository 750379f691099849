import type { Mode as BatteryMode } from "../core/battery/model.ts";
import type { Database } from "./database.ts";

const KEPT_PER_HOME = 2000;

/** One change of a device's mode, made or tried. */
export interface ModeChange<Mode extends string = BatteryMode> {
  readonly at: number;
  readonly previous?: Mode;
  readonly mode: Mode;
  /** A translation key, with `values` for its placeholders; see `reasonText`. */
  readonly reason: string;
  readonly values: Readonly<Record<string, string | number>>;
  readonly simulated: boolean;
  readonly success: boolean;
  /** How many actions were called. */
  readonly writes: number;
  readonly error?: string;
}

export class BatteryLog {
  readonly #database: Database;
  readonly #onFailure: (error: unknown) => void;

  constructor(database: Database, onFailure: (error: unknown) => void) {
    this.#database = database;
    this.#onFailure = onFailure;
  }

  /** Never throws: a full disk must not stop the battery from changing mode. */
  add(homeId: string, change: ModeChange): void {
    try {
      this.#database.run("INSERT INTO battery_log (home, json) VALUES (?, ?)", [
        homeId,
        JSON.stringify(change),
      ]);
      this.#database.run(
        "DELETE FROM battery_log WHERE home = ? AND id <= (SELECT id FROM battery_log WHERE home = ? ORDER BY id DESC LIMIT 1 OFFSET ?)",
        [homeId, homeId, KEPT_PER_HOME],
      );
    } catch (error) {
      this.#onFailure(error);
    }
  }

  /** Newest first. */
  latest(homeId: string, count: number): ModeChange[] {
    return this.#database
      .all<{ json: string }>(
        "SELECT json FROM battery_log WHERE home = ? ORDER BY id DESC LIMIT ?",
        [homeId, count],
      )
      .map(({ json }) => JSON.parse(json));
  }
}
