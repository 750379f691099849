import { clamp } from "../numbers.ts";
import { hoursOf } from "../time/span.ts";
import type { Conditions, Curtail, Decision, Mode, Move, PlannedStep, Site } from "./model.ts";

/** Without a power or a target, `charge` and `export` go as hard and as far as the site allows. */
export type Command = Pick<Decision<unknown>, "powerKw" | "targetPercent" | "curtail">;

const FULL_POWER: Command = {};

export interface SimulatedStep extends PlannedStep {
  /** Solar power that neither the home, the battery nor the grid could take, or that was curtailed. */
  readonly clippedKw: number;
}

/** The most that the inverter can give to the home and the grid together. */
function outputLimitKw(site: Site, { loadKw }: Conditions, curtail?: Curtail): number {
  return Math.min(site.inverterKw, loadKw + (curtail ? 0 : site.exportLimitKw));
}

function solarKwOf({ solarKw }: Conditions, curtail?: Curtail): number {
  return curtail === "solar" ? 0 : solarKw;
}

/** The site with the reserve that holds at `time`. */
export function siteAt(site: Site, time: number): Site {
  const { usualReserve: usual } = site;
  if (!usual || time < usual.from) return site;
  return { ...site, reservePercent: usual.percent, usualReserve: undefined };
}

/** What a mode asks of the battery, positive for charging, before the battery's own limits. */
export function wantedKw(
  site: Site,
  mode: Mode,
  conditions: Conditions,
  powerKw?: number,
  curtail?: Curtail,
): number {
  const { loadKw, peakLimitKw = Infinity } = conditions;
  const solarKw = solarKwOf(conditions, curtail);
  const surplusKw = solarKw - Math.min(loadKw, site.inverterKw);
  const overflowKw = solarKw - outputLimitKw(site, conditions, curtail);
  switch (mode) {
    case "self_consumption":
      return surplusKw;
    case "hold":
      return Math.max(0, surplusKw);
    case "no_charge":
      return Math.max(Math.min(0, surplusKw), overflowKw);
    case "charge": {
      const spareImportKw = Math.min(site.importLimitKw, peakLimitKw) - loadKw;
      const availableKw = solarKw + Math.min(site.inverterKw, spareImportKw);
      return Math.max(0, surplusKw, Math.min(powerKw ?? site.chargeKw, availableKw));
    }
    case "export":
      return Math.max(-(powerKw ?? site.dischargeKw), overflowKw);
    case "time_of_use":
      // The inverter's own schedule is taken to match the cheap window in which it is handed over.
      return wantedKw(site, "charge", conditions, undefined, curtail);
  }
}

/** The highest mean power that the battery takes for `hours`, slowing along its curve. */
export function chargeRoomKw(site: Site, socPercent: number, hours: number, toPercent = 100) {
  const ceiling = Math.min(toPercent, site.maxPercent);
  const percentPerKwh = (100 * site.chargeEfficiency) / site.capacityKwh;
  let reached = socPercent;
  let hoursLeft = hours;
  for (let band = 0; band <= site.chargeCurve.length && hoursLeft > 0; band++) {
    const bandEnd = Math.min(ceiling, site.chargeCurve[band]?.fromPercent ?? ceiling);
    if (bandEnd <= reached) continue;
    const share = band === 0 ? 1 : (site.chargeCurve[band - 1]?.share ?? 1);
    const rate = site.chargeKw * share * percentPerKwh;
    const spent = Math.min(hoursLeft, (bandEnd - reached) / rate);
    reached += spent * rate;
    hoursLeft -= spent;
  }
  return (reached - socPercent) / percentPerKwh / hours;
}

/** The highest mean power that the battery gives for `hours`. */
export function dischargeRoomKw(site: Site, socPercent: number, hours: number, toPercent = 0) {
  const usablePercent = socPercent - Math.max(toPercent, site.reservePercent);
  const usableKwh = (usablePercent / 100) * site.capacityKwh * site.dischargeEfficiency;
  return clamp(usableKwh / hours, 0, site.dischargeKw);
}

/** Percent of charge gained, or lost, in an hour. */
export function percentPerHour(site: Site, batteryKw: number): number {
  const factor = batteryKw > 0 ? site.chargeEfficiency : 1 / site.dischargeEfficiency;
  return (100 * batteryKw * factor) / site.capacityKwh;
}

export function gridKwAt(
  site: Site,
  conditions: Conditions,
  batteryKw: number,
  curtail?: Curtail,
): number {
  const offeredKw = solarKwOf(conditions, curtail) - batteryKw;
  return conditions.loadKw - Math.min(offeredKw, outputLimitKw(site, conditions, curtail));
}

export function costPerHour(site: Site, prices: Conditions, batteryKw: number, gridKw: number) {
  const wear = batteryKw < 0 ? -batteryKw * site.wearCost : 0;
  return gridKw * (gridKw > 0 ? prices.buy : prices.sell) + wear;
}

/** The battery's mean power in a mode, within all of its limits. */
export function batteryKwOf(
  site: Site,
  mode: Mode,
  socPercent: number,
  conditions: Conditions,
  { powerKw, targetPercent, curtail }: Command = FULL_POWER,
): number {
  const hours = hoursOf(conditions);
  const wanted = wantedKw(site, mode, conditions, powerKw, curtail);
  if (wanted <= 0) {
    const floor = mode === "export" ? targetPercent : undefined;
    return Math.max(
      wanted,
      0 - dischargeRoomKw(siteAt(site, conditions.start), socPercent, hours, floor),
    );
  }
  const possible = Math.min(wanted, chargeRoomKw(site, socPercent, hours));
  if (mode !== "charge" || targetPercent === undefined) return possible;
  // The target ends charging from the grid; spare solar still goes in.
  const toTarget = chargeRoomKw(site, socPercent, hours, targetPercent);
  return Math.min(
    possible,
    Math.max(toTarget, wantedKw(site, "hold", conditions, undefined, curtail)),
  );
}

/**
 * What a mode does over `conditions`, in mean powers. A state of charge outside the site's limits
 * is taken as it is and only moves towards them. The home's own use is never cut, so that alone
 * can pass the import limit. The cost includes wear.
 */
export function step(
  site: Site,
  mode: Mode,
  socPercent: number,
  conditions: Conditions,
  command: Command = FULL_POWER,
): SimulatedStep {
  const { start, end, solarKw } = conditions;
  const { powerKw, curtail } = command;
  const hours = hoursOf(conditions);
  const canStore = hours > 0 && site.capacityKwh > 0;
  const batteryKw = canStore ? batteryKwOf(site, mode, socPercent, conditions, command) : 0;
  const gridKw = gridKwAt(site, conditions, batteryKw, curtail);
  const gained = canStore ? percentPerHour(site, batteryKw) * hours : 0;
  return {
    start,
    end,
    mode,
    powerKw,
    curtail,
    socPercent: clamp(socPercent + gained, 0, 100),
    batteryKw,
    gridKw,
    clippedKw:
      curtail === "solar"
        ? solarKw
        : Math.max(0, solarKw - batteryKw - outputLimitKw(site, conditions, curtail)),
    cost: costPerHour(site, conditions, batteryKw, gridKw) * hours,
  };
}

/** Runs through `slots`, in one mode or in the mode or move that `modeOf` picks for each. */
export function simulate(
  site: Site,
  modeOf: Mode | ((conditions: Conditions, index: number, socPercent: number) => Mode | Move),
  socPercent: number,
  slots: readonly Conditions[],
): SimulatedStep[] {
  let reached = socPercent;
  return slots.map((conditions, index) => {
    const move = typeof modeOf === "string" ? modeOf : modeOf(conditions, index, reached);
    const result =
      typeof move === "string"
        ? step(site, move, reached, conditions)
        : step(site, move.mode, reached, conditions, move);
    reached = result.socPercent;
    return result;
  });
}
