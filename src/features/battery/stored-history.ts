import { setImmediate as breathe } from "node:timers/promises";
import type { Conditions } from "../../core/battery/model.ts";
import { historyOf } from "../../core/battery/replay.ts";
import { InputError } from "../../core/errors.ts";
import type { Channel } from "../../core/meters/reading.ts";
import { calendarDay, dateAt } from "../../core/time/days.ts";
import { isoDate } from "../../core/time/format.ts";
import { coverage, DAY, intersect, type Span } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import { batchesOf } from "../costs/bill.ts";

const SLICE_MS = 7 * DAY;

/** With `grid`, export stands for the solar power and import for the home's use. */
const BASES = {
  home: { use: "home", solar: "solar" },
  grid: { use: "import", solar: "export" },
} as const satisfies Record<string, Record<string, Channel>>;
type Basis = keyof typeof BASES;

/** What a replay of stored readings rests on. */
export interface ReplayScope {
  readonly basis: Basis;
  readonly from: string;
  /** Included. */
  readonly to: string;
  /** Of that time, what had readings and prices. The rest is left out for every strategy. */
  readonly days: number;
  readonly coveragePercent: number;
  readonly hasExportPrices: boolean;
  readonly currency: string;
}

function spanFor({ meters, settings, prices: { zone } }: Home, basis: Basis, days: number) {
  const use = meters.extent(BASES[basis].use);
  const solar = meters.extent(BASES[basis].solar);
  const hasPanels = basis === "home" && (settings.solar ?? meters.extent("export")) !== undefined;
  const lacksItsSolar = !solar && hasPanels;
  if (!use || lacksItsSolar) return undefined;
  const both = intersect(use, solar ?? use);
  if (both.start >= both.end) return undefined;
  const first = calendarDay(dateAt(both.end - 1, zone) - days + 1, zone);
  return { basis, span: { start: Math.max(both.start, first.start), end: both.end } };
}

/** The home's own readings, unless the grid meter's reach more than twice as far back. */
function readingsFor(home: Home, days: number) {
  const [own, grid] = [spanFor(home, "home", days), spanFor(home, "grid", days)];
  const length = (found: typeof own) => (found ? found.span.end - found.span.start : 0);
  return 2 * length(own) >= length(grid) ? own : grid;
}

const isPaid = (home: Home) => home.pricing.profile?.feeds.export !== undefined;

function historyIn(home: Home, basis: Basis, slice: Span): Conditions[] {
  const { meters } = home;
  const channels = BASES[basis];
  const use = meters.read(channels.use, slice);
  return historyOf({
    buy: home.paidSlots("import", slice).map((slot) => ({ ...slot, ...intersect(slot, slice) })),
    sell: isPaid(home) ? home.paidSlots("export", slice) : undefined,
    home: use,
    solar: meters.extent(channels.solar)
      ? meters.read(channels.solar, slice)
      : use.map((reading) => ({ ...reading, value: 0 })),
  });
}

async function gather(home: Home, basis: Basis, span: Span, signal?: AbortSignal) {
  for (const batch of batchesOf(span)) {
    signal?.throwIfAborted();
    await home.fillHistory("import", batch);
    if (isPaid(home)) await home.fillHistory("export", batch);
  }
  const history: Conditions[] = [];
  for (let start = span.start; start < span.end; start += SLICE_MS) {
    await breathe(undefined, { signal });
    history.push(...historyIn(home, basis, intersect({ start, end: start + SLICE_MS }, span)));
  }
  return history;
}

export function canReplay(home: Home): boolean {
  return readingsFor(home, 1) !== undefined;
}

/** The last `days` that have readings, with their prices. It yields to the event loop as it reads. */
export async function storedHistory(home: Home, days: number, signal?: AbortSignal) {
  const found = readingsFor(home, days);
  if (!found) throw new InputError("This home has no meter readings to replay");
  if (!home.prices.profile) await home.prices.running;
  const { basis, span } = found;
  const { zone, currency } = home.pricing.context;
  const [from, to] = [isoDate(dateAt(span.start, zone)), isoDate(dateAt(span.end - 1, zone))];
  const history = await gather(home, basis, span, signal);
  if (history.length === 0) {
    throw new InputError(`No time from ${from} to ${to} has both prices and hourly readings`);
  }
  const covered = coverage(history, span);
  const scope: ReplayScope = {
    basis,
    from,
    to,
    days: covered / DAY,
    coveragePercent: (covered / (span.end - span.start)) * 100,
    hasExportPrices: isPaid(home),
    currency,
  };
  const [reading = span] = home.meters.read(BASES[basis].use, { ...span, end: span.start + DAY });
  return { history, scope, reading };
}
