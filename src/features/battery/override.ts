import type { Site } from "../../core/battery/model.ts";
import { holdingModeOf } from "../../core/battery/reserve.ts";
import { isEmpty, type Override, type OverrideMode } from "../../core/battery/steering.ts";
import { InputError } from "../../core/errors.ts";
import { HOUR } from "../../core/time/span.ts";
import type { StoredValue } from "../../store/values.ts";

export const DEFAULT_OVERRIDE_HOURS = 2;
export const MIN_OVERRIDE_HOURS = 0.25;
export const MAX_OVERRIDE_HOURS = 48;

export interface StoredOverride {
  readonly active?: Override;
  /** How long an override lasts that names no end. */
  readonly hours?: number;
}

export interface OverrideChange {
  /** `resume` goes back to the plan. */
  readonly mode?: OverrideMode | "resume";
  readonly until?: number;
  /** Kept for later overrides. One under way then ends this long from now. */
  readonly hours?: number;
}

export interface OverrideState extends Partial<Override> {
  readonly hours: number;
}

interface BatteryNow {
  readonly site: Site;
  readonly socPercent: number | undefined;
  readonly isPaused: boolean;
}

function obstacleTo({ mode, until }: Override, battery: BatteryNow, now: number) {
  const { site, socPercent, isPaused } = battery;
  if (!(until > now)) return "until must be in the future";
  if (until > now + MAX_OVERRIDE_HOURS * HOUR) {
    return `until must be within ${MAX_OVERRIDE_HOURS} hours`;
  }
  if (isPaused) return "Battery control is paused; switch the pause off first";
  const hasMode = mode === "hold" ? holdingModeOf(site) : site.modes.includes(mode);
  if (!hasMode) return `The inverter does not have the mode ${mode}, or it is not allowed`;
  if (mode !== "export") return undefined;
  if (site.exportLimitKw === 0) return "The export limit is 0 kW";
  const isAtReserve = socPercent !== undefined && isEmpty(site, socPercent);
  return isAtReserve ? "The battery is at its reserve, so it cannot export" : undefined;
}

/** A mode that the user has chosen for a while. It outlasts a restart, and ends by itself. */
export class BatteryOverride {
  readonly #value: StoredValue<StoredOverride>;
  #stored: StoredOverride;

  constructor(value: StoredValue<StoredOverride>) {
    this.#value = value;
    this.#stored = value.read() ?? {};
  }

  activeAt(now: number): Override | undefined {
    const { active } = this.#stored;
    return active && now < active.until ? active : undefined;
  }

  state(now: number): OverrideState {
    return { ...this.activeAt(now), hours: this.#stored.hours ?? DEFAULT_OVERRIDE_HOURS };
  }

  /** Throws an InputError, and changes nothing, if the change cannot be carried out. */
  change(battery: BatteryNow, change: OverrideChange, now: number): void {
    const present = this.state(now);
    const { mode = present.mode ?? "resume", hours = present.hours } = change;
    if (!(hours >= MIN_OVERRIDE_HOURS && hours <= MAX_OVERRIDE_HOURS)) {
      throw new InputError(
        `An override lasts ${MIN_OVERRIDE_HOURS} to ${MAX_OVERRIDE_HOURS} hours`,
      );
    }
    const until = change.until ?? Math.round(now + hours * HOUR);
    const active = mode === "resume" ? undefined : { mode, until };
    const obstacle = active && obstacleTo(active, battery, now);
    if (obstacle) throw new InputError(obstacle);
    this.#save({ hours, active });
  }

  end(): void {
    this.#save({ hours: this.#stored.hours });
  }

  #save(stored: StoredOverride): void {
    this.#value.write(stored);
    this.#stored = stored;
  }
}
