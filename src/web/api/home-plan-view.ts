import type { FilledIn, Mode } from "../../core/battery/model.ts";
import type {
  Demand,
  DevicePlan,
  HomePlan,
  HomeStep,
  PowerRun,
  RunReason,
} from "../../core/home-plan/model.ts";
import { round, sum } from "../../core/numbers.ts";
import { type PriceDisplay, showPrice } from "../../core/prices/display.ts";
import { hoursOf, hullOf, overlaps, type Span, spanAt } from "../../core/time/span.ts";

const NO_SUN: readonly FilledIn[] = ["solar_unknown", "solar_left_out"];

export interface StepView extends Span, Pick<HomeStep, "gridKw" | "socPercent"> {
  /** Absent where nothing is known of the sun. */
  readonly solarKw?: number;
  /** For import, in the display unit. */
  readonly price: number;
  readonly isForecast: boolean;
  /** The billed peak. */
  readonly peakKw?: number;
  /** Only the devices that draw power. */
  readonly devices: HomeStep["devices"];
}

/** Time without a break that has one reason, whatever its power. */
export interface RunView extends Span {
  /** The mean. */
  readonly kw: number;
  readonly kwh: number;
  readonly reason: RunReason;
  readonly isExpected: boolean;
  readonly deadline?: number;
  /** The limit that the reason speaks of. */
  readonly limitKw?: number;
}

export interface DeviceView {
  readonly id: string;
  readonly name: string;
  readonly runs: readonly RunView[];
  readonly deadlines: readonly number[];
  /** Of all its runs from now on. The saving is against starting each at once. */
  readonly cost: number;
  readonly saving: number;
}

/** Time in which the battery is not left to self-consumption. */
export interface BatteryRunView extends Span {
  readonly mode: Mode;
  readonly isExpected: boolean;
}

export interface BatteryView {
  /** At the first step's start. */
  readonly socPercent: number;
  readonly runs: readonly BatteryRunView[];
  /** Of what it charges from the grid. */
  readonly cost: number;
  /** Against self-consumption. */
  readonly saving?: number;
}

/** The home's plan from now on. Money is in the major unit. */
export interface HomePlanView {
  readonly span: Span;
  readonly display: PriceDisplay;
  readonly steps: readonly StepView[];
  readonly devices: readonly DeviceView[];
  readonly battery?: BatteryView;
  readonly importLimitKw?: number;
  readonly cost: number;
  readonly unplannedCost: number;
}

export interface ViewContext {
  readonly now: number;
  readonly display: PriceDisplay;
  /** In the order in which they are shown. */
  readonly devices: readonly { readonly id: string; readonly name: string }[];
  readonly demands: readonly Demand[];
  readonly importLimitKw?: number;
  readonly battery?: { readonly socPercent?: number; readonly saving?: number };
}

/** Neighbours that touch and are alike, in groups. */
function grouped<T extends Span>(spans: readonly T[], kindOf: (span: T) => string): [T, ...T[]][] {
  const groups: [T, ...T[]][] = [];
  for (const span of spans) {
    const group = groups.at(-1);
    if (group?.at(-1)?.end === span.start && kindOf(group[0]) === kindOf(span)) group.push(span);
    else groups.push([span]);
  }
  return groups;
}

const isLimit = (reason: RunReason | undefined) => reason === "peak" || reason === "connection";

/** A run that takes the cheapest time, and goes on because of a limit, is one run with that reason. */
export function runViews(
  runs: readonly PowerRun[],
  windows: readonly Span[] = [],
  steps: readonly HomeStep[] = [],
  importLimitKw?: number,
): RunView[] {
  const kindOf = ({ reason, isExpected }: PowerRun) =>
    `${isLimit(reason) ? "cheapest" : reason} ${!!isExpected}`;
  return grouped(runs, kindOf).map((group) => {
    const telling = group.find(({ reason }) => isLimit(reason)) ?? group[0];
    const { start, reason = "by_price", isExpected = false } = telling;
    const span = hullOf(group);
    const kwh = sum(group.map((run) => run.kw * hoursOf(run)));
    const deadline = windows.find((window) => overlaps(window, span))?.end;
    const peakKw = (spanAt(steps, start) ?? steps[0])?.peakLimitKw;
    const limitKw = reason === "peak" ? finite(peakKw) : importLimitKw;
    return { ...span, kw: kwh / hoursOf(span), kwh, reason, isExpected, deadline, limitKw };
  });
}

const finite = (value: number | undefined) => (Number.isFinite(value) ? value : undefined);

function deviceView(
  name: string,
  { deviceId: id, runs, cost, unplannedCost }: DevicePlan,
  steps: readonly HomeStep[],
  { now, demands, importLimitKw }: ViewContext,
): DeviceView {
  const needs = demands.find(({ deviceId }) => deviceId === id)?.needs ?? [];
  const windows = needs.map(({ window }) => window);
  return {
    id,
    name,
    runs: runViews(runs, windows, steps, importLimitKw).filter(({ end }) => end > now),
    deadlines: windows.map(({ end }) => end),
    cost,
    saving: unplannedCost - cost,
  };
}

function batteryView(plan: HomePlan, steps: readonly HomeStep[], context: ViewContext) {
  const [first] = steps;
  if (first?.socPercent === undefined) return undefined;
  const before = plan.steps.find(({ end }) => end === first.start);
  const runs = grouped(steps, (step) => `${step.mode} ${!!step.isForecast}`).flatMap((group) => {
    const { mode = "self_consumption", isForecast = false } = group[0];
    return mode === "self_consumption" ? [] : { ...hullOf(group), mode, isExpected: isForecast };
  });
  const boughtKw = ({ batteryKw, gridKw }: HomeStep) => Math.max(0, Math.min(batteryKw, gridKw));
  return {
    socPercent: context.battery?.socPercent ?? before?.socPercent ?? first.socPercent,
    runs,
    cost: sum(steps.map((step) => boughtKw(step) * hoursOf(step) * step.buy)),
    saving: context.battery?.saving,
  } satisfies BatteryView;
}

function stepView(step: HomeStep, display: PriceDisplay): StepView {
  return {
    start: step.start,
    end: step.end,
    price: showPrice(step.buy, display),
    isForecast: step.isForecast ?? false,
    solarKw: step.filledIn?.some((kind) => NO_SUN.includes(kind))
      ? undefined
      : round(step.solarKw, 2),
    gridKw: round(step.gridKw, 2),
    socPercent: round(step.socPercent, 1) ?? undefined,
    peakKw: finite(step.peakLimitKw),
    devices: Object.fromEntries(Object.entries(step.devices).filter(([, kw]) => kw > 0)),
  };
}

/** Undefined if the plan does not reach the present. */
export function homePlanView(plan: HomePlan, context: ViewContext): HomePlanView | undefined {
  const { now, display, importLimitKw } = context;
  const steps = plan.steps.filter(({ end }) => end > now);
  if (steps.length === 0) return undefined;
  return {
    span: hullOf(steps),
    display,
    steps: steps.map((step) => stepView(step, display)),
    devices: context.devices.flatMap(({ id, name }) => {
      const device = plan.devices.find(({ deviceId }) => deviceId === id);
      return device ? deviceView(name, device, steps, context) : [];
    }),
    battery: batteryView(plan, steps, context),
    importLimitKw,
    cost: plan.cost,
    unplannedCost: plan.unplannedCost,
  };
}
