import { DAY, type Span } from "../../../core/time/span.ts";
import type { BatteryRunView, RunView } from "../../api/home-plan-view.ts";
import { clock, clockRange, dayName, number } from "../format.ts";
import { t } from "../texts.ts";

export interface Moment {
  readonly now: number;
  readonly zone: string;
}

export const text = (key: string, values?: Parameters<typeof t>[1]) =>
  t(`panel_home_plan.${key}`, values);

export const kw = (value: number) => `${number(value, 1, 0)}\u00a0kW`;

export const kwh = (value: number) => `${number(value, 1, 0)}\u00a0kWh`;

export const dayAndRange = (span: Span, { now, zone }: Moment) =>
  `${dayName(span.start, now, zone)} ${clockRange(span, zone)}`;

/** "tomorrow 07:00" or "Sat 31 Jan 07:00", for the middle of a sentence. */
export function timeName(time: number, { now, zone }: Moment): string {
  const day = dayName(time, now, zone);
  return `${/\d/.test(day) ? day : day.toLowerCase()} ${clock(time, zone)}`;
}

/** Why a run is where it is: "Cheapest before 07:00". */
export function whyOf({ reason, start, deadline, limitKw }: RunView, moment: Moment) {
  if (reason === "peak" || reason === "connection") {
    return limitKw === undefined
      ? text("why.limit")
      : text(`why.${reason}`, { limit: kw(limitKw) });
  }
  if (reason !== "cheapest" || deadline === undefined) return text(`why.${reason}`);
  const time = deadline - start < DAY ? clock(deadline, moment.zone) : timeName(deadline, moment);
  return text("why.cheapest_before", { time });
}

export const batteryWhyOf = ({ mode }: BatteryRunView) => text(`battery.why.${mode}`);
