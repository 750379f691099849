import type { Conditions, Mode, Site, Situation } from "../../core/battery/model.ts";
import { mean, sum } from "../../core/numbers.ts";
import { pricesOf } from "../../core/prices/aggregate.ts";
import { expectedLoad, LOAD_HISTORY_DAYS } from "../../core/solar/load.ts";
import { meanKwIn } from "../../core/solar/power.ts";
import { sunOn } from "../../core/solar/sun.ts";
import { calendarDay, dateAt } from "../../core/time/days.ts";
import { DAY, overlapping, overlaps, type Span, spanAt } from "../../core/time/span.ts";
import { type BatterySettings, siteOf } from "../../settings/battery.ts";
import { peakLimitKw } from "../costs/peaks.ts";
import type { Home } from "../home.ts";

/** A fixed tariff's prices never end, and a plan has to. */
const HORIZON = 2 * DAY;

/** Mean kW that a device is expected to add to the home's use. */
export type ExtraLoad = (span: Span) => number;

export interface SituationOverrides {
  readonly socPercent?: number;
  readonly mode?: Mode;
  readonly site?: Partial<Site>;
  /** A constant, in place of what was learnt. */
  readonly loadKw?: number;
  readonly keepUnderPeak?: boolean;
}

export interface SituationFacts extends SituationOverrides {
  readonly socPercent: number;
  readonly battery: BatterySettings;
  readonly recentSolarKw: readonly number[];
  readonly extraLoads: readonly ExtraLoad[];
}

function conditionsIn(home: Home, span: Span, facts: SituationFacts): Conditions[] {
  const history = { start: span.start - LOAD_HISTORY_DAYS * DAY, end: span.start };
  const readings = facts.loadKw === undefined ? home.meters.read("home", history) : [];
  const constantKw = facts.loadKw ?? facts.battery.load_kw;
  const load = expectedLoad(readings, span, home.prices.zone, constantKw);
  const solar = home.parts.solar.forecast(span);
  const sales = home.pricing.profile?.feeds.export ? home.slots("export", span) : [];
  return home.slots("import", span).map(({ start, end, price }) => {
    const slot = { start, end };
    const extraKw = sum(facts.extraLoads.map((extra) => extra(slot)));
    return {
      ...slot,
      buy: price,
      sell: mean(pricesOf(overlapping(sales, slot))) ?? 0,
      solarKw: meanKwIn(solar, slot) ?? 0,
      loadKw: (meanKwIn(load, slot) ?? constantKw) + extraKw,
    };
  });
}

/** From the slot that holds `time` to the first gap. */
function runFrom(conditions: readonly Conditions[], time: number): Conditions[] {
  if (!spanAt(conditions, time)) return [];
  const coming = conditions.filter(({ end }) => end > time);
  const last = coming.findIndex(({ end }, index) => coming[index + 1]?.start !== end);
  return coming.slice(0, last + 1);
}

/** Undefined without a price for `now`. */
export function situationOf(home: Home, now: number, facts: SituationFacts): Situation | undefined {
  const { battery, socPercent, mode, recentSolarKw } = facts;
  const { zone } = home.prices;
  const date = dateAt(now, zone);
  const day = calendarDay(date, zone);
  const conditions = conditionsIn(home, { start: day.start, end: now + HORIZON }, facts);
  const ahead = runFrom(conditions, now);
  if (ahead.length === 0) return undefined;
  const { place, leadBuffer, state: array } = home.parts.solar;
  const isUnderPeak = facts.keepUnderPeak ?? battery.keep_under_peak;
  return {
    now,
    zone,
    site: { ...siteOf(battery), ...(array && { solarKwp: array.solarKwp }), ...facts.site },
    socPercent,
    mode,
    ahead,
    today: conditions.filter((slot) => overlaps(slot, day)),
    sun: place && sunOn(date, place, zone),
    recentSolarKw,
    leadBuffer: home.settings.solar?.calibrate ? leadBuffer : undefined,
    peakLimitKw: isUnderPeak ? peakLimitKw(home, now) : undefined,
  };
}
