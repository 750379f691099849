import { holdingModeOf, type RaisedReserve } from "../../core/battery/reserve.ts";
import { InputError } from "../../core/errors.ts";
import { HOUR } from "../../core/time/span.ts";
import { type BatterySettings, siteOf } from "../../settings/battery.ts";
import type { StoredValue } from "../../store/values.ts";

export const DEFAULT_RESERVE_HOURS = 24;
export const MAX_RESERVE_HOURS = 60 * 24;

export interface StoredReserve {
  readonly raised?: RaisedReserve;
  /** How long a raise lasts that names no end. */
  readonly hours?: number;
}

export interface ReserveChange {
  /** At or below `reserve_percent`, it ends a raise. */
  readonly percent?: number;
  readonly until?: number;
  /** Kept for later raises. One under way then ends this long from now. */
  readonly hours?: number;
}

export interface ReserveState {
  /** The reserve in force. */
  readonly percent: number;
  readonly usualPercent: number;
  /** Absent unless it is raised. */
  readonly until?: number;
  readonly hours: number;
}

function refuseUnless(isValid: boolean, message: string): void {
  if (!isValid) throw new InputError(message);
}

/** A reserve raised for a while. It is no setting, so the inverter is not handed back for it. */
export class Reserve {
  readonly #value: StoredValue<StoredReserve>;
  #stored: StoredReserve;

  constructor(value: StoredValue<StoredReserve>) {
    this.#value = value;
    this.#stored = value.read() ?? {};
  }

  /** The same object for as long as the raise lasts. */
  raisedAt(now: number): RaisedReserve | undefined {
    const { raised } = this.#stored;
    return raised && now < raised.until ? raised : undefined;
  }

  state(
    { reserve_percent: usualPercent, max_percent }: BatterySettings,
    now: number,
  ): ReserveState {
    const raised = this.raisedAt(now);
    const usual = {
      percent: usualPercent,
      usualPercent,
      hours: this.#stored.hours ?? DEFAULT_RESERVE_HOURS,
    };
    if (!raised || raised.percent <= usualPercent) return usual;
    return { ...usual, percent: Math.min(raised.percent, max_percent), until: raised.until };
  }

  /** Throws an InputError, and changes nothing, if the change cannot be kept. */
  change(battery: BatterySettings, change: ReserveChange, now: number): void {
    const present = this.state(battery, now);
    const { percent = present.percent, hours = present.hours } = change;
    refuseUnless(percent >= 0 && percent <= 100, "The reserve must be from 0 to 100 %");
    refuseUnless(
      hours >= 1 && hours <= MAX_RESERVE_HOURS,
      `The reserve can be raised for 1 to ${MAX_RESERVE_HOURS} hours`,
    );
    const keptEnd = change.hours === undefined ? present.until : undefined;
    const until = change.until ?? keptEnd ?? Math.round(now + hours * HOUR);
    const isRaise = percent > battery.reserve_percent;
    if (isRaise) {
      refuseUnless(until > now, "until must be in the future");
      refuseUnless(
        until <= now + MAX_RESERVE_HOURS * HOUR,
        `until must be within ${MAX_RESERVE_HOURS / 24} days`,
      );
      refuseUnless(
        holdingModeOf(siteOf(battery)) !== undefined,
        "The inverter needs the mode hold or charge to keep a raised reserve",
      );
    }
    this.#stored = { hours, ...(isRaise && { raised: { percent, until } }) };
    this.#value.write(this.#stored);
  }
}
