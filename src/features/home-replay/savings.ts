import { setImmediate as breathe } from "node:timers/promises";
import type { Conditions } from "../../core/battery/model.ts";
import { InputError } from "../../core/errors.ts";
import type { HomeReplayInput, HomeStrategy } from "../../core/home-replay/model.ts";
import { replayHomeInSlices } from "../../core/home-replay/replay.ts";
import { round, sum } from "../../core/numbers.ts";
import { energyIn } from "../../core/solar/power.ts";
import type { Series } from "../../core/tariffs/series.ts";
import { dateAt } from "../../core/time/days.ts";
import { isoDate } from "../../core/time/format.ts";
import { DAY, hoursOf, hullOf } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import type { Store } from "../../store/store.ts";
import { canReplay, type ReplayScope, storedHistory } from "../battery/stored-history.ts";
import { BookingHistory } from "../grid/booking-history.ts";
import { homeReplaySetup } from "./setup.ts";

/** How long the replay keeps the event loop before it gives way. */
const SLICE_MS = 10;

interface Question {
  /** The last days that have readings. */
  readonly days: number;
  readonly store: Store;
  readonly now: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (share: number) => void;
}

export interface HomeSavings extends ReplayScope {
  readonly strategies: Record<HomeStrategy, Awaited<ReturnType<typeof replayYielding>>>;
  /** The names of the plans and cars that were not replayed. */
  readonly leftOut: readonly string[];
  /** What was taken out of the readings as the devices' own. */
  readonly pastRunsKwh: number;
  /** The readings begin before this date, and the record of the devices' runs does not. */
  readonly runsUnknownBefore?: string;
}

export function lackOf(home: Home): "devices" | "readings" | undefined {
  const { plans, cars, battery } = home.settings;
  if (plans.length + cars.length === 0 && !battery) return "devices";
  return canReplay(home) ? undefined : "readings";
}

/**
 * A reading too low to hold a booked run shows that nothing ran. In the grid meter's readings, what
 * import cannot hold came from the sun.
 */
function withoutRuns(slot: Conditions, bookedKw: Series, { basis }: ReplayScope): Conditions {
  const kw = energyIn(bookedKw, slot).kwh / hoursOf(slot);
  if (kw <= slot.loadKw) return { ...slot, loadKw: slot.loadKw - kw };
  const isSunny = basis === "grid" && slot.solarKw > 0;
  return isSunny ? { ...slot, loadKw: 0, solarKw: slot.solarKw + kw - slot.loadKw } : slot;
}

/** The kW that the plans and the cars had booked, where the readings would hold them. */
function pastRunsOf({ id, settings }: Home, store: Store, { basis }: ReplayScope): Series[] {
  const booked = new BookingHistory(store, id);
  const isCarMetered = basis === "grid" || !settings.ev_charger?.upstream;
  return [
    ...(settings.plans.length > 0 ? [booked.read("plans")] : []),
    ...(settings.cars.length > 0 && isCarMetered ? [booked.read("car")] : []),
  ];
}

async function replayYielding(
  input: HomeReplayInput,
  strategy: HomeStrategy,
  { signal, onProgress }: Pick<Question, "signal" | "onProgress">,
) {
  const slices = replayHomeInSlices(input, strategy);
  let since = performance.now();
  for (;;) {
    const slice = slices.next();
    if (slice.done) {
      const { cost, peakKw, missed, deviceKwh } = slice.value;
      return {
        cost: round(cost, 2),
        peakKw: round(peakKw, 2),
        missed,
        deviceKwh: round(deviceKwh, 1),
      };
    }
    if (performance.now() - since < SLICE_MS) continue;
    onProgress?.(slice.value);
    await breathe(undefined, { signal });
    since = performance.now();
  }
}

/** What planning would have saved on the home's stored readings. */
export async function replayHomeSavings(home: Home, question: Question): Promise<HomeSavings> {
  const { days, store, now, signal } = question;
  if (lackOf(home) === "devices") throw new InputError("This home has no plan, car or battery");
  const { history: metered, scope, reading } = await storedHistory(home, days, signal);
  const pastRuns = pastRunsOf(home, store, scope);
  const history = pastRuns.reduce(
    (rest, booked) => rest.map((slot) => withoutRuns(slot, booked, scope)),
    metered,
  );
  const netKwh = (slots: readonly Conditions[]) =>
    sum(slots.map((slot) => (slot.loadKw - slot.solarKw) * hoursOf(slot)));
  const { input, leftOut } = homeReplaySetup(home, { history, reading }, "earlier_days");
  const unplanned = await replayYielding(input, "unplanned", { signal });
  const planned = await replayYielding(input, "planned", question);
  const recordedFrom = Math.max(...pastRuns.map((booked) => booked[0]?.start ?? now));
  const isUnknown = hullOf(history).start < recordedFrom - DAY;
  return {
    ...scope,
    strategies: { unplanned, planned },
    leftOut,
    pastRunsKwh: round(netKwh(metered) - netKwh(history), 1),
    ...(isUnknown && { runsUnknownBefore: isoDate(dateAt(recordedFrom, home.prices.zone)) }),
  };
}
