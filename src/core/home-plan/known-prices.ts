import { clamp, sum } from "../numbers.ts";
import { covers, hoursOf, joined, outside, overlaps, type Span } from "../time/span.ts";
import type { HomeConditions, Need } from "./model.ts";

/**
 * A stand-in is no price to wait for. A need that fits in the priced time keeps to it, and takes
 * only spare sun beyond.
 */
export function onKnownPrices(need: Need, unpriced: readonly Span[]): Need {
  if (need.usable || !unpriced.some((step) => overlaps(step, need.window))) return need;
  const usable = outside(unpriced, need.window);
  const hours = usable.map(hoursOf);
  const room = need.isContinuous ? Math.max(0, ...hours) : sum(hours);
  const fits = room * need.maxKw >= need.energyKwh && need.longestPauseMs === undefined;
  return fits ? { ...need, usable, takesSpareSun: true } : need;
}

/**
 * A need that waits for prices keeps to its plan by price, but for the published steps in which spare
 * sun makes it cheaper than `lowestPrice`, as waiting is unlikely to beat those.
 */
export function whileWaiting(
  need: Need,
  steps: readonly HomeConditions[],
  { lowestPrice, hasGridLimit }: { readonly lowestPrice: number; readonly hasGridLimit: boolean },
): Need {
  const isBargain = ({ solarKw, loadKw, buy, sell }: HomeConditions) => {
    const share = clamp((solarKw - loadKw) / need.maxKw, 0, 1);
    return share > 0 && share * sell + (1 - share) * buy < lowestPrice;
  };
  // Under a limit, its plan by price may have to make way for another device.
  const open = steps.filter((step) => (step.isForecast ? hasGridLimit : isBargain(step)));
  const allowed = open.filter((step) => !need.usable || covers(need.usable, step));
  const spans = [...allowed, ...(need.byPrice ?? [])].map(({ start, end }) => ({ start, end }));
  return { ...need, usable: joined(spans) };
}
