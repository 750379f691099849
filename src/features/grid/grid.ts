import { Memo } from "../../core/memo.ts";
import { sum } from "../../core/numbers.ts";
import type { PeakStanding } from "../../core/tariffs/peaks.ts";
import { calendarDay, dateAt } from "../../core/time/days.ts";
import { floorTo, MINUTE, QUARTER, quartersOver, type Span } from "../../core/time/span.ts";
import { kilowattsOf } from "../../home/entity-units.ts";
import { EntityWatcher } from "../../home/entity-watcher.ts";
import type { Feature, FeatureContext } from "../../home/feature.ts";
import type { Home } from "../../home/home.ts";
import type { HomeSettings } from "../../settings/schema.ts";
import type { SolarForecast } from "../solar/forecast.ts";
import { BookingHistory } from "./booking-history.ts";
import {
  bookedKwAt,
  DEVICE_KINDS,
  type DeviceKind,
  type GridBooking,
  type GridDevice,
} from "./devices.ts";
import { LivePeaks } from "./live-peaks.ts";
import { ExpectedLoad } from "./load.ts";
import { type PeakLimit, Peaks } from "./peaks.ts";

/** A sensor can be missing for a while after Home Assistant has started. */
const MISSING_SENSOR_WAIT = 2 * MINUTE;

interface Siblings {
  readonly solar: Pick<SolarForecast, "measured">;
}

/** The most that the whole home may import in a slot. */
export interface SlotLimits {
  /** Infinite unless the settings state one. */
  readonly connectionKw: number;
  readonly peak: PeakLimit;
}

/** The home's grid connection: its limits, the expected load, who has booked what, and live power. */
export class Grid implements Feature {
  readonly livePeaks: LivePeaks;
  readonly #home: Home;
  readonly #context: FeatureContext;
  readonly #siblings: Siblings;
  readonly #peaks: Peaks;
  readonly #history: BookingHistory;
  readonly #load = new Memo<ExpectedLoad>();
  #devices: Partial<Record<DeviceKind, GridDevice>> = {};
  #powerEntity: string | undefined;
  #watcher: EntityWatcher | undefined;
  #missingSince: number | undefined;

  constructor(home: Home, context: FeatureContext, siblings: Siblings) {
    this.#home = home;
    this.#context = context;
    this.#siblings = siblings;
    this.livePeaks = new LivePeaks(home, context.store);
    this.#peaks = new Peaks(this.livePeaks);
    this.#history = new BookingHistory(context.store, home.id);
  }

  /** Called once, by whoever builds the devices. */
  connect(devices: Record<DeviceKind, GridDevice>): void {
    this.#devices = devices;
  }

  /** Whether there is a billed peak to keep under. */
  get hasPeak(): boolean {
    return this.#peaks.areKnown;
  }

  peaksAt(time: number): PeakStanding[] {
    return this.#peaks.standingsAt(time);
  }

  /** The lowest of the slot's quarter hours. */
  limitsIn(slot: Span): SlotLimits {
    const peak = quartersOver(slot)
      .map(({ start }) => this.#peaks.limitAt(start))
      .reduce((lowest, limit) => (limit.kw < lowest.kw ? limit : lowest));
    return { connectionKw: this.#home.settings.grid?.import_limit_kw ?? Infinity, peak };
  }

  /** The same object until the day, the readings, the tariff or the settings change. */
  expectedLoad(now: number): ExpectedLoad {
    const home = this.#home;
    const { zone } = home.prices;
    const midnight = calendarDay(dateAt(now, zone), zone).start;
    return this.#load.get(
      [home.settings, home.pricing, home.meters.revision, midnight],
      () => new ExpectedLoad({ ...this.#siblings, home, history: this.#history }, midnight),
    );
  }

  /** A device may ask only for the kinds before its own, as the later ones depend on it. */
  bookings(kind: DeviceKind, now: number): readonly GridBooking[] {
    const bookings = this.#devices[kind]?.bookings(now) ?? [];
    if (kind !== "car" || this.#home.settings.cars.length > 0) return bookings;
    return bookings.map((booking) => ({ ...booking, isWatched: true }));
  }

  /** Live power, positive when importing. Undefined if no sensor tells. */
  powerKw(now: number): number | undefined {
    const { car, battery } = this.#devices;
    const whole = kilowattsOf(this.#watcher?.get(this.#powerEntity)) ?? car?.gridKw?.(now);
    if (whole !== undefined) return whole;
    const inverterKw = battery?.gridKw?.(now);
    const upstream = this.bookings("car", now).filter((booking) => booking.upstream);
    const isCarUnknown = this.#home.settings.ev_charger?.upstream && upstream.length === 0;
    if (inverterKw === undefined || isCarUnknown) return undefined;
    return inverterKw + sum(upstream.map(({ kw }) => kw));
  }

  configure({ grid }: HomeSettings): void {
    const entityId = grid?.power_entity;
    if (entityId === this.#powerEntity) return;
    this.stop();
    const { hass, clock } = this.#context;
    this.#powerEntity = entityId;
    this.#missingSince = undefined;
    this.#watcher = entityId && hass ? new EntityWatcher([entityId], hass, clock) : undefined;
  }

  tick(now: number): void {
    const { problems } = this.#context;
    const fault = this.#sensorFault(now);
    if (fault) problems.report(this.#problemId, `${this.#home.settings.name}, grid: ${fault}`);
    else problems.clear(this.#problemId);
  }

  /** Records what is booked now, so that the load can later be learnt without it. */
  commit(now: number): void {
    const { meters } = this.#home;
    if (!meters.extent("import") && !meters.extent("home")) return;
    const start = floorTo(now, QUARTER);
    for (const kind of DEVICE_KINDS) {
      const kw = bookedKwAt(this.bookings(kind, now), now);
      this.#history.add(kind, { start, end: start + QUARTER }, kw);
    }
  }

  stop(): void {
    this.#watcher?.stop();
    this.#context.problems.clear(this.#problemId);
  }

  #sensorFault(now: number): string | undefined {
    const entityId = this.#powerEntity;
    if (!entityId || !this.#watcher) return undefined;
    const isMissing = this.#context.hass?.connected && !this.#watcher.exists(entityId);
    this.#missingSince = isMissing ? (this.#missingSince ?? now) : undefined;
    if (now - (this.#missingSince ?? now) >= MISSING_SENSOR_WAIT) {
      return `Home Assistant has no entity ${entityId}; check grid.power_entity`;
    }
    const entity = this.#watcher.get(entityId);
    const isUnreadable = entity && kilowattsOf(entity) === undefined;
    return isUnreadable ? `${entityId} must give a number in W or kW` : undefined;
  }

  get #problemId(): string {
    return `grid_${this.#home.id}`;
  }
}
