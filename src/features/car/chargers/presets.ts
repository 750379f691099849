import type { ChargerPresetId } from "../../../core/cars/charger-settings.ts";
import type { ChargerPreset } from "./preset.ts";
import { easee } from "./presets/easee.ts";
import { goE } from "./presets/go-e.ts";
import { keba } from "./presets/keba.ts";
import { ocpp } from "./presets/ocpp.ts";
import { ohme } from "./presets/ohme.ts";
import { peblar } from "./presets/peblar.ts";
import { tesla } from "./presets/tesla.ts";
import { wallbox } from "./presets/wallbox.ts";
import { zappi } from "./presets/zappi.ts";
import { zaptec } from "./presets/zaptec.ts";

/** Each follows its integration's source. None was ever tried on the real device. */
export const PRESETS: Readonly<Record<ChargerPresetId, ChargerPreset>> = {
  easee,
  zaptec,
  go_e: goE,
  wallbox,
  zappi,
  ohme,
  tesla,
  ocpp,
  peblar,
  keba,
};
