import type { Cap, Demand, LoadKind } from "../guard/model.ts";
import type { Conditions, Decision, Mode, Site } from "./model.ts";
import { hasPartPower } from "./moves.ts";
import { wantedKw } from "./physics.ts";
import { holdingModeOf } from "./reserve.ts";

export const OVERRIDE_MODES = ["charge", "hold", "export", "self_consumption"] as const;
export type OverrideMode = (typeof OVERRIDE_MODES)[number];

export interface Override {
  readonly mode: OverrideMode;
  readonly until: number;
}

export type Order = Omit<Decision<unknown>, "memory">;

export interface BatteryNow {
  readonly site: Site;
  readonly socPercent: number;
  readonly mode: Mode | undefined;
}

/** The state of charge comes in steps, and late. */
const EMPTY_ABOVE_PERCENT = 1;
/** A full battery at rest drifts by a point or two, which is not worth a charge. */
const REFILL_BELOW_PERCENT = 2;
const LEAST_CHARGE_KW = 0.5;
/** Some inverters take a power of 0 for no limit. */
const TRICKLE_KW = 0.1;
/** A planned discharge that passes the house's own use by less is not meant for the car. */
const FOR_CAR_KW = 0.2;

const coversHome = (mode: Mode) => mode === "self_consumption" || mode === "no_charge";
const discharges = (mode: Mode) => coversHome(mode) || mode === "export";

export function isEmpty(site: Site, socPercent: number): boolean {
  return socPercent <= site.reservePercent + EMPTY_ABOVE_PERCENT;
}

/** Another order in place of `order`. The outlook stays, and so does a stop on exporting solar power. */
function instead(order: Order, reason: string, move: Omit<Order, "reason" | "values">): Order {
  const curtail = order.curtail === "export" && move.mode !== "export" ? order.curtail : undefined;
  const { saving } = order.values;
  const values = { ...(saving !== undefined && { saving }), ...(curtail && { curtail }) };
  return { ...move, reason, values, plan: order.plan, ...(curtail && { curtail }) };
}

function held(order: Order, reason: string, { site, socPercent }: BatteryNow): Order {
  const mode = holdingModeOf(site) ?? "self_consumption";
  const reached = { powerKw: TRICKLE_KW, targetPercent: Math.floor(socPercent) };
  return instead(order, reason, { mode, ...(mode === "charge" && reached) });
}

/** The user's choice, within the battery's limits and the connection's. */
export function overridden(
  order: Order,
  { mode }: Override,
  battery: BatteryNow,
  slot: Conditions,
): Order {
  const { site, socPercent } = battery;
  const reason = `guard.battery.override_${mode}`;
  if (mode === "self_consumption") return instead(order, reason, { mode });
  if (mode === "export") {
    const powerKw = Math.max(TRICKLE_KW, -wantedKw(site, mode, slot));
    return instead(order, reason, { mode, powerKw, targetPercent: site.reservePercent });
  }
  const fullPercent = site.maxPercent - (battery.mode === "charge" ? 0 : REFILL_BELOW_PERCENT);
  const powerKw = Math.min(site.chargeKw, wantedKw(site, "charge", slot));
  if (mode === "hold" || socPercent >= fullPercent || powerKw <= 0) {
    return held(order, reason, battery);
  }
  return instead(order, reason, { mode, powerKw, targetPercent: site.maxPercent });
}

/** Whether the plan, made with a car of `carKw` in the slot's load, discharges for that car. */
export function suppliesCar(order: Order, slot: Conditions, carKw: number): boolean {
  const step = order.plan?.find(({ end }) => end > slot.start);
  if (!step || carKw <= 0) return false;
  const houseKw = Math.max(0, slot.loadKw - carKw - slot.solarKw);
  return -step.batteryKw > houseKw + FOR_CAR_KW;
}

export function heldForCar(order: Order, battery: BatteryNow): Order {
  if (!discharges(order.mode) || !holdingModeOf(battery.site)) return order;
  return held(order, "guard.battery.car", battery);
}

/** What the battery asks of the connection, and what it can give. */
export function demandOf(
  order: Order,
  { site, socPercent }: BatteryNow,
  isForCar: boolean,
): Demand {
  const isCharge = order.mode === "charge" && socPercent < (order.targetPercent ?? site.maxPercent);
  const wantKw = isCharge || order.mode === "time_of_use" ? (order.powerKw ?? site.chargeKw) : 0;
  const isAdjustable = hasPartPower(site, order.mode);
  const kinds: LoadKind[] = isForCar ? ["plan", "car"] : ["plan"];
  return {
    id: "battery",
    kind: "battery",
    wantKw,
    minKw: isAdjustable ? Math.min(wantKw, LEAST_CHARGE_KW) : wantKw,
    safeKw: 0,
    supportKw: isEmpty(site, socPercent) ? 0 : Math.min(site.dischargeKw, site.inverterKw),
    supplies: discharges(order.mode) ? kinds : [],
  };
}

export function withinCap(
  order: Order,
  { kw, reason }: Cap,
  battery: BatteryNow,
  isCarDrawing: boolean,
): Order {
  if (!reason) return order;
  const { site } = battery;
  const text = `guard.reasons.${reason}`;
  const { mode, targetPercent } = order;
  const isFree = reason === "no_grid_reading" && !isCarDrawing && !site.usualReserve;
  if (isFree) return instead(order, text, { mode: "self_consumption" });
  if (kw > 0) return instead(order, text, { mode, powerKw: kw, targetPercent });
  if (kw === 0) return discharges(mode) ? order : held(order, text, battery);
  if (coversHome(mode) || (mode === "export" && (order.powerKw ?? Infinity) >= -kw)) return order;
  // Self-consumption would supply the whole car, and not only what is over the limit.
  if (site.modes.includes("export") && hasPartPower(site, "export")) {
    const move = { powerKw: -kw, targetPercent: site.reservePercent };
    return instead(order, text, { mode: "export", ...move });
  }
  return instead(order, text, { mode: "self_consumption" });
}
