import type { Car, CarOverride, CarStatus } from "../../core/cars/car.ts";
import { promisesTarget } from "../../core/cars/demand.ts";
import { carStatus } from "../../core/cars/status.ts";
import { InputError } from "../../core/errors.ts";
import type { Demand } from "../../core/home-plan/model.ts";
import { Memo } from "../../core/memo.ts";
import { floorTo, QUARTER, SECOND, spanAt } from "../../core/time/span.ts";
import type { WeekTime } from "../../core/time/week-time.ts";
import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import type { HomeSettings } from "../../settings/schema.ts";
import type { GridBooking, GridDevice } from "../grid/devices.ts";
import type { PlannedDevices, Schedules } from "../home-plan/devices.ts";
import type { HomeWarning } from "../home-plan/state.ts";
import { carBookings } from "./bookings.ts";
import { type ControlSiblings, loggedCar } from "./controller.ts";
import { CarControllers } from "./controllers.ts";
import { type Asked, CarDemands, type ForecastSource } from "./demands.ts";
import { readsSame } from "./observer.ts";
import { type DepartureChange, nextTimeOf, withDeparture } from "./one-offs.ts";
import type { TrackedCar } from "./tracked-car.ts";
import { linkOf, trackCar, withChargerSensors } from "./tracking.ts";
import { warningTexts } from "./warnings.ts";

interface Siblings extends ControlSiblings {
  readonly forecast: ForecastSource;
  /** What `ev_charger` watches. */
  readonly charger: Required<GridDevice>;
  /** Without it, each car follows its plan by price. */
  readonly schedules?: Schedules & { state?(): { readonly madeAt?: number } | undefined };
}

/** What a user can do to a car. Each throws an InputError if it is not allowed. */
export type CarControls = Pick<
  Cars,
  "setMode" | "setDeparture" | "moveDeparture" | "cancelDepartures" | "override"
>;

/** How long a stop waits for the plan of a new quarter hour. */
const PLAN_WAIT = 15 * SECOND;
const NONE: readonly never[] = [];

/** Plans the charging of a home's cars, and has it carried out. */
export class Cars implements Feature, PlannedDevices, GridDevice {
  readonly stateOnFault: readonly CarStatus[] = NONE;
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: Siblings;
  readonly #asked: CarDemands;
  readonly #demands = new Memo<readonly Demand[]>();
  readonly #statuses = new Memo<readonly CarStatus[]>();
  readonly #shown = new Memo<readonly CarStatus[]>();
  readonly #controllers: CarControllers;
  #tracked: readonly TrackedCar[] = NONE;

  constructor(home: Home, context: FeatureContext, siblings: Siblings) {
    this.#home = home;
    this.#context = context;
    this.#siblings = siblings;
    this.#asked = new CarDemands(home, siblings.forecast);
    this.#controllers = new CarControllers(home, context, siblings);
  }

  get running(): Promise<unknown> | undefined {
    const searching = this.#tracked.map(linkOf).find((link) => link?.running);
    return searching?.running ?? this.#controllers.running;
  }

  /** In the order of the settings. */
  state(now: number): readonly CarStatus[] {
    const planned = this.#planned(now);
    const controls = planned.map(({ car }) => this.#controllers.stateOf(car.id));
    if (controls.every((control) => !control)) return planned;
    const asked = this.#ask(now);
    const limited = planned.map((status, index) =>
      this.#controllers.limited(status, asked[index]?.context.now ?? now),
    );
    const key = JSON.stringify([controls, limited.map(({ warnings }) => warnings)]);
    return this.#shown.get([planned, key], () =>
      limited.map((status, index) => ({ ...status, control: controls[index] })),
    );
  }

  #planned(now: number): readonly CarStatus[] {
    const { schedules } = this.#siblings;
    const asked = this.#ask(now);
    if (asked.length === 0) return NONE;
    return this.#statuses.get([asked, schedules?.version], () =>
      asked.map((one) => {
        const placed = one.demand.needs.flatMap(
          (need) => schedules?.scheduleOf(need, one.context.now) ?? need.byPrice ?? [],
        );
        return carStatus(one, placed, one.context);
      }),
    );
  }

  demands(now: number): readonly Demand[] {
    const asked = this.#ask(now);
    return this.#demands.get([asked], () => asked.map(({ demand }) => demand));
  }

  /** A car that leaves nothing to place, as in the modes `now` and `off`, can still fall short. An unknown charge is also said. */
  warnings(now: number): HomeWarning[] {
    const { language } = this.#context.hassConfig();
    return this.#ask(now).flatMap((one) => {
      const status = carStatus(one, [], one.context);
      const texts = warningTexts(status, language);
      return status.warnings.flatMap(({ kind }, index): HomeWarning[] => {
        const warning = { deviceId: one.car.id, text: texts[index] ?? "" };
        if (kind === "charge_unknown") return [{ ...warning, kind: "car_charge_unknown" }];
        return one.demand.next.need ? [] : [{ ...warning, kind: "deadline" }];
      });
    });
  }

  bookings(now: number): GridBooking[] {
    const [live] = this.#siblings.charger.bookings(now);
    const charger = { settings: this.#home.settings.ev_charger, live };
    return carBookings(this.#tracked, this.state(now), charger, now);
  }

  gridKw(now: number): number | undefined {
    return this.#siblings.charger.gridKw(now);
  }

  /** Makes the next such time the next departure. */
  moveDeparture(carId: string, to: WeekTime): void {
    const time = nextTimeOf(to, this.#context.clock.now(), this.#home.prices.zone);
    this.setDeparture(carId, { time, isNext: true });
  }

  setDeparture(carId: string, change: DepartureChange): void {
    const now = this.#context.clock.now();
    const { tracked, status } = this.#find(carId, now);
    tracked.setOneOffs(withDeparture(status, change, now, this.#home.prices.zone), now);
    this.#follow(now);
    this.#context.changed();
  }

  setMode(carId: string, mode: string): void {
    const index = this.#home.settings.cars.findIndex(({ id }) => id === carId);
    if (index < 0) throw new InputError(`There is no car "${carId}"`);
    this.#context.saveSetting(this.#home.id, ["cars", index, "mode"], mode);
  }

  /** "Now" and "skip" last for the present or coming stay, and "pause" until "resume". */
  override(
    carId: string,
    kind: CarOverride["kind"] | "resume",
    now = this.#context.clock.now(),
  ): void {
    const { tracked } = this.#find(carId, now);
    tracked.setOverride(undefined, now);
    this.#controllers.resume(carId);
    const next = this.#ask(now).find(({ car }) => car.id === carId)?.demand.next;
    if (kind === "pause") tracked.setOverride({ kind }, now);
    else if (kind !== "resume" && next) {
      const isPastTarget = kind === "now" && next.wantedKwh === 0;
      tracked.setOverride({ kind, until: next.stay.end, isPastTarget }, now);
    }
    const note = { at: now, mode: kind, reason: `asked_${kind}`, values: {}, writes: 0 };
    this.#siblings.devices.record(loggedCar(tracked.car), {
      ...note,
      simulated: false,
      success: true,
    });
    this.#follow(now);
    this.#context.changed();
  }

  /** What each car draws, where a sensor tells. */
  measured(): { readonly id: string; readonly powerKw: number | undefined }[] {
    return this.#tracked.map(({ car, powerKw }) => ({ id: car.id, powerKw }));
  }

  /** Brings the weekly departures back. */
  cancelDepartures(carId: string): void {
    const now = this.#context.clock.now();
    const { tracked, status } = this.#find(carId, now);
    tracked.setOneOffs(status.oneOffs?.filter(({ time }) => time <= now) ?? [], now);
    this.#follow(now);
    this.#context.changed();
  }

  configure(settings: HomeSettings): void {
    const now = this.#context.clock.now();
    const cars = settings.cars.map((car) => withChargerSensors(car, settings));
    // A car keeps its observer where it can, as a new one knows nothing for a moment.
    const kept = this.#tracked.filter(({ car }) => cars.some((other) => readsSame(car, other)));
    for (const tracked of this.#tracked.filter((one) => !kept.includes(one))) {
      this.#drop(tracked);
      if (!cars.some(({ id }) => id === tracked.car.id)) tracked.forget();
    }
    this.#tracked = cars.map((car) => {
      const tracked =
        kept.find((one) => one.car.id === car.id) ??
        trackCar(car, this.#home.id, this.#context, this.#update);
      tracked.configure(car, now);
      return tracked;
    });
  }

  tick(now: number): void {
    const { problems } = this.#context;
    for (const tracked of this.#tracked) this.#update(tracked, now);
    const [asked, statuses] = [this.#ask(now), this.#planned(now)];
    const cars = this.#tracked.flatMap((tracked, index) => {
      const [status, one] = [statuses[index], asked[index]];
      const headroomKw = one?.context.headroomKw ?? Infinity;
      if (!status || !one) return [];
      const isUnpublished = !!spanAt(status.runs, now) && !spanAt(tracked.planned, now);
      const awaitsRuns = isUnpublished || this.#awaitsPlan(now);
      return [
        {
          tracked,
          status,
          next: one.demand.next,
          headroomKw,
          awaitsRuns,
          plannedAt: one.context.now,
        },
      ];
    });
    this.#controllers.tick(cars, now);
    for (const { car, observer } of this.#tracked) {
      const fault = observer?.fault(now) ?? this.#controllers.faultOf(car.id);
      const message = `${this.#home.settings.name}, ${car.name}: ${fault}`;
      if (fault) problems.report(this.#problemId(car), message);
      else problems.clear(this.#problemId(car));
    }
  }

  commit(now: number): void {
    this.#follow(now);
  }

  async stop(): Promise<void> {
    for (const tracked of this.#tracked) this.#drop(tracked);
    this.#tracked = NONE;
    await this.#controllers.stop();
  }

  /** True if the car must be planned anew. */
  readonly #update = (tracked: TrackedCar, now: number): boolean => {
    const isOutdated = tracked.update(now);
    this.#siblings.guard.reportCar(tracked.car.id, tracked.powerKw);
    return isOutdated;
  };

  #awaitsPlan(now: number): boolean {
    const start = floorTo(now, QUARTER);
    return now - start < PLAN_WAIT && (this.#siblings.schedules?.state?.()?.madeAt ?? now) < start;
  }

  #drop(tracked: TrackedCar): void {
    tracked.stop(this.#context.clock.now());
    this.#context.problems.clear(this.#problemId(tracked.car));
  }

  #follow(now: number): void {
    for (const tracked of this.#tracked) tracked.update(now);
    const asked = this.#ask(now);
    for (const [index, status] of this.#planned(now).entries()) {
      const { car, runs, isPlugged, deliveredKwh, wantedKwh } = status;
      const stay = asked[index]?.demand.next.stay;
      // With no departure, a plug that stays in says that it is still the same stay.
      const endsAt = !stay?.target && isPlugged ? undefined : stay?.end;
      const expectedAt = stay && stay.start > now ? stay.start : undefined;
      const runsOn = car.charger && stay?.target && promisesTarget(car, status);
      const dueKwh = runsOn ? deliveredKwh + wantedKwh : undefined;
      const tracked = this.#tracked[index];
      const isNews = JSON.stringify(tracked?.planned) !== JSON.stringify(runs);
      tracked?.follow(runs, { expectedAt, endsAt, dueKwh }, now);
      if (isNews && car.charger && this.#context.hass) this.#controllers.wake();
    }
  }

  #find(carId: string, now: number) {
    const index = this.#tracked.findIndex(({ car }) => car.id === carId);
    const tracked = this.#tracked[index];
    tracked?.update(now);
    const status = this.state(now)[index];
    if (!tracked || !status) throw new InputError(`There is no car "${carId}"`);
    return { tracked, status };
  }

  #ask(now: number): readonly Asked[] {
    return this.#asked.of(this.#tracked, now);
  }

  #problemId({ id }: Car): string {
    return `car_${this.#home.id}_${id}`;
  }
}
