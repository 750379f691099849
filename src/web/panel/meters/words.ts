import { CHANNELS, type Channel } from "../../../core/meters/reading.ts";
import type { Span } from "../../../core/time/span.ts";
import { clock, fullDate } from "../format.ts";
import { type Choice, choicesOf } from "../parts/fields.tsx";
import { t } from "../texts.ts";

export function channelName(channel: Channel): string {
  return t(`panel_meters.channels.${channel}`);
}

export function moment(time: number, zone: string): string {
  return `${fullDate(time, zone)} ${clock(time, zone)}`;
}

export function dayRange({ start, end }: Span, zone: string): string {
  return [...new Set([fullDate(start, zone), fullDate(end - 1, zone)])].join(" – ");
}

export function plainChoices(values: readonly string[]): Choice[] {
  return values.map((value) => ({ value, label: value }));
}

export function channelChoices(): Choice[] {
  return choicesOf(CHANNELS, "panel_meters.channels");
}
