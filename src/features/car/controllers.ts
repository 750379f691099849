import { alertOf } from "../../core/cars/alerts.ts";
import type { Car, CarControlState, CarStatus } from "../../core/cars/car.ts";
import { runsIn, type StayDemand } from "../../core/cars/demand.ts";
import { withoutGridSensor } from "../../core/cars/status.ts";
import { joinedRuns } from "../../core/home-plan/task.ts";
import type { FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import { Waker } from "../../system/waker.ts";
import { ChargerLink } from "./charger-link.ts";
import { CarController, type ControlSiblings } from "./controller.ts";
import { CarNotifier } from "./notifier.ts";
import type { TrackedCar } from "./tracked-car.ts";

export interface PlannedCar {
  readonly tracked: TrackedCar;
  readonly status: CarStatus;
  readonly next: StayDemand;
  /** What the connection leaves beside the house. */
  readonly headroomKw: number;
  readonly awaitsRuns: boolean;
  /** The moment that `status` counts from. */
  readonly plannedAt: number;
}

/** Keeps a controller for each car that has a charger, and a notifier for every car. */
export class CarControllers {
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: ControlSiblings;
  readonly #controllers = new Map<string, CarController>();
  readonly #notifiers = new Map<string, CarNotifier>();
  readonly #leaving = new Set<Promise<void>>();
  readonly #waker = new Waker(() => {
    if (!this.#isStopped) this.#context.changed();
  });
  #isStopped = false;

  constructor(home: Home, context: FeatureContext, siblings: ControlSiblings) {
    this.#home = home;
    this.#context = context;
    this.#siblings = siblings;
  }

  get running(): Promise<unknown> | undefined {
    const busy = [...this.#controllers.values()].find((one) => one.running);
    return this.#waker.running ?? busy?.running ?? [...this.#leaving][0];
  }

  stateOf(carId: string): CarControlState | undefined {
    return this.#controllers.get(carId)?.state;
  }

  /** With the shortfall that a lost grid sensor causes. */
  limited(status: CarStatus, plannedAt: number): CarStatus {
    const capKw = this.#controllers.get(status.car.id)?.blindKw;
    return capKw === undefined ? status : withoutGridSensor(status, capKw, plannedAt);
  }

  faultOf(carId: string): string | undefined {
    return this.#controllers.get(carId)?.fault;
  }

  resume(carId: string): void {
    this.#controllers.get(carId)?.resume();
  }

  tick(cars: readonly PlannedCar[], now: number): void {
    if (this.#isStopped) return;
    this.#dropAllBut(cars);
    let claimedKw = 0;
    let mustWait = false;
    for (const { tracked, status, next, headroomKw, awaitsRuns, plannedAt } of cars) {
      const { id } = tracked.car;
      const link = tracked.observer;
      if (link instanceof ChargerLink) {
        link.find(now);
        // While the home's plan is being made anew, the last published runs stand.
        const placed = next.need ? runsIn(tracked.planned, next.need.window) : [];
        const runs = joinedRuns([...next.fixed, ...placed]);
        const controller = this.#controllerOf(tracked.car);
        claimedKw += controller.tick({
          now,
          tracked,
          link,
          status,
          runs,
          headroomKw,
          claimedKw,
          mustWait,
          awaitsRuns,
        });
        mustWait ||= controller.isSettling(now);
      }
      const notifier = this.#notifiers.get(id) ?? new CarNotifier(this.#home.id, id, this.#context);
      this.#notifiers.set(id, notifier);
      const isAsleep = this.#controllers.get(id)?.response.isAsleep;
      const told = this.limited(status, plannedAt);
      notifier.update(isAsleep ? "asleep" : alertOf(told, next.stay.start, now), told, now);
    }
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    const stops = [...this.#controllers.values()].map((controller) => controller.stop());
    await Promise.all([...stops, ...this.#leaving]);
  }

  /** Asks for the next tick at once. */
  readonly wake = (): void => {
    this.#waker.wake();
  };

  #controllerOf(car: Car): CarController {
    const { id } = car;
    const controller =
      this.#controllers.get(id) ??
      new CarController(car, this.#home, this.#context, { ...this.#siblings, wake: this.wake });
    this.#controllers.set(id, controller);
    return controller;
  }

  #dropAllBut(cars: readonly PlannedCar[]): void {
    const carOf = (id: string) => cars.find(({ tracked }) => tracked.car.id === id)?.tracked.car;
    for (const [id, controller] of this.#controllers) {
      if (carOf(id)?.charger) continue;
      this.#controllers.delete(id);
      const leaving: Promise<void> = controller
        .stop("removed")
        .then(() => void this.#leaving.delete(leaving));
      this.#leaving.add(leaving);
    }
    for (const [id, notifier] of this.#notifiers) {
      if (carOf(id)) continue;
      notifier.dismiss();
      this.#notifiers.delete(id);
      this.#siblings.guard.reportCar(id, undefined);
    }
  }
}
