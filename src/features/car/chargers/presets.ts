import type { ChargerPresetId } from "../../../core/cars/charger-settings.ts";
import type { ChargerPreset } from "./preset.ts";
import { easee } from "./presets/easee.ts";

export const PRESETS: Readonly<Partial<Record<ChargerPresetId, ChargerPreset>>> = { easee };
