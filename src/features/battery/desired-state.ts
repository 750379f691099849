import type { Mode } from "../../core/battery/model.ts";
import { type BatterySettings, siteOf } from "../../settings/battery.ts";
import type { DesiredState } from "../devices/control.ts";
import type { Order } from "../devices/driver.ts";
import type { Inverter, InverterSetup } from "../devices/inverter.ts";
import { mappedInverter } from "../devices/mapped-inverter.ts";
import { sigenergy } from "../devices/sigenergy.ts";
import type { Measured } from "./state.ts";

export function inverterOf(setup: InverterSetup): Inverter {
  return setup.settings.preset ? sigenergy(setup) : mappedInverter(setup);
}

/** What the home's settings and its strategy ask for. */
export function desiredStateOf(
  battery: BatterySettings | undefined,
  decided: { readonly verdict: Order<Mode>; readonly measured: Measured } | undefined,
): DesiredState<InverterSetup, Mode> {
  if (!battery?.control || !battery.inverter || !decided) return { because: "control_off" };
  if (battery.paused) return { because: "paused" };
  const { chargeKw, dischargeKw, reservePercent, maxPercent } = siteOf(battery);
  const site = { chargeKw, dischargeKw, reservePercent, maxPercent };
  const order = { ...decided.verdict, socPercent: decided.measured.socPercent };
  return { setup: { settings: battery.inverter, site }, order };
}
