import { round } from "../numbers.ts";
import type { Conditions, Decision, Mode, Move, PlannedStep, Site } from "./model.ts";
import { hasPartPower } from "./moves.ts";
import { batteryKwOf, wantedKw } from "./physics.ts";

/** A battery at rest drifts by a point or two, which is not worth a charge. */
const REFILL_BELOW_PERCENT = 2;
const REACHED_PERCENT = 0.01;
/** The battery goes on discharging between two checks, so it is stopped a little early. */
const HOLD_ABOVE_PERCENT = 1;
const DISCHARGING: readonly Mode[] = ["self_consumption", "no_charge", "export"];

export interface RaisedReserve {
  readonly percent: number;
  readonly until: number;
}

interface BatteryNow {
  readonly site: Site;
  readonly socPercent: number;
  readonly mode: Mode | undefined;
}

type Order = Omit<Decision<unknown>, "memory">;

export function withRaisedReserve(site: Site, raised: RaisedReserve | undefined): Site {
  if (!raised || raised.percent <= site.reservePercent) return site;
  const usualReserve = { from: raised.until, percent: site.reservePercent };
  return { ...site, reservePercent: Math.min(raised.percent, site.maxPercent), usualReserve };
}

function isRaisedAt({ usualReserve }: Site, time: number): boolean {
  return usualReserve !== undefined && time < usualReserve.from;
}

/** Whether the battery is to be charged from the grid up to a raised reserve, at any price. */
export function needsRefill({ site, socPercent, mode }: BatteryNow, time: number): boolean {
  if (!isRaisedAt(site, time) || !site.modes.includes("charge")) return false;
  const slack = mode === "charge" ? REACHED_PERCENT : REFILL_BELOW_PERCENT;
  return socPercent < site.reservePercent - slack;
}

/** `planned`, or the charge that a raised reserve needs in `slot` if that is more. */
export function refilling(planned: Move, battery: BatteryNow, slot: Conditions): Move {
  if (!needsRefill(battery, slot.start)) return planned;
  const { site, socPercent } = battery;
  const kw = batteryKwOf(site, "charge", socPercent, slot, { targetPercent: site.reservePercent });
  if (kw <= batteryKwOf(site, planned.mode, socPercent, slot, planned)) return planned;
  const isPart = hasPartPower(site, "charge") && kw < batteryKwOf(site, "charge", socPercent, slot);
  return isPart ? { mode: "charge", powerKw: kw } : { mode: "charge" };
}

/** An inverter without `hold` is held by a charge whose target is already reached. */
export function holdingModeOf({ modes }: Site): Mode | undefined {
  return (["hold", "charge"] as const).find((mode) => modes.includes(mode));
}

/** The inverter knows only the usual reserve, so at a raised one it has to be told to hold. */
function modeAtReserve(site: Site, mode: Mode, socPercent: number, time: number): Mode {
  const isAtReserve = socPercent <= site.reservePercent + HOLD_ABOVE_PERCENT;
  const mustHold = isAtReserve && isRaisedAt(site, time) && DISCHARGING.includes(mode);
  return (mustHold && holdingModeOf(site)) || mode;
}

function withHolds(plan: readonly PlannedStep[], { site, socPercent }: BatteryNow): PlannedStep[] {
  return plan.map((step, at) => {
    const from = plan[at - 1]?.socPercent ?? socPercent;
    return { ...step, mode: modeAtReserve(site, step.mode, from, step.start) };
  });
}

/** Any strategy's order, changed as far as a raised reserve needs. `slot` starts now. */
export function keepingReserve(order: Order, battery: BatteryNow, slot: Conditions): Order {
  const { site, socPercent } = battery;
  if (!isRaisedAt(site, slot.start)) return order;
  const { reservePercent } = site;
  const plan = order.plan && withHolds(order.plan, battery);
  const { curtail: _, ...figures } = order.values;
  const values = { ...figures, reserve: round(reservePercent, 0) };
  const powerKw = Math.min(site.chargeKw, wantedKw(site, "charge", slot));
  if (needsRefill(battery, slot.start) && powerKw > 0) {
    const planned = order.mode === "charge" ? (order.targetPercent ?? 0) : 0;
    const targetPercent = Math.max(reservePercent, planned);
    return { mode: "charge", reason: "reserve.charge", values, powerKw, targetPercent, plan };
  }
  const mode = modeAtReserve(site, order.mode, socPercent, slot.start);
  if (mode === order.mode) return { ...order, plan };
  const command = mode === "charge" ? { powerKw, targetPercent: reservePercent } : {};
  const held = { mode, reason: "reserve.hold", values, plan, ...command };
  const { curtail } = order;
  return curtail ? { ...held, curtail, values: { ...values, curtail } } : held;
}
