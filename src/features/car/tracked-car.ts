import type { Car, CarFacts, CarOverride, OneOffDeparture } from "../../core/cars/car.ts";
import type { PowerRun } from "../../core/home-plan/model.ts";
import { DAY, floorTo, MINUTE, QUARTER } from "../../core/time/span.ts";
import { hasChargeSensor } from "../../settings/cars.ts";
import type { StoredValue } from "../../store/values.ts";
import type { CarObserver, CarReading } from "./observer.ts";
import {
  chargeOf,
  NEW_STAY,
  type StayTally,
  withEnergy,
  withReading,
  withSession,
} from "./stay-tally.ts";

const SAVE_INTERVAL = 5 * MINUTE;
/** A smaller change of the charge waits for the next quarter hour. */
const NOTICEABLE_PERCENT = 5;
/** So does less energy than this that was counted late. */
const NOTICEABLE_KWH = 0.5;
/** A past one-off departure still hides the weekly one of its day, and tells when the car is back. */
const ONE_OFF_KEPT = 2 * DAY;

export interface StoredCar {
  readonly stay?: StayTally;
  readonly planned?: readonly PowerRun[];
  readonly oneOffs?: readonly OneOffDeparture[];
  readonly override?: CarOverride;
}

/** The facts that a plan is made on, and when they were taken. */
export interface Basis {
  readonly at: number;
  readonly facts: CarFacts;
}

/** Follows one car through its stays, and remembers them across a restart. */
export class TrackedCar {
  readonly observer: CarObserver | undefined;
  readonly #stored: StoredValue<StoredCar>;
  #car: Car;
  #tally: StayTally;
  #oneOffs: readonly OneOffDeparture[];
  #override: CarOverride | undefined;
  /** It is taken to last until the next. */
  #sample: { readonly at: number; readonly reading: CarReading };
  #planned: readonly PowerRun[];
  #offeredKw: number | undefined;
  #basis: Basis;
  #savedInterval: number | undefined;

  constructor(
    car: Car,
    observer: CarObserver | undefined,
    stored: StoredValue<StoredCar>,
    now: number,
  ) {
    const { stay = NEW_STAY, oneOffs = [], planned = [], override } = stored.read() ?? {};
    const reading = observer?.read() ?? {};
    this.#car = car;
    this.observer = observer;
    this.#stored = stored;
    this.#oneOffs = oneOffs;
    this.#override = override;
    this.#planned = planned;
    this.#tally = withReading(
      hasChargeSensor(car) ? stay : { ...stay, charge: undefined },
      reading,
      now,
    );
    this.#sample = { at: now, reading };
    this.#basis = { at: now, facts: this.facts };
  }

  get car(): Car {
    return this.#car;
  }

  /** The same object until the quarter hour or a run ends, or something real happens. */
  get basis(): Basis {
    return this.#basis;
  }

  /** The runs that were last published. */
  get planned(): readonly PowerRun[] {
    return this.#planned;
  }

  /** Zero while it is unplugged, as another car may be using its charger. */
  get powerKw(): number | undefined {
    const { powerKw, isPlugged } = this.#sample.reading;
    return powerKw !== undefined && isPlugged === false ? 0 : powerKw;
  }

  configure(car: Car, now: number): void {
    this.update(now);
    this.#car = car;
    this.#basis = { at: now, facts: this.facts };
  }

  /** Counts up to `now`. True if the basis has changed. */
  update(now: number): boolean {
    const reading = this.observer?.read() ?? {};
    const span = { start: this.#sample.at, end: now };
    const assumed =
      this.#offeredKw === undefined ? this.#planned : [{ ...span, kw: this.#offeredKw }];
    const counted = withEnergy(this.#tally, this.#sample.reading, assumed, span);
    const inStay = withReading(counted, reading, now);
    this.#tally = withSession(inStay, reading, this.#car.max_kw, now);
    this.#sample = { at: now, reading };
    if (this.#isOverrideOver(now)) this.#override = undefined;
    const { at, facts: old } = this.#basis;
    const facts = this.facts;
    const isOutdated =
      floorTo(at, QUARTER) !== floorTo(now, QUARTER) ||
      this.#planned.some(({ end }) => at < end && end <= now) ||
      this.#tally.deliveredKwh - inStay.deliveredKwh >= NOTICEABLE_KWH ||
      counted.endsAt !== this.#tally.endsAt ||
      facts.isPlugged !== old.isPlugged ||
      facts.oneOffs !== old.oneOffs ||
      facts.override !== old.override ||
      facts.isFull !== old.isFull ||
      (facts.socPercent === undefined) !== (old.socPercent === undefined) ||
      Math.abs((facts.socPercent ?? 0) - (old.socPercent ?? 0)) >= NOTICEABLE_PERCENT;
    if (isOutdated) this.#basis = { at: now, facts };
    return isOutdated;
  }

  /** Takes the runs that are published, and the times of the stay that they were made for. */
  follow(
    runs: readonly PowerRun[],
    times: Pick<StayTally, "expectedAt" | "endsAt" | "dueKwh">,
    now: number,
  ): void {
    this.#planned = runs;
    this.#tally = { ...this.#tally, ...times };
    const interval = floorTo(now, SAVE_INTERVAL);
    if (interval !== this.#savedInterval) this.#save();
    this.#savedInterval = interval;
  }

  setOneOffs(oneOffs: readonly OneOffDeparture[], now: number): void {
    this.#oneOffs = oneOffs.filter(({ time }) => time > now - ONE_OFF_KEPT);
    this.update(now);
    this.#save();
  }

  /** What its charger offers counts in place of the plan while no sensor tells. */
  assume(offeredKw: number | undefined): void {
    this.#offeredKw = offeredKw;
  }

  setFull(now: number): void {
    this.#tally = { ...this.#tally, isFull: true };
    this.update(now);
  }

  setOverride(override: CarOverride | undefined, now: number): void {
    this.#override = override;
    this.#tally = { ...this.#tally, isFull: undefined };
    this.update(now);
    this.#save();
  }

  stop(now: number): void {
    this.update(now);
    this.#save();
    this.observer?.stop();
  }

  /** Otherwise a new car would take over the stay of a removed one of the same name. */
  forget(): void {
    this.#stored.write({});
  }

  /** "Now" and "skip" last for one stay. One given before the car has come home waits for it. */
  #isOverrideOver(now: number): boolean {
    const { until } = this.#override ?? {};
    const hasLeft = this.#tally.unpluggedAt === now && this.#basis.facts.isPlugged === true;
    return until !== undefined && (now >= until || hasLeft);
  }

  /** As of the last update, and so newer than the basis. */
  get facts(): CarFacts {
    return {
      isPlugged: this.#sample.reading.isPlugged,
      socPercent: chargeOf(this.#tally, this.car),
      deliveredKwh: this.#tally.deliveredKwh,
      oneOffs: this.#oneOffs,
      override: this.#override,
      isFull: this.#tally.isFull,
      overdueKwh:
        this.#tally.owedKwh && Math.max(0, this.#tally.owedKwh - this.#tally.deliveredKwh),
    };
  }

  #save(): void {
    this.#stored.write({
      stay: this.#tally,
      oneOffs: this.#oneOffs,
      planned: this.#planned,
      override: this.#override,
    });
  }
}
