import { loadCorrection } from "../load/correction.ts";
import { CORRECTION_WINDOW, solarCorrection } from "../solar/correction.ts";
import { overlapping } from "../time/span.ts";
import type { Conditions } from "./model.ts";

function seriesOf(slots: readonly Conditions[], key: "solarKw" | "loadKw") {
  return slots.map((slot) => ({ start: slot.start, end: slot.end, value: slot[key] }));
}

/**
 * For a replay: `ahead` with its sun and use corrected by how `history` compared with `forecast`
 * in the hours before `now`. No reading that ends after `now` is used. A slot that does not
 * change stays the same object.
 */
export function correctedByHistory<Slot extends Conditions>(
  ahead: readonly Slot[],
  forecast: readonly Conditions[],
  history: readonly Conditions[],
  now: number,
): Slot[] {
  const seen = overlapping(history, { start: now - CORRECTION_WINDOW, end: now });
  const solar = solarCorrection(seriesOf(forecast, "solarKw"), seriesOf(seen, "solarKw"), now);
  const load = loadCorrection(seriesOf(forecast, "loadKw"), seriesOf(seen, "loadKw"), now);
  return ahead.map((slot) => {
    const [solarKw, loadKw] = [solar(slot, slot.solarKw), load(slot, slot.loadKw)];
    return solarKw === slot.solarKw && loadKw === slot.loadKw ? slot : { ...slot, solarKw, loadKw };
  });
}
