import type { Curtail, Mode } from "../../../../core/battery/model.ts";
import type { SensorSettings } from "../../../../settings/battery.ts";
import type { InverterAction } from "../../../../settings/battery-inverter.ts";
import type { InverterMapping } from "../../inverter.ts";

/** An action whose `entity_id` or `device_id` is the name of one of the preset's entities. */
export interface Step extends InverterAction {
  /** Left out where its entity was not found. Any other step takes its mode with it. */
  readonly isOptional?: boolean;
}

/** How to find and control one make of inverter. None was ever tried on the real device. */
export interface InverterPreset {
  readonly title: string;
  /** What must be installed, for messages. */
  readonly integration: string;
  readonly platforms: readonly string[];
  /**
   * One entity that each inverter has once. The pattern captures what stands before and after its
   * key in the unique id, which the inverter's other entities share.
   */
  readonly anchor: { readonly role: string; readonly uniqueId: RegExp };
  /** Each is a domain and the integration's key, such as `select.work_mode`. */
  readonly entities: Readonly<Record<string, string>>;
  /** Absent where the entities `soc`, `solar`, `battery`, `grid` and `load` have the usual signs. */
  readonly signs?: Pick<SensorSettings, "battery_positive" | "grid_positive">;
  /** Added to `solar`. */
  readonly moreSolar?: string;
  readonly modes?: Readonly<Partial<Record<Mode, readonly Step[]>>>;
  readonly curtail?: Readonly<Partial<Record<Curtail | "off", readonly Step[]>>>;
  readonly readBacks?: InverterMapping["also_read_back"];
  /** The states that the user must have chosen before control begins. */
  readonly requires?: Readonly<Record<string, readonly string[]>>;
  /** The same, only where curtailment is on. */
  readonly curtailRequires?: InverterPreset["requires"];
  /** Models that must not be controlled, told by an entity that only they have. */
  readonly unsupported?: { readonly role: string; readonly models: string };
  readonly keepAliveSeconds?: number;
  readonly minutes?: InverterMapping["minutes"];
}

export const OWN = "{own_value}";

export function set(entity_id: string, value: number | string): Step {
  return { action: "number.set_value", data: { entity_id, value } };
}

export function select(entity_id: string, option: string): Step {
  return { action: "select.select_option", data: { entity_id, option } };
}

export function turn(entity_id: string, state: "on" | "off" | typeof OWN): Step {
  return { action: `switch.turn_${state}`, data: { entity_id } };
}

export const optional = (step: Step): Step => ({ ...step, isOptional: true });
export const repeated = (step: Step): Step => ({ ...step, keep_alive: true });
