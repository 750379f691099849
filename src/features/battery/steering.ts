import { CHECK_INTERVAL, type Conditions, type Site } from "../../core/battery/model.ts";
import { keepingReserve } from "../../core/battery/reserve.ts";
import {
  type BatteryNow,
  demandOf,
  heldForCar,
  isEmpty,
  overridden,
  suppliesCar,
  withinCap,
} from "../../core/battery/steering.ts";
import { lazy } from "../../core/memo.ts";
import { MINUTE } from "../../core/time/span.ts";
import type { FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import { bookedKwAt } from "../grid/devices.ts";
import type { Grid } from "../grid/grid.ts";
import type { Guard } from "../grid/guard.ts";
import type { Present } from "./checker.ts";
import { BatteryOverride } from "./override.ts";
import type { Measured, Outcome, Verdict } from "./state.ts";

interface Siblings {
  readonly grid: Pick<Grid, "bookings">;
  readonly guard: Pick<Guard, "ask" | "isCarDrawing">;
  readonly battery: {
    measured(now: number): Measured;
    effective(now: number): { site: Site; socPercent: number | undefined } | undefined;
  };
}

/** What comes before the strategy's decision: an override, the reserve, a car and the guard. */
export class Steering {
  readonly #siblings: Siblings;
  readonly #override: () => BatteryOverride;

  constructor(home: Home, { store }: FeatureContext, siblings: Siblings) {
    this.#siblings = siblings;
    this.#override = lazy(() => new BatteryOverride(store.value(`battery/${home.id}/override`)));
  }

  get override(): BatteryOverride {
    return this.#override();
  }

  order(outcome: Outcome, { battery: settings, status, mode }: Present, now: number): Verdict {
    const { site, socPercent } = this.#siblings.battery.effective(now) ?? {};
    if (!site || socPercent === undefined || settings.paused) return outcome.verdict;
    const battery = { site, socPercent, mode };
    const loadKw = outcome.measured.loadKw ?? settings.load_kw;
    // An override and a raised reserve also hold without prices, which a storm may well cut off.
    const known = outcome.situation?.ahead[0] ?? { buy: 0, sell: 0, solarKw: 0, loadKw };
    const slot = { ...known, start: now, end: now + CHECK_INTERVAL };
    const override = this.#activeOverride(battery, now);
    const chosen = override
      ? overridden(outcome.verdict, override, battery, slot)
      : outcome.verdict;
    const kept = keepingReserve(chosen, battery, slot);
    const isForCar =
      override?.mode === "export" ||
      (!override && settings.strategy === "optimal" && this.#isPlannedForCar(kept, slot));
    const isHeld = !isForCar && this.#siblings.guard.isCarDrawing(now);
    const wanted = isHeld ? heldForCar(kept, battery) : kept;
    const order = status === "controlling" ? this.#guarded(wanted, battery, isForCar, now) : wanted;
    return override ? { ...order, minutes: Math.ceil((override.until - now) / MINUTE) } : order;
  }

  /** An export ends at the reserve, or each ray of sun would start it again. */
  #activeOverride({ site, socPercent }: BatteryNow, now: number) {
    const active = this.override.activeAt(now);
    if (!active) return undefined;
    const isSpent = active.mode === "export" && isEmpty(site, socPercent);
    const isAllowed = active.mode === "hold" || site.modes.includes(active.mode);
    if (isAllowed && !isSpent) return active;
    this.override.end();
    return undefined;
  }

  #isPlannedForCar(order: Verdict, slot: Conditions): boolean {
    const planned = this.#siblings.grid
      .bookings("car", slot.start)
      .filter((car) => !car.isWatched && !car.isUnplanned);
    return suppliesCar(order, slot, bookedKwAt(planned, slot.start));
  }

  #guarded(order: Verdict, battery: BatteryNow, isForCar: boolean, now: number): Verdict {
    const drawKw = () => this.#siblings.battery.measured(now).batteryKw;
    const demand = demandOf(order, battery, isForCar);
    // Without its power sensor, a discharge could not be told from a fall in the home's use.
    const supportKw = drawKw() === undefined ? 0 : demand.supportKw;
    const cap = this.#siblings.guard.ask({ ...demand, supportKw, name: "Battery", drawKw }, now);
    return withinCap(order, cap, battery, this.#siblings.guard.isCarDrawing(now));
  }
}
