import type { Mode, Site } from "../../core/battery/model.ts";
import { clamp } from "../../core/numbers.ts";
import type { InverterSettings } from "../../settings/battery-inverter.ts";
import type { Adapter, Command } from "./adapter.ts";

/**
 * Everything needed to control an inverter. It is stored, so that self-consumption can be restored
 * after the battery's settings are deleted.
 */
export interface InverterSetup {
  readonly settings: InverterSettings;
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
