import type { PriceDay } from "../time/days.ts";

const AGILE_START_MINUTES = -60;

/** When the next day's prices arrive, in clock minutes, for a source that does not say. */
export function usualPublishedMinutes({ startMinutes }: PriceDay): number {
  return (startMinutes === AGILE_START_MINUTES ? 16 : 13) * 60;
}
