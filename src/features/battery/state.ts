import type {
  Conditions,
  Curtail,
  Decision,
  FilledIn,
  Mode,
  PlannedStep,
  Situation,
} from "../../core/battery/model.ts";
import type { BatterySettings } from "../../settings/battery.ts";
import type { Translate } from "../../system/translate.ts";
import type { GridBooking } from "../grid/devices.ts";
import type { OverrideState } from "./override.ts";
import type { ReserveState } from "./reserve.ts";

export interface Verdict extends Omit<Decision<unknown>, "memory"> {
  /** How long an override has left. */
  readonly minutes?: number;
}
export type Reason = Pick<Verdict, "reason" | "values">;

/** Why the battery is left to self-consumption, whatever the strategy would say. */
const FALLBACKS = [
  "no_soc",
  "no_prices",
  "awaiting_solar_forecast",
  "no_solar_forecast",
  "plan_ended",
  "paused",
  "control_off",
  "strategy_fault",
  "no_failsafe",
  "write_failed",
  "write_cap",
  "restarted",
  "test",
  "test_ended",
  "inverter_changed",
  "stopped",
] as const;
export type Fallback = (typeof FALLBACKS)[number];

/** These are appended to the reason. The load is left out: many homes have nothing but the setting. */
const NOTED: readonly FilledIn[] = [
  "solar_from_history",
  "solar_from_other_day",
  "solar_left_out",
  "export_price_from_history",
  "export_price_unknown",
];

export function fallback(reason: Fallback) {
  return { mode: "self_consumption", reason, values: {} } as const;
}

export function reasonText({ reason, values }: Reason, translate: Translate): string {
  const isFallback = FALLBACKS.some((known) => known === reason);
  const file = isFallback ? "battery_control.reasons" : "battery_reasons";
  const text = translate(reason.startsWith("guard.") ? reason : `${file}.${reason}`, values);
  const filledIn = String(values.filled_in).split(",");
  const notes = NOTED.filter((kind) => filledIn.includes(kind));
  const curtailed = values.curtail ? [translate(`battery_reasons.curtail.${values.curtail}`)] : [];
  return [
    text,
    ...curtailed,
    ...notes.map((kind) => translate(`battery_control.filled_in.${kind}`)),
  ].join(" ");
}

/** What the sensors say. Power is positive when charging, and when importing. */
export interface Measured {
  /** Absent when it is unavailable or stale. */
  readonly socPercent?: number;
  readonly solarKw?: number;
  readonly batteryKw?: number;
  readonly gridKw?: number;
  readonly loadKw?: number;
}

export interface BatteryState extends Reason, Measured {
  readonly strategy: "optimal" | "rules";
  /** Simulating and paused send nothing. */
  readonly status: "simulating" | "controlling" | "paused";
  readonly mode: Mode;
  /** For `charge` and `export`. */
  readonly powerKw?: number;
  readonly curtail?: Curtail;
  readonly reserve?: ReserveState;
  readonly override?: OverrideState;
  readonly next?: { readonly mode: Mode; readonly at: number };
  /** Empty if the strategy was not asked. */
  readonly plan: readonly PlannedStep[];
  /** The prices, solar power and load that the plan was made for. */
  readonly ahead: readonly Conditions[];
  /** Of the plan against self-consumption, with the energy left at its end valued. */
  readonly saving?: number;
  readonly writesToday: number;
  readonly fault?: string;
}

/** A decision's plan, its next change of mode, and its saving. */
function outlookOf({ mode, values, plan = [] }: Verdict) {
  const change = plan.find((step) => step.mode !== mode);
  return {
    plan,
    next: change && { mode: change.mode, at: change.start },
    saving: typeof values.saving === "number" ? values.saving : undefined,
  };
}

/** One of the five-minute checks. */
export interface Check {
  readonly now: number;
  /** Absent without prices or a fresh state of charge. */
  readonly situation?: Situation;
  readonly measured: Measured;
  readonly status: BatteryState["status"];
}

export interface Outcome extends Check {
  readonly verdict: Verdict;
  readonly fault?: string;
}

/** `control` is given while the inverter is controlled. Its mode and fallback win over the verdict. */
export function batteryStateOf(
  battery: BatterySettings,
  outcome: Outcome | undefined,
  control: { readonly mode?: Mode; readonly override?: Fallback } | undefined,
  status: Pick<BatteryState, "status" | "writesToday" | "fault" | "reserve" | "override">,
): BatteryState {
  const verdict: Verdict = outcome?.verdict ?? fallback(battery.paused ? "paused" : "no_soc");
  const { mode, reason, values, powerKw, curtail }: Verdict = control?.override
    ? fallback(control.override)
    : verdict;
  return {
    ...outcome?.measured,
    ...outlookOf(verdict),
    ...status,
    strategy: battery.strategy,
    mode: control?.mode ?? mode,
    powerKw,
    curtail,
    reason,
    values,
    ahead: outcome?.situation?.ahead ?? [],
  };
}

/** The planned charging from the grid. A simulated battery draws nothing. */
export function gridChargingOf(state: BatteryState | undefined): GridBooking[] {
  if (state?.status !== "controlling") return [];
  return state.plan
    .map(({ start, end, batteryKw, gridKw }) => ({ start, end, kw: Math.min(batteryKw, gridKw) }))
    .filter(({ kw }) => kw > 0);
}
