import type { Conditions, Curtail, Mode, Move, Site } from "./model.ts";
import { batteryKwOf, gridKwAt } from "./physics.ts";

/** From the mildest. `time_of_use` follows a schedule that we cannot see, so is never planned. */
const PLANNED_MODES = ["self_consumption", "hold", "no_charge", "charge", "export"] as const;
/** Flows that differ by less are the same. */
export const SAME_KW = 1e-6;

export function plannedModesOf(site: Site): Mode[] {
  return PLANNED_MODES.filter((mode, at) => at === 0 || site.modes.includes(mode));
}

export function hasPartPower(site: Site, mode: Mode): boolean {
  return (mode === "charge" || mode === "export") && !site.fullPowerModes?.includes(mode);
}

/** The mean power above the peak limit or the connection's. */
export function excessKw(site: Site, conditions: Conditions, gridKw: number): number {
  return Math.max(0, gridKw - Math.min(site.importLimitKw, conditions.peakLimitKw ?? Infinity));
}

/** It goes by the price alone, so that it is also right when more sun comes than was forecast. */
function exportStop(site: Site, mode: Mode, { sell }: Conditions): Curtail | undefined {
  return site.curtailment && sell < 0 && mode !== "export" ? "export" : undefined;
}

/** What is worth trying in a mode, apart from the part powers that depend on later slots. */
export function movesOf(site: Site, mode: Mode, slot: Conditions): Move[] {
  const moves: Move[] = [{ mode, curtail: exportStop(site, mode, slot) }];
  const isPaidToImport =
    site.curtailment && !site.curtailsOnlyExport && slot.buy < 0 && slot.solarKw > 0;
  if (isPaidToImport && mode !== "export" && mode !== "no_charge") {
    moves.push({ mode, curtail: "solar" });
  }
  if (mode === "export" && hasPartPower(site, mode)) {
    const overKw = excessKw(site, slot, gridKwAt(site, slot, 0));
    if (overKw > 0 && overKw < site.dischargeKw) moves.push({ mode, powerKw: overKw });
  }
  return moves;
}

/** The move in the mildest mode that gives the same flows. */
export function mildest(site: Site, move: Move, socPercent: number, slot: Conditions): Move {
  if (move.mode === "self_consumption") return move;
  const batteryKw = batteryKwOf(site, move.mode, socPercent, slot, move);
  const gridKw = gridKwAt(site, slot, batteryKw, move.curtail);
  for (const mode of PLANNED_MODES) {
    if (mode === move.mode) break;
    if (mode !== "self_consumption" && !site.modes.includes(mode)) continue;
    const milder = { mode, curtail: move.curtail ?? exportStop(site, mode, slot) };
    const milderKw = batteryKwOf(site, mode, socPercent, slot, milder);
    if (Math.abs(milderKw - batteryKw) >= SAME_KW) continue;
    if (Math.abs(gridKwAt(site, slot, milderKw, milder.curtail) - gridKw) < SAME_KW) return milder;
    if (!move.curtail) return { mode };
  }
  return move;
}
