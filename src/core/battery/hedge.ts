import type { Conditions, Site } from "./model.ts";
import { excessKw } from "./moves.ts";

/** Wider than one slot's usual error, because errors last for hours and the plan takes each alone. */
const SOLAR_SPREAD = 0.6;
const LOAD_SPREAD = 0.9;
/** The outcomes lean to the bright side, which cost less in a replayed year. */
const SOLAR_MIDDLE = 1.08;
const LOAD_MIDDLE = 0.95;
/** A large load is a planned device, whose power is known. */
const MOST_LOAD_SPREAD_KW = 1;

/**
 * The equally likely ways in which a forecast slot may turn out: dull and busy, or bright and quiet.
 * Near a limit on import the forecast stands, as the penalty for passing it would swamp all prices.
 */
export function outcomesOf(site: Site, slot: Conditions): Conditions[] {
  const { start, end, buy, sell, solarKw, loadKw, peakLimitKw } = slot;
  const bySunKw = SOLAR_SPREAD * solarKw;
  const byUseKw = Math.min(LOAD_SPREAD * loadKw, MOST_LOAD_SPREAD_KW);
  if (excessKw(site, slot, loadKw + byUseKw - solarKw + bySunKw) > 0) return [slot];
  return [-1, 1].map((sign) => ({
    start,
    end,
    buy,
    sell,
    solarKw: solarKw * SOLAR_MIDDLE + sign * bySunKw,
    loadKw: loadKw * LOAD_MIDDLE - sign * byUseKw,
    peakLimitKw,
  }));
}
