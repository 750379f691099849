import type { Mode as BatteryMode } from "../core/battery/model.ts";
import type { Database } from "./database.ts";

/** For the battery, and as many for the other devices together. */
const KEPT_PER_HOME = 2000;
const IS_BATTERY = "(json ->> 'device' IS NULL)";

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

export interface LoggedDevice {
  readonly id: string;
  readonly name: string;
  /** Where its own `modes` and `reasons` are translated, such as `car_control`. */
  readonly texts?: string;
}

/** The battery's entries name no device. */
export type LogEntry = ModeChange<string> & { readonly device?: LoggedDevice };

/** The changes of all devices. The table has its name from when there was only the battery. */
export class BatteryLog {
  readonly #database: Database;
  readonly #onFailure: (error: unknown) => void;

  constructor(database: Database, onFailure: (error: unknown) => void) {
    this.#database = database;
    this.#onFailure = onFailure;
  }

  /** Never throws: a full disk must not stop a device from changing mode. */
  add(homeId: string, change: LogEntry): void {
    try {
      this.#database.run("INSERT INTO battery_log (home, json) VALUES (?, ?)", [
        homeId,
        JSON.stringify(change),
      ]);
      const alike = `home = ? AND ${change.device ? "NOT" : ""} ${IS_BATTERY}`;
      this.#database.run(
        `DELETE FROM battery_log WHERE ${alike} AND id <= (SELECT id FROM battery_log WHERE ${alike} ORDER BY id DESC LIMIT 1 OFFSET ?)`,
        [homeId, homeId, KEPT_PER_HOME],
      );
    } catch (error) {
      this.#onFailure(error);
    }
  }

  /** The battery's alone, newest first. */
  latest(homeId: string, count: number): ModeChange[] {
    return this.#newest(IS_BATTERY, homeId, count);
  }

  /** Every device's, newest first. */
  latestOfAll(homeId: string, count: number): LogEntry[] {
    return this.#newest("TRUE", homeId, count);
  }

  #newest<Entry>(condition: string, homeId: string, count: number): Entry[] {
    return this.#database
      .all<{ json: string }>(
        `SELECT json FROM battery_log WHERE home = ? AND ${condition} ORDER BY id DESC LIMIT ?`,
        [homeId, count],
      )
      .map(({ json }) => JSON.parse(json));
  }
}
