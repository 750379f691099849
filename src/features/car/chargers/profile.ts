import { CURRENT_PLACEHOLDER } from "../../../core/cars/charger-settings.ts";
import type { ChargerPreset, PresetStep, WriteLimits } from "./preset.ts";
import { PRESETS } from "./presets.ts";
import type { ChargerSetup } from "./setup.ts";

/** Cautious, since an unknown charger may keep its settings in flash memory. */
const MAPPING_LIMITS: WriteLimits = { writesPerDay: 300, minIntervalSeconds: 60 };

type Source = Pick<ChargerSetup, "preset" | "modes"> & Partial<Pick<ChargerSetup, "entityIds">>;

export interface ChargerProfile extends WriteLimits {
  readonly title: string;
  /** If not, it is only started and stopped. */
  readonly takesCurrent: boolean;
}

const domainOf = (entityId: string) => entityId.split(".")[0];

/** The steps of each mode, from the preset or from the user's mapping. */
export function modesOf({ preset, modes, entityIds = {} }: Source): ChargerPreset["modes"] {
  if (preset) return PRESETS[preset].modes;
  const { control, current } = entityIds;
  if (!control) return { charge: [], stop: [], ...modes };
  const data = { value: CURRENT_PLACEHOLDER };
  const limit: PresetStep[] = current
    ? [{ action: `${domainOf(current)}.set_value`, role: "current", data }]
    : [];
  return {
    charge: [...limit, { action: `${domainOf(control)}.turn_on`, role: "control" }],
    stop: [{ action: `${domainOf(control)}.turn_off`, role: "control" }],
  };
}

/** Takes a setup, or just `{ preset }`. */
export function chargerProfile(source: Source): ChargerProfile {
  const preset = source.preset && PRESETS[source.preset];
  return {
    title: preset?.title ?? "Charger",
    takesCurrent: JSON.stringify(modesOf(source).charge).includes(CURRENT_PLACEHOLDER),
    ...(preset?.limits ?? MAPPING_LIMITS),
  };
}
