import type { Mode } from "../../../core/battery/model.ts";
import { number } from "../format.ts";
import { t } from "../texts.ts";

export const text = (key: string, values?: Readonly<Record<string, string | number>>) =>
  t(`panel_battery.${key}`, values);

export const modeName = (mode: Mode) => t(`states.battery_mode.${mode}`);

export const kw = (value: number) => `${number(value, 1)}\u00a0kW`;
