import type { Mode, Site } from "../../core/battery/model.ts";
import { clamp } from "../../core/numbers.ts";
import type { InverterSettings } from "../../settings/battery-inverter.ts";
import type { Adapter, Command } from "./adapter.ts";

/** The user's mapping, or a preset's once its entities have been found. */
export interface InverterMapping extends InverterSettings {
  /** Sigenergy's entities, where they are not named by the prefix. */
  readonly entities?: Readonly<Record<string, string | undefined>>;
  readonly requires?: readonly { readonly entityId: string; readonly states: readonly string[] }[];
  /** The durations that the inverter takes. */
  readonly minutes?: { readonly least: number; readonly most: number; readonly step: number };
}

/** What some entities showed before Wattwhen wrote to them, by entity id. */
export type OwnValues = Readonly<Record<string, number | string>>;

/**
 * Everything needed to control an inverter. It is stored, so that self-consumption can be restored
 * after the battery's settings are deleted.
 */
export interface InverterSetup {
  readonly settings: InverterMapping;
  readonly own?: OwnValues;
  readonly site: Pick<Site, "chargeKw" | "dischargeKw" | "reservePercent" | "maxPercent">;
}

export type Inverter = Adapter<Mode>;
export type InverterCommand = Command<Mode>;

/** A command's power and target, within the site's limits and with those limits as defaults. */
export function setpointsOf(command: InverterCommand, site: InverterSetup["site"]) {
  const isCharge = command.mode === "charge";
  const limitKw = isCharge ? site.chargeKw : site.dischargeKw;
  const target = command.targetPercent ?? (isCharge ? site.maxPercent : site.reservePercent);
  return {
    powerKw: Math.min(limitKw, Math.round(Math.abs(command.powerKw ?? limitKw) * 10) / 10),
    targetPercent: clamp(Math.round(target), site.reservePercent, site.maxPercent),
  };
}
