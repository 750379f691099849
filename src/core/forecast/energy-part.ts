import { remember } from "../memo.ts";
import { mean } from "../numbers.ts";
import type { PriceSlot } from "../prices/slot.ts";
import { DAY, HOUR, hullOf } from "../time/span.ts";

const LEARNT_FROM_MS = 7 * DAY;
const MIN_SQUARES = 1e-12;

/** The untaxed energy part of a price that begins at `start`. */
export type EnergyPart = (start: number, price: number) => number | undefined;

const hourOf = (time: number) => Math.floor(time / HOUR) % 24;

/**
 * Some tariffs read the energy part of a supplier's price, so a forecast needs one too. VAT gives
 * the slope, and each hour has its own fees. Undefined if the source gives no such part.
 */
export function energyPartOf(published: readonly PriceSlot[]): EnergyPart | undefined {
  const from = hullOf(published).end - LEARNT_FROM_MS;
  const byHour = new Map<number, { price: number; energy: number }[]>();
  for (const { start, price, energy } of published) {
    if (start < from || energy === undefined) continue;
    remember(byHour, hourOf(start), () => []).push({ price, energy });
  }
  if (byHour.size === 0) return undefined;
  const centres = new Map<number, { price: number; energy: number }>();
  let products = 0;
  let squares = 0;
  for (const [hour, pairs] of byHour) {
    const price = mean(pairs.map((pair) => pair.price)) ?? Number.NaN;
    const energy = mean(pairs.map((pair) => pair.energy)) ?? Number.NaN;
    centres.set(hour, { price, energy });
    for (const pair of pairs) {
      products += (pair.price - price) * (pair.energy - energy);
      squares += (pair.price - price) ** 2;
    }
  }
  return lineThrough(centres, squares > MIN_SQUARES ? products / squares : 1);
}

// Apart from the function above, so that the result does not keep the history in memory.
function lineThrough(
  centres: ReadonlyMap<number, { price: number; energy: number }>,
  slope: number,
): EnergyPart {
  return (start, price) => {
    const centre = centres.get(hourOf(start));
    return centre && centre.energy + slope * (price - centre.price);
  };
}
