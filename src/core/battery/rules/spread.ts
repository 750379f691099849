// A fixed tariff's rates lie far apart. Dynamic prices often differ by less than losses and wear.
import { mean } from "../../numbers.ts";
import { DAY, hoursOf, spanAt, startingIn } from "../../time/span.ts";
import type { Conditions, Site } from "../model.ts";
import type { Check } from "./check.ts";
import { isClipping } from "./formulas.ts";

/** What a kWh costs when it leaves the battery, if it went in at `price`. */
function costOut(site: Site, price: number): number {
  return price / (site.chargeEfficiency * site.dischargeEfficiency) + site.wearCost;
}

/** What storing the slot's spare solar power gives up: nothing, if some would be clipped. */
function solarPrice(site: Site, { solarKw, loadKw, sell }: Conditions): number {
  return solarKw > Math.min(site.inverterKw, loadKw + site.exportLimitKw) ? 0 : sell;
}

/** Whether exporting now earns more than it costs to refill, by sun or cheap rate, within a day. */
export function exportPays(check: Check): boolean {
  const { now, site, ahead, windows } = check;
  const sell = ahead[0]?.sell ?? 0;
  if (isClipping(check)) return sell > costOut(site, 0);
  const refills = startingIn(ahead, { start: now, end: now + DAY }).flatMap((slot) => {
    if (slot.solarKw > slot.loadKw) return solarPrice(site, slot);
    return spanAt(windows.cheap, slot.start) ? slot.buy : [];
  });
  return sell > costOut(site, mean(refills) ?? Infinity);
}

/**
 * The state of charge worth buying now: what the home needs, beyond the sun's surplus, in the hours
 * before the next cheap window that are dear enough to pay for it.
 */
export function worthBuyingPercent({ now, site, ahead, cheap, windows }: Check): number {
  const cost = costOut(site, ahead[0]?.buy ?? Infinity);
  if (cost < 0) return 100;
  const start = cheap?.end ?? now;
  const end = windows.cheap.find((window) => window.start > start)?.start ?? now + DAY;
  let drawnKwh = 0;
  let neededKwh = 0;
  for (const slot of startingIn(ahead, { start, end })) {
    const lackingKwh = (slot.loadKw - slot.solarKw) * hoursOf(slot);
    if (lackingKwh < 0) drawnKwh += lackingKwh * site.chargeEfficiency;
    else if (slot.buy > cost) drawnKwh += lackingKwh / site.dischargeEfficiency;
    neededKwh = Math.max(neededKwh, drawnKwh);
  }
  return site.reservePercent + (100 * neededKwh) / site.capacityKwh;
}
