import { Hono } from "hono";
import * as z from "zod";
import type { ManagedHome } from "../../coordinator/managed-home.ts";
import { CAR_MODES, type CarMode, type CarOverride, type CarStatus } from "../../core/cars/car.ts";
import { InputError } from "../../core/errors.ts";
import { isArmed } from "../../core/planning/plan-renewal.ts";
import { parseTime } from "../../core/text/stamps.ts";
import type { OverrideState } from "../../features/battery/override.ts";
import { countsInPercent } from "../../features/car/one-offs.ts";
import type { HomeWarning } from "../../features/home-plan/state.ts";
import { MAX_CARS } from "../../settings/cars.ts";
import { homeOf, readyHome, type WebContext } from "../context.ts";
import { adminOnly, refusal, validBody, type WebEnv } from "../http.ts";
import { type HomePlanView, homePlanView, type RunView, runViews } from "./home-plan-view.ts";
import { listPlans, type PlansReply } from "./plans.ts";

export interface CarView
  extends Pick<
    CarStatus,
    "departure" | "expectedKwh" | "expectedPercent" | "isPlugged" | "warnings" | "control"
  > {
  readonly id: string;
  readonly name: string;
  readonly mode: CarMode;
  readonly runs: readonly RunView[];
  readonly takesPercent: boolean;
  readonly hasCharger: boolean;
  readonly override?: CarOverride["kind"];
  /** A one-off departure lies ahead, though it may not be the next. */
  readonly hasOneOff: boolean;
}

/** All that the Plans page shows. */
export interface HomePlanReply extends PlansReply {
  /** Absent without devices, and while they go by price alone. */
  readonly plan?: HomePlanView;
  readonly warnings: readonly HomeWarning[];
  readonly cars: readonly CarView[];
  readonly hasRoomForCar: boolean;
  readonly hasBattery: boolean;
  readonly batteryOverride?: OverrideState;
  /** The plans that run only when armed. */
  readonly once: readonly { readonly id: string; readonly isArmed: boolean }[];
}

const HOME_PLAN = "/api/homes/:home/home-plan";

/** `at` is a time in the home's zone. A departure of null brings the weekly ones back. */
const CarRequest = z.strictObject({
  mode: z.enum(CAR_MODES).optional(),
  departure: z
    .strictObject({
      at: z.string(),
      percent: z.number().optional(),
      energy_kwh: z.number().optional(),
    })
    .refine(({ percent, energy_kwh }) => (percent === undefined) !== (energy_kwh === undefined), {
      error: "needs either energy_kwh or percent",
    })
    .nullish(),
});
export type CarChange = z.infer<typeof CarRequest>;

const ArmRequest = z.strictObject({ armed: z.boolean() });

function carView(status: CarStatus, now: number): CarView {
  const { car, departure, expectedKwh, expectedPercent, isPlugged, warnings } = status;
  return {
    id: car.id,
    name: car.name,
    mode: car.mode,
    runs: runViews(status.runs),
    takesPercent: countsInPercent(car),
    hasCharger: car.charger !== undefined,
    control: status.control,
    override: status.override?.kind,
    hasOneOff: status.oneOffs?.some(({ time }) => time > now) ?? false,
    departure,
    expectedKwh,
    expectedPercent,
    isPlugged,
    warnings,
  };
}

async function replyOf(web: WebContext, home: ManagedHome): Promise<HomePlanReply> {
  const { features } = home;
  // After a change, the page must show the plan that follows from it. The end of one may start another.
  await features.homePlan.running;
  await features.homePlan.running;
  const listed = await listPlans(web, home);
  const { now, display } = listed.view;
  const { homePlan, cars, plans, battery } = home.snapshot(now);
  const plan =
    homePlan?.plan &&
    homePlanView(homePlan.plan, {
      now,
      display,
      devices: [...home.settings.cars, ...home.settings.plans],
      demands: [...features.cars.demands(now), ...features.plans.demands(now)],
      importLimitKw: homePlan.importLimitKw,
      battery,
    });
  return {
    ...listed,
    plan,
    warnings: homePlan?.warnings ?? [],
    cars: cars.map((status) => carView(status, now)),
    hasBattery: home.settings.battery !== undefined,
    batteryOverride: battery?.override,
    hasRoomForCar: cars.length < MAX_CARS,
    once: plans
      .filter(({ plan }) => plan.once)
      .map((status) => ({ id: status.plan.id, isArmed: isArmed(status, now) })),
  };
}

function changeCar(home: ManagedHome, id: string, { mode, departure }: CarChange): void {
  if (!home.settings.cars.some((car) => car.id === id)) {
    throw refusal(404, "unknown_car", "There is no such car");
  }
  if (departure === null) home.cars.cancelDepartures(id);
  if (departure) {
    const { at, ...target } = departure;
    const time = parseTime(at, home.prices.zone);
    if (time === undefined) throw new InputError("The departure must be a date and a time");
    // The form shows the next departure, so a later time puts that one off.
    home.cars.setDeparture(id, { time, target, isNext: true });
  }
  if (mode) home.cars.setMode(id, mode);
}

export function homePlanRoutes(web: WebContext) {
  return new Hono<WebEnv>()
    .get(HOME_PLAN, async (context) =>
      context.json(await replyOf(web, await readyHome(web, context.req.param("home")))),
    )
    .put(`${HOME_PLAN}/cars/:car`, adminOnly, (context) => {
      const { home, car } = context.req.param();
      changeCar(homeOf(web, home), car, validBody(context, CarRequest));
      return context.json({ id: car });
    })
    .put(`${HOME_PLAN}/plans/:plan`, adminOnly, (context) => {
      const { home, plan } = context.req.param();
      homeOf(web, home).armPlan(plan, validBody(context, ArmRequest).armed);
      return context.json({ id: plan });
    });
}
