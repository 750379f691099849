import type { InverterPresetName } from "../../../../settings/battery-inverter.ts";
import { deye } from "./deye.ts";
import { fox } from "./fox.ts";
import { givenergy } from "./givenergy.ts";
import { goodwe } from "./goodwe.ts";
import { huawei } from "./huawei.ts";
import type { InverterPreset } from "./preset.ts";
import { sigenergy } from "./sigenergy.ts";
import { solaredge } from "./solaredge.ts";
import { solax } from "./solax.ts";
import { sungrow } from "./sungrow.ts";

export const INVERTER_PRESETS: Readonly<Record<InverterPresetName, InverterPreset>> = {
  sigenergy,
  huawei,
  solaredge,
  solax,
  fox,
  sungrow,
  goodwe,
  deye,
  givenergy,
};
