import { type ChargerMode, CURRENT_PLACEHOLDER } from "../../../core/cars/charger-settings.ts";
import type { EntityMatch } from "../../devices/presets/find.ts";

/**
 * What an entity is to us. `control` starts and stops, `current` sets or shows the current, and
 * `limit` shows the most that the charger is set up to give. `activity` says more than `status`.
 */
export const ROLES = [
  "status",
  "activity",
  "transaction",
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

/** The entity of `role` shows one of `states`, or with `isNegated` a value that is none of them. */
export interface Condition {
  readonly role: Role;
  readonly states: readonly string[];
  readonly isNegated?: boolean;
}

export interface PresetStep {
  readonly action: string;
  /** May hold `{current_a}`, `{device_id}`, `{transaction}` and the names of `address`. */
  readonly data?: Readonly<Record<string, unknown>>;
  /** The entity that it acts on. */
  readonly role?: Role;
  /** How it is read back, if that does not follow from the action. */
  readonly check?: Check;
  /** While any of these holds it is not needed, or the charger would refuse it. */
  readonly unless?: readonly Condition[];
  /** It changes the current a moment later, so the next step waits for its `check`. */
  readonly resetsCurrent?: boolean;
  /** It is sent only during a transaction, and again for each new one. */
  readonly needsTransaction?: boolean;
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
  };
  /** All of these hold when the car wants no more. */
  readonly finished?: readonly Condition[];
  /** The most that any such charger gives, where no entity need say so. */
  readonly maxCurrentA?: number;
  /** What its actions need to name the charger, from the unique id of `status`. */
  readonly address?: (uniqueId: string) => Record<string, string | number>;
  /** Without `safe`, it is `charge` at the safe current. */
  readonly modes: Readonly<
    Record<Exclude<ChargerMode, "safe">, readonly PresetStep[]> & { safe?: readonly PresetStep[] }
  >;
  readonly limits: WriteLimits;
}

export function statusIn(...states: string[]): Condition {
  return { role: "status", states };
}

export const SET_CURRENT: PresetStep = {
  action: "number.set_value",
  role: "current",
  data: { value: CURRENT_PLACEHOLDER },
};
export const TURN_ON: PresetStep = { action: "switch.turn_on", role: "control" };
export const TURN_OFF: PresetStep = { action: "switch.turn_off", role: "control" };

export function choose(option: string): PresetStep {
  return { action: "select.select_option", role: "control", data: { option } };
}
