import { t } from "../texts.ts";

export const text = (key: string, values?: Readonly<Record<string, string | number>>) =>
  t(`panel_control.${key}`, values);
