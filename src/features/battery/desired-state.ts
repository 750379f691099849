import type { Mode } from "../../core/battery/model.ts";
import { MINUTE } from "../../core/time/span.ts";
import { type BatterySettings, siteOf } from "../../settings/battery.ts";
import type { DesiredState } from "../devices/control.ts";
import type { Inverter, InverterSetup } from "../devices/inverter.ts";
import { mappedInverter } from "../devices/mapped-inverter.ts";
import { sigenergy } from "../devices/sigenergy.ts";
import type { Outcome } from "./state.ts";

export function inverterOf(setup: InverterSetup): Inverter {
  return setup.settings.preset === "sigenergy" ? sigenergy(setup) : mappedInverter(setup);
}

function minutesLeft({ now, verdict }: Pick<Outcome, "now" | "verdict">): number | undefined {
  const ahead = verdict.plan?.filter(({ end }) => end > now) ?? [];
  const end = ahead.find(({ mode }) => mode !== verdict.mode)?.start ?? ahead.at(-1)?.end ?? now;
  return verdict.minutes ?? (end > now ? Math.ceil((end - now) / MINUTE) : undefined);
}

/** What the home's settings and its strategy ask for. */
export function desiredStateOf(
  battery: BatterySettings | undefined,
  decided: Pick<Outcome, "now" | "verdict" | "measured"> | undefined,
): DesiredState<InverterSetup, Mode> {
  if (!battery?.control || !battery.inverter || !decided) return { because: "control_off" };
  if (battery.paused) return { because: "paused" };
  const { chargeKw, dischargeKw, reservePercent, maxPercent } = siteOf(battery);
  const site = { chargeKw, dischargeKw, reservePercent, maxPercent };
  const order = {
    ...decided.verdict,
    minutes: minutesLeft(decided),
    socPercent: decided.measured.socPercent,
  };
  return { setup: { settings: battery.inverter, site }, order };
}
