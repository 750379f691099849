import type { ManagedHome } from "../../coordinator/managed-home.ts";
import type { Conditions, Curtail, Mode } from "../../core/battery/model.ts";
import { type PriceDisplay, showPrice } from "../../core/prices/display.ts";
import { ceilTo, floorTo, QUARTER, type Span, spanAt } from "../../core/time/span.ts";
import type { BatterySize } from "../../features/battery/replay-setup.ts";
import { canReplay } from "../../features/battery/savings.ts";
import { type BatteryState, reasonText } from "../../features/battery/state.ts";
import { DEFAULT_BATTERY } from "../../settings/battery.ts";
import type { ModeChange } from "../../store/battery-log.ts";
import { type Language, translator } from "../../system/translate.ts";

const LOG_ENTRIES = 50;

/** Prices are in the display unit. The rules plan no mode and no state of charge. */
export interface PlanViewStep
  extends Pick<Conditions, "buy" | "sell" | "solarKw" | "loadKw">,
    Span {
  readonly mode: Mode | undefined;
  readonly curtail?: Curtail;
  /** At the step's end. */
  readonly socPercent: number | undefined;
}

export interface PlanView {
  readonly span: Span;
  readonly display: PriceDisplay;
  /** At the first step's start. */
  readonly socPercent: number | undefined;
  readonly steps: readonly PlanViewStep[];
  readonly runs: readonly (Span & { readonly mode: Mode })[];
}

export interface NowView
  extends Pick<
    BatteryState,
    | "status"
    | "mode"
    | "next"
    | "socPercent"
    | "saving"
    | "fault"
    | "powerKw"
    | "reserve"
    | "override"
  > {
  readonly reason: string;
  readonly control: boolean;
  /** `curtailment` is set, and the inverter under control cannot be told to. */
  readonly cannotCurtail: boolean;
  readonly hasInverter: boolean;
}

/** Its reason is a sentence. */
export type LogEntry = Omit<ModeChange, "values">;

export interface BatteryReply {
  readonly now: number;
  readonly currency: string;
  readonly battery: NowView | undefined;
  readonly plan: PlanView | undefined;
  readonly log: readonly LogEntry[];
  readonly hasSolar: boolean;
  /** What a replay starts from. Absent while there is nothing to replay. */
  readonly size: BatterySize | undefined;
}

function runsOf({ plan }: BatteryState): PlanView["runs"] {
  const firsts = plan.filter(({ mode }, index) => mode !== plan[index - 1]?.mode);
  return firsts.map(({ start, end, mode }, index) => ({
    start,
    end: firsts[index + 1]?.start ?? plan.at(-1)?.end ?? end,
    mode,
  }));
}

function planView(state: BatteryState, display: PriceDisplay): PlanView | undefined {
  const { ahead, plan, socPercent } = state;
  const spans: readonly Span[] = plan.length > 0 ? plan : ahead;
  const steps = spans.flatMap(({ start, end }) => {
    const [slot, planned] = [spanAt(ahead, start), spanAt(plan, start)];
    if (!slot) return [];
    const { solarKw, loadKw } = slot;
    const prices = { buy: showPrice(slot.buy, display), sell: showPrice(slot.sell, display) };
    const intent = {
      mode: planned?.mode,
      curtail: planned?.curtail,
      socPercent: planned?.socPercent,
    };
    return { start, end, solarKw, loadKw, ...prices, ...intent };
  });
  const [first, last] = [steps[0], steps.at(-1)];
  if (!first || !last) return undefined;
  const span = { start: floorTo(first.start, QUARTER), end: ceilTo(last.end, QUARTER) };
  return { span, display, socPercent, steps, runs: runsOf(state) };
}

interface Viewer {
  readonly now: number;
  readonly language: Language;
  readonly isAdmin: boolean;
}

export function batteryReply(home: ManagedHome, { now, language, isAdmin }: Viewer): BatteryReply {
  const translate = translator(language);
  const state = home.features.battery.state();
  const { battery: settings, solar } = home.settings;
  const { display } = home.snapshot(now);
  const { capacity_kwh, charge_kw } = (isAdmin && settings) || DEFAULT_BATTERY;
  return {
    now,
    currency: display.currency,
    battery: state && {
      status: state.status,
      mode: state.mode,
      next: state.next,
      socPercent: state.socPercent,
      saving: state.saving,
      fault: state.fault,
      powerKw: state.powerKw,
      reserve: state.reserve,
      override: state.override,
      reason: reasonText(state, translate),
      control: settings?.control === true,
      cannotCurtail:
        settings?.curtailment === true && !home.features.battery.effective(now)?.site.curtailment,
      hasInverter: settings?.inverter !== undefined,
    },
    plan: state && planView(state, display),
    log: home.features.battery.log(LOG_ENTRIES).map(({ values, reason, ...change }) => ({
      ...change,
      reason: reasonText({ reason, values }, translate),
    })),
    hasSolar: solar !== undefined,
    size: canReplay(home) ? { capacity_kwh, power_kw: charge_kw } : undefined,
  };
}
