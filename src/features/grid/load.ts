import { LOAD_HISTORY_DAYS, learntLoad } from "../../core/load/forecast.ts";
import { useFromFlows, withoutBooked } from "../../core/load/readings.ts";
import { type TimerDevice, timerRuns } from "../../core/load/timer-runs.ts";
import { lazy } from "../../core/memo.ts";
import { BOOKING_HORIZON } from "../../core/prices/horizon.ts";
import { meanKwIn, powerOf } from "../../core/solar/power.ts";
import type { Series } from "../../core/tariffs/series.ts";
import { DAY, quartersOver, type Span } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import type { SolarForecast } from "../solar/forecast.ts";
import type { BookingHistory } from "./booking-history.ts";
import { DEVICE_KINDS, type DeviceKind } from "./devices.ts";

interface LoadSources {
  readonly home: Home;
  readonly solar: Pick<SolarForecast, "measured">;
  readonly history: BookingHistory;
}

/** Mean kW in a slot. Undefined where the readings are too few to tell. */
type Forecast = (slot: Span) => number | undefined;

const CAR_MINUTES = { shortest: 60, longest: 10 * 60 };

/** A thermostat can end a run early, and a timer is often set with time to spare. */
function timersOf({ settings }: Home, kind: DeviceKind): TimerDevice[] {
  if (kind === "car") {
    return settings.cars.map(({ max_kw }) => ({ kw: max_kw, ...CAR_MINUTES, from: 0, to: 0 }));
  }
  return settings.plans
    .filter(({ direction }) => direction === "import")
    .map(({ power_kw, duration, to = 0, from = to }) => ({
      kw: power_kw,
      shortest: duration / 2,
      longest: duration * 1.5,
      from,
      to,
    }));
}

/** What the home is expected to draw from `midnight` on, learnt from the readings before it. */
export class ExpectedLoad {
  readonly #sources: LoadSources;
  readonly #past: Span;
  readonly #ahead: Span;
  readonly #use = lazy(() => this.#learnUse(this.#planned));
  readonly #baseUse = lazy(() => this.#learnUse(["car", "plans"]));
  readonly #baseImport = lazy(() => {
    const readings = this.#sources.home.meters.read("import", this.#past);
    return this.#learn(this.#without(DEVICE_KINDS, readings));
  });
  readonly #lowestImportKw = lazy(() =>
    Math.min(...quartersOver(this.#ahead).flatMap((quarter) => this.baseImportKw(quarter) ?? [])),
  );

  constructor(sources: LoadSources, midnight: number) {
    this.#sources = sources;
    this.#past = { start: midnight - LOAD_HISTORY_DAYS * DAY, end: midnight };
    this.#ahead = { start: midnight, end: midnight + BOOKING_HORIZON };
  }

  /** The home's use without its planned devices. It holds the usual runs of a watched charger. */
  unplannedUseKw(slot: Span): number | undefined {
    return this.#use()(slot);
  }

  /** What the readings in `span` say of the same, in kW. */
  measuredUnplannedKw(span: Span): Series {
    const metered = this.#meteredUse(this.#planned, span);
    if (metered.length > 0) return powerOf(metered);
    return this.#hidesBattery ? [] : powerOf(this.#useFromImport(this.#planned, span));
  }

  /** Without a watched charger too, so that all bookings can be added to it. */
  baseUseKw(slot: Span): number | undefined {
    return this.#baseUse()(slot);
  }

  /** Import without any booked device. It is net of what solar power and a battery usually give. */
  baseImportKw(slot: Span): number | undefined {
    return this.#baseImport()(slot) ?? this.baseUseKw(slot);
  }

  /** How far `baseImportKw` lies above its lowest, as it does while a timer runs a device. */
  recurringKw(slot: Span): number {
    return Math.max(0, (this.baseImportKw(slot) ?? 0) - this.#lowestImportKw());
  }

  #learn(readings: Series): Forecast {
    const learnt = learntLoad(readings, this.#ahead, this.#sources.home.prices.zone);
    return (slot) => meanKwIn(learnt, slot);
  }

  #without(kinds: readonly DeviceKind[], readings: Series): Series {
    const { history } = this.#sources;
    return kinds.reduce((rest, kind) => withoutBooked(rest, history.read(kind)), readings);
  }

  get #planned(): readonly DeviceKind[] {
    return this.#sources.home.settings.cars.length > 0 ? ["car", "plans"] : ["plans"];
  }

  /** An unmetered battery under control moves import to the cheap hours. */
  get #hidesBattery(): boolean {
    const { meters, settings } = this.#sources.home;
    const isControlled = settings.battery?.control === true;
    return isControlled && meters.read("battery_charge", this.#past).length === 0;
  }

  /** From the `home` readings, or else from import. An upstream car is never part of it. */
  #learnUse(leftOut: readonly DeviceKind[]): Forecast {
    const metered = this.#learnWithoutTimers(leftOut, this.#meteredUse(leftOut, this.#past));
    const derived = lazy((): Forecast => {
      const learnt = this.#learnWithoutTimers(leftOut, this.#useFromImport(leftOut, this.#past));
      if (!this.#hidesBattery) return learnt;
      const meanKw = learnt(this.#ahead);
      return () => meanKw;
    });
    return (slot) => metered(slot) ?? derived()(slot);
  }

  /** Before their first booking, the devices may have run on timers. */
  #learnWithoutTimers(leftOut: readonly DeviceKind[], readings: Series): Forecast {
    const { home, history } = this.#sources;
    const rest = leftOut.reduce((use, kind) => {
      const since = history.read(kind)[0]?.start ?? Infinity;
      const before = use.filter(({ end }) => end <= since);
      return withoutBooked(use, timerRuns(before, timersOf(home, kind), home.prices.zone));
    }, readings);
    return this.#learn(rest);
  }

  #meteredUse(leftOut: readonly DeviceKind[], span: Span): Series {
    const { meters, settings } = this.#sources.home;
    const kinds = leftOut.filter((kind) => kind !== "car" || !settings.ev_charger?.upstream);
    return this.#without(kinds, meters.read("home", span));
  }

  #useFromImport(leftOut: readonly DeviceKind[], span: Span): Series {
    const { home, solar } = this.#sources;
    const { meters, settings } = home;
    const exported = meters.read("export", span);
    const use = useFromFlows({
      imported: meters.read("import", span),
      exported,
      charged: meters.read("battery_charge", span),
      discharged: meters.read("battery", span),
      solarKw: solar.measured(span),
      hasPanels: settings.solar !== undefined || exported.some(({ value }) => value > 0),
    });
    const kinds = new Set(settings.ev_charger?.upstream ? [...leftOut, "car" as const] : leftOut);
    return this.#without([...kinds], use);
  }
}
