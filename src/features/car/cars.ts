import type { Car, CarFacts, CarOverride, CarStatus } from "../../core/cars/car.ts";
import { withinCharger } from "../../core/cars/current.ts";
import {
  type CarContext,
  type CarDemand,
  carDemand,
  promisesTarget,
  runsIn,
} from "../../core/cars/demand.ts";
import { carStatus } from "../../core/cars/status.ts";
import { DRAWING_KW } from "../../core/cars/waking.ts";
import { InputError } from "../../core/errors.ts";
import type { ForecastState } from "../../core/forecast/forecast.ts";
import type { Demand } from "../../core/home-plan/model.ts";
import { Memo } from "../../core/memo.ts";
import { clamp } from "../../core/numbers.ts";
import { floorTo, QUARTER } from "../../core/time/span.ts";
import type { WeekTime } from "../../core/time/week-time.ts";
import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import { DEFAULT_BATTERY } from "../../settings/battery.ts";
import type { HomeSettings } from "../../settings/schema.ts";
import type { GridBooking, GridDevice } from "../grid/devices.ts";
import type { PlannedDevices, Schedules } from "../home-plan/devices.ts";
import type { HomeWarning } from "../home-plan/state.ts";
import { ChargerLink } from "./charger-link.ts";
import { type ControlSiblings, loggedCar } from "./controller.ts";
import { CarControllers } from "./controllers.ts";
import { EntityObserver, readsSame } from "./observer.ts";
import { type DepartureChange, nextTimeOf, withDeparture } from "./one-offs.ts";
import { type StoredCar, TrackedCar } from "./tracked-car.ts";
import { warningTexts } from "./warnings.ts";

interface Siblings extends ControlSiblings {
  readonly forecast: { state(now: number): ForecastState };
  /** What `ev_charger` watches. */
  readonly charger: Required<GridDevice>;
  /** Without it, each car follows its plan by price. */
  readonly schedules?: Schedules;
}

interface Asked {
  readonly car: Car;
  readonly facts: CarFacts;
  readonly context: CarContext;
  readonly demand: CarDemand;
}

/** What a user can do to a car. Each throws an InputError if it is not allowed. */
export type CarControls = Pick<
  Cars,
  "setMode" | "setDeparture" | "moveDeparture" | "cancelDepartures" | "override"
>;

/** A charger that starts a moment late is not started again for the rest. */
const TOLERANCE_KWH = 0.1;
const NONE: readonly never[] = [];

/** An only car that names no power sensor is taken to be the one on `ev_charger`. */
function powerEntityOf(car: Car, { cars, ev_charger }: HomeSettings): string | undefined {
  return car.power_entity ?? (cars.length === 1 ? ev_charger?.power_entity : undefined);
}

function isDrawing({ powerKw }: TrackedCar): boolean | undefined {
  return powerKw === undefined ? undefined : powerKw >= DRAWING_KW;
}

function linkOf({ observer }: TrackedCar): ChargerLink | undefined {
  return observer instanceof ChargerLink ? observer : undefined;
}

/** Plans the charging of a home's cars, and has it carried out. */
export class Cars implements Feature, PlannedDevices, GridDevice {
  readonly stateOnFault: readonly CarStatus[] = NONE;
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: Siblings;
  readonly #asked = new Memo<readonly Asked[]>();
  readonly #demands = new Memo<readonly Demand[]>();
  readonly #statuses = new Memo<readonly CarStatus[]>();
  readonly #shown = new Memo<readonly CarStatus[]>();
  readonly #controllers: CarControllers;
  #tracked: readonly TrackedCar[] = NONE;

  constructor(home: Home, context: FeatureContext, siblings: Siblings) {
    this.#home = home;
    this.#context = context;
    this.#siblings = siblings;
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
    return this.#shown.get([planned, JSON.stringify(controls)], () =>
      planned.map((status, index) => ({ ...status, control: controls[index] })),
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

  /** The planned runs, but for the present what is measured. It includes `ev_charger`, once. */
  bookings(now: number): GridBooking[] {
    const { settings } = this.#home;
    const { ev_charger } = settings;
    const statuses = this.state(now);
    const quarterEnd = floorTo(now, QUARTER) + QUARTER;
    const isUnplanned = (runs: readonly GridBooking[]) => !runs.some(({ start }) => start <= now);
    const onCharger: GridBooking[] = [];
    const others: GridBooking[] = [];
    for (const [index, { car, powerKw }] of this.#tracked.entries()) {
      const isOnCharger =
        ev_charger && [undefined, ev_charger.power_entity].includes(car.power_entity);
      const runs = runsIn(statuses[index]?.runs ?? [], { start: now, end: Infinity });
      if (isOnCharger) onCharger.push(...runs);
      else if (powerKw === undefined) others.push(...runs);
      else {
        const later = runsIn(runs, { start: quarterEnd, end: Infinity });
        const drawn = { start: now, end: quarterEnd, kw: powerKw };
        others.push(isUnplanned(runs) ? { ...drawn, isUnplanned: true } : drawn, ...later);
      }
    }
    const [live] = this.#siblings.charger.bookings(now);
    // What a planned car draws is part of its need, so it is not expected on top of that.
    const isPlanned = onCharger.length > 0;
    const mark = isUnplanned(onCharger) && { isUnplanned: true };
    const measured = live && isPlanned ? { ...live, end: quarterEnd, ...mark } : live;
    const planned = runsIn(onCharger, { start: measured?.end ?? now, end: Infinity });
    return [...(measured ? [measured] : []), ...planned, ...others];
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
    const cars = settings.cars.map((car) => ({
      ...car,
      power_entity: powerEntityOf(car, settings),
    }));
    // A car keeps its observer where it can, as a new one knows nothing for a moment.
    const kept = this.#tracked.filter(({ car }) => cars.some((other) => readsSame(car, other)));
    for (const tracked of this.#tracked.filter((one) => !kept.includes(one))) {
      this.#drop(tracked);
      if (!cars.some(({ id }) => id === tracked.car.id)) tracked.forget();
    }
    this.#tracked = cars.map((car) => {
      const tracked = kept.find((one) => one.car.id === car.id) ?? this.#track(car);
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
      return status && one ? [{ tracked, status, next: one.demand.next, headroomKw }] : [];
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
  #update(tracked: TrackedCar, now: number): boolean {
    const isOutdated = tracked.update(now);
    this.#siblings.guard.reportCar(tracked.car.id, tracked.powerKw);
    return isOutdated;
  }

  #drop(tracked: TrackedCar): void {
    tracked.stop(this.#context.clock.now());
    this.#context.problems.clear(this.#problemId(tracked.car));
  }

  #track(car: Car): TrackedCar {
    const { hass, clock, store, changed } = this.#context;
    const { charger } = car;
    let wasStarting = charger !== undefined;
    const onChange = (isNewSetup = false) => {
      const wasDrawing = isDrawing(tracked);
      const isFirstState = wasStarting && !linkOf(tracked)?.isStarting(clock.now());
      wasStarting &&= !isFirstState;
      if (isNewSetup) tracked.configure(tracked.car, clock.now());
      const isOutdated = this.#update(tracked, clock.now());
      if (
        isOutdated ||
        isNewSetup ||
        isFirstState ||
        (charger && wasDrawing !== isDrawing(tracked))
      )
        changed();
    };
    const observer =
      hass &&
      (charger
        ? new ChargerLink({ ...car, charger }, hass, clock, onChange)
        : new EntityObserver(car, hass, clock, onChange));
    const stored = store.value<StoredCar>(`car/${this.#home.id}/${car.id}`);
    const tracked = new TrackedCar(car, observer, stored, clock.now());
    return tracked;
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
    if (this.#tracked.length === 0) return NONE;
    const { grid, battery } = this.#home.settings;
    const prices = this.#home.priceSnapshot(now);
    const forecast = this.#forecast(now);
    const quarter = floorTo(now, QUARTER);
    const inputs = [this.#tracked, prices, forecast, quarter];
    return this.#asked.get([...inputs, ...this.#tracked.map(({ basis }) => basis)], () => {
      const quarters = this.#home.quartersToPlanOn("import", now);
      const shared = {
        zone: prices.zone,
        stepMs: QUARTER,
        toleranceKwh: TOLERANCE_KWH,
        published: quarters.filter(({ slot }) => !slot.estimate),
        forecast: [...quarters.filter(({ slot }) => slot.estimate), ...(forecast?.slots ?? [])],
        keepsUnderPeak: grid?.keep_under_peak,
      };
      const headroomKw = (grid?.import_limit_kw ?? Infinity) - (battery ?? DEFAULT_BATTERY).load_kw;
      const asked: Asked[] = [];
      for (const tracked of this.#tracked) {
        const { car, basis, planned } = tracked;
        const taken = asked.flatMap(({ demand }) => demand.fixed);
        const context = {
          ...shared,
          headroomKw,
          taken,
          announced: planned,
          now: clamp(basis.at, quarter, now),
        };
        const { facts } = basis;
        const limited = withinCharger(car, linkOf(tracked)?.rangeOf(car));
        asked.push({ car, context, facts, demand: carDemand(limited, facts, context) });
      }
      return asked;
    });
  }

  #forecast(now: number): ForecastState["import"] {
    try {
      return this.#siblings.forecast.state(now).import;
    } catch {
      // The snapshot reports the forecast's fault, and cars must still be ready in time.
      return undefined;
    }
  }

  #problemId({ id }: Car): string {
    return `car_${this.#home.id}_${id}`;
  }
}
