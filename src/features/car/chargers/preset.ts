import type { ChargerAction, ChargerMode } from "../../../core/cars/charger-settings.ts";
import type { EntityMatch } from "../../devices/presets/find.ts";

/**
 * What an entity is to us. `control` starts and stops, `current` sets or shows the current, and
 * `limit` shows the most that the charger is set up to give.
 */
export const ROLES = [
  "status",
  "control",
  "current",
  "limit",
  "power",
  "session",
  "soc",
  "location",
] as const;
export type Role = (typeof ROLES)[number];

/** The entity of `role` shows `state`. */
export interface Check {
  readonly role: Role;
  readonly state: string | number;
}

/** An action. Its data may hold `{current_a}` and `{device_id}`. */
export interface PresetStep extends Partial<ChargerAction> {
  readonly action: string;
  /** The entity that it acts on. */
  readonly role?: Role;
  /** How it is read back, if that does not follow from the action. */
  readonly check?: Check;
  /** In these states of the status it is not needed, or the charger would refuse it. */
  readonly unless?: readonly string[];
}

export interface WriteLimits {
  readonly writesPerDay: number;
  /** The least time between two changes of the current. */
  readonly minIntervalSeconds: number;
}

export interface ChargerPreset {
  readonly title: string;
  /** The integrations, by their domain. */
  readonly platforms: readonly string[];
  /** Each charger has exactly one `status`. */
  readonly entities: Readonly<Partial<Record<Role, EntityMatch>> & { status: EntityMatch }>;
  /** The states of `status`. Any other, such as a fault, leaves it unknown whether a car is there. */
  readonly states: {
    readonly unplugged: readonly string[];
    readonly plugged: readonly string[];
    /** Plugged in, and the car wants no more. */
    readonly finished: readonly string[];
  };
  /** Without `safe`, it is `charge` at the safe current. */
  readonly modes: Readonly<
    Record<Exclude<ChargerMode, "safe">, readonly PresetStep[]> & { safe?: readonly PresetStep[] }
  >;
  readonly limits: WriteLimits;
}
