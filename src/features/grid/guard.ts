import type { Cap, Demand, Load, Share, Supply } from "../../core/guard/model.ts";
import { shareOut } from "../../core/guard/share.ts";
import { round } from "../../core/numbers.ts";
import { MINUTE, SECOND } from "../../core/time/span.ts";
import { kilowattsOf } from "../../home/entity-units.ts";
import { EntityWatcher } from "../../home/entity-watcher.ts";
import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import type { HomeSettings } from "../../settings/schema.ts";
import type { Cancel } from "../../system/clock.ts";
import { translator } from "../../system/translate.ts";
import { Waker } from "../../system/waker.ts";
import type { Grid } from "./grid.ts";
import { IntervalMeter, type PeakSource } from "./interval-meter.ts";
import { Staleness } from "./staleness.ts";

/** A sensor is often away for a moment, as when its integration reloads. */
const BLIND_WAIT = 10 * MINUTE;
/** A battery can keep the grid this near to zero for hours. */
const BALANCED_KW = 0.1;
/** A device that has not asked for this long is no longer under control. */
const FORGET = 2 * MINUTE;
/** A charger's own electronics draw less. */
const CAR_KW = 0.5;
/** A car's short pauses are not worth two writes to the inverter. */
const CAR_PAUSE = 2 * MINUTE;
/** The readings of one poll arrive one by one, and a mix of old and new would mislead. */
const POLL_WAIT = SECOND;
const NO_PEAK = { peakKw: Infinity, restKw: Infinity };

export interface GuardedLoad extends Demand {
  /** For the log. */
  readonly name: string;
  /** Reads its power sensor; undefined without a reading. It is also called between ticks. */
  readonly drawKw?: () => number | undefined;
}

interface Siblings {
  readonly grid: PeakSource & Pick<Grid, "powerKw">;
}

interface InverterSensors {
  readonly hasGridSensor: boolean;
  /** Its state of charge is absent once all of its sensors are stale. */
  measured(now: number): { readonly socPercent?: number };
}

/** Shares the connection among the controlled devices, by live grid power. */
export class Guard implements Feature {
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #grid: Siblings["grid"];
  readonly #meter: IntervalMeter;
  readonly #loads = new Map<string, { readonly load: GuardedLoad; readonly at: number }>();
  readonly #carsKw = new Map<string, number | undefined>();
  readonly #staleness = new Staleness();
  #blindSince: number | undefined;
  #shares: ReadonlyMap<string, Share> = new Map();
  #inverter: InverterSensors | undefined;
  #entityIds: readonly string[] = [];
  #sensors: EntityWatcher | undefined;
  #reading: Supply["reading"];
  #carDrewAt: number | undefined;
  readonly #waker = new Waker(() => {
    if (!this.#isStopped) this.#context.changed();
  });
  #cancelWait: Cancel | undefined;
  #isStopped = false;

  constructor(home: Home, context: FeatureContext, { grid }: Siblings) {
    this.#home = home;
    this.#context = context;
    this.#grid = grid;
    this.#meter = new IntervalMeter(home, context.store, grid);
  }

  get running(): Promise<void> | undefined {
    return this.#waker.running;
  }

  /** Called once, by whoever builds the devices. */
  connect({ battery }: { readonly battery: InverterSensors }): void {
    this.#inverter = battery;
  }

  /**
   * The most that a device may draw. Ask at every tick while it is under control: before it starts,
   * and with `wantKw: 0` while it is off. The home is ticked again whenever a cap changes.
   */
  ask(load: GuardedLoad, now: number): Cap {
    this.#loads.set(load.id, { load, at: now });
    this.#decide(now, load.id);
    const { kw = load.wantKw, reason } = this.#shares.get(load.id) ?? {};
    return reason ? { kw, reason } : { kw };
  }

  /** Call it when a car's measured power changes, whoever started the car. 0 is not unknown. */
  reportCar(id: string, kw: number | undefined): void {
    if (this.#carsKw.get(id) === kw) return;
    this.#carsKw.set(id, kw);
    this.#sense();
  }

  /** Whether a car draws power that the home's battery could be giving. */
  isCarDrawing(now: number): boolean {
    const { ev_charger: charger, cars, battery } = this.#home.settings;
    if (charger?.upstream || !battery) return false;
    if (cars.length === 0) this.#carsKw.clear();
    const powers = [
      kilowattsOf(this.#sensors?.get(charger?.power_entity)),
      ...this.#carsKw.values(),
    ];
    for (const { load } of this.#loads.values())
      if (load.kind === "car") powers.push(load.drawKw?.());
    if (powers.some((kw = 0) => kw >= CAR_KW)) this.#carDrewAt = now;
    else if (Math.abs(now - (this.#carDrewAt ?? now)) >= CAR_PAUSE) this.#carDrewAt = undefined;
    return this.#carDrewAt !== undefined;
  }

  /** A power sensor has changed. The home is woken only if a device has to act. */
  readonly #sense = (): void => {
    if (this.#isStopped) return;
    try {
      this.tick(this.#context.clock.now());
    } catch (error) {
      this.#context.log.unexpected(`${this.#home.settings.name}: the live guard failed`, error);
    }
  };

  /** One of the inverter's sensors has changed. */
  sensePoll(): void {
    if (!this.#loads.size && !this.#reading) return;
    this.#cancelWait ??= this.#context.clock.after(POLL_WAIT, () => {
      this.#cancelWait = undefined;
      this.#sense();
    });
  }

  configure({ grid, ev_charger: charger }: HomeSettings): void {
    const ids = [grid?.power_entity, charger?.grid_entity, charger?.power_entity].flatMap(
      (id) => id || [],
    );
    if (ids.join() === this.#entityIds.join()) return;
    const { hass, clock } = this.#context;
    this.#sensors?.stop();
    this.#entityIds = ids;
    this.#sensors = hass && ids.length > 0 ? new EntityWatcher(ids, hass, clock) : undefined;
    // Other features watch the same entities, and must have the new state first.
    this.#sensors?.changes.add(() => queueMicrotask(this.#sense));
  }

  tick(now: number): void {
    for (const [id, { at }] of this.#loads) if (Math.abs(now - at) > FORGET) this.#loads.delete(id);
    const wasDrawing = this.#carDrewAt !== undefined;
    if (this.isCarDrawing(now) && !wasDrawing) this.#waker.wake();
    this.#decide(now);
    this.#reportBlindness(now);
  }

  stop(): void {
    this.#isStopped = true;
    this.#cancelWait?.();
    this.#sensors?.stop();
    this.#context.problems.clear(this.#problemId);
    this.#meter.save(this.#context.clock.now());
  }

  #decide(now: number, askerId?: string): void {
    const supply = this.#supplyAt(now);
    const asking = [...this.#loads.values()].map(({ load }) => load);
    const before = this.#shares;
    this.#shares = shareOut(
      asking.map((load) => this.#loadOf(load, supply)),
      supply,
      before,
      now,
    );
    for (const load of asking) {
      const [old, share] = [before.get(load.id), this.#shares.get(load.id)];
      if (!share || (share.kw === old?.kw && !share.reason === !old.reason)) continue;
      if (share.reason || (old?.reason && share.kw > old.kw)) this.#log(load, share);
      if (load.id !== askerId) this.#waker.wake();
    }
  }

  #loadOf(load: GuardedLoad, { peakKw }: Supply): Load {
    // `battery.keep_under_peak` binds the battery alone.
    const isFree = load.kind !== "battery" && !this.#home.settings.grid?.keep_under_peak;
    // A plan that is above the peak by itself would gain nothing by waiting for its deadline.
    const neverFits = load.kind === "plan" && load.minKw > peakKw;
    const neededKw = isFree || neverFits ? load.wantKw : load.neededKw;
    const isUnlimited = isFree && this.#home.settings.grid?.import_limit_kw === undefined;
    return { ...load, neededKw, isFixed: load.isFixed || isUnlimited, measuredKw: load.drawKw?.() };
  }

  #supplyAt(now: number): Supply {
    const { grid, battery, ev_charger: charger } = this.#home.settings;
    const keepsPeak = grid?.keep_under_peak || battery?.keep_under_peak;
    const sensor = grid?.power_entity ?? charger?.grid_entity ?? this.#inverter?.hasGridSensor;
    const connectionKw = grid?.import_limit_kw ?? Infinity;
    const isGuarded = sensor && (keepsPeak || connectionKw < Infinity);
    if (!isGuarded || !this.#context.hass) return { connectionKw: Infinity, ...NO_PEAK };
    const kw = this.freshKw(now);
    if (kw !== this.#reading?.kw) this.#reading = kw === undefined ? undefined : { kw, at: now };
    const peak = keepsPeak ? this.#meter.sample(kw, now) : NO_PEAK;
    return { reading: this.#reading, connectionKw, ...peak };
  }

  /** Live grid power, unless its sensor is missing or stale. */
  freshKw(now: number): number | undefined {
    if (!this.#context.hass?.connected) return undefined;
    const { grid, ev_charger: charger } = this.#home.settings;
    const isInverterLive = () => this.#inverter?.measured(now).socPercent !== undefined;
    for (const entityId of [grid?.power_entity, charger?.grid_entity]) {
      const entity = this.#sensors?.get(entityId);
      const kw = kilowattsOf(entity);
      if (!entity || kw === undefined) continue;
      const isRecent = this.#staleness.isRecent(entity.updatedAt, now);
      return isRecent || (Math.abs(kw) <= BALANCED_KW && isInverterLive()) ? kw : undefined;
    }
    this.#staleness.forget();
    return isInverterLive() ? this.#grid.powerKw(now) : undefined;
  }

  /** A car that is kept at its safe current all night would otherwise be found short in the morning. */
  #reportBlindness(now: number): void {
    const { problems } = this.#context;
    const isLimiting = [...this.#shares.values()].some(
      ({ reason }) => reason === "no_grid_reading",
    );
    this.#blindSince = isLimiting && !this.#reading ? (this.#blindSince ?? now) : undefined;
    const text = `${this.#home.settings.name}: the grid sensor is missing or out of date, so charging is limited`;
    if (now - (this.#blindSince ?? now) >= BLIND_WAIT) problems.report(this.#problemId, text);
    else problems.clear(this.#problemId);
  }

  get #problemId(): string {
    return `guard_${this.#home.id}`;
  }

  #log({ name }: GuardedLoad, { kw, reason }: Share): void {
    const limit = kw < 0 ? `is to give ${round(-kw, 1)} kW` : `may draw ${round(kw, 1)} kW`;
    const why = translator("en")(`guard.reasons.${reason ?? "restored"}`);
    this.#context.log.info(`${this.#home.settings.name}: ${name} ${limit}. ${why}`);
  }
}
