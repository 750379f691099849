import { filledInOf } from "../../core/battery/filled-in.ts";
import type { Conditions, Mode, Site, Situation } from "../../core/battery/model.ts";
import { PRICE_HORIZON } from "../../core/prices/horizon.ts";
import { sunOn } from "../../core/solar/sun.ts";
import { calendarDay, dateAt } from "../../core/time/days.ts";
import { overlaps, type Span, spanAt } from "../../core/time/span.ts";
import { type BatterySettings, siteOf } from "../../settings/battery.ts";
import { expectationsIn, type LoadFacts, type Sources } from "../grid/conditions.ts";
import { meanBookedKw, mostBookedKw } from "../grid/devices.ts";
import { withGridSettings } from "../grid/limits.ts";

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
}

type BatteryLoad = LoadFacts & { readonly keepUnderPeak: boolean };

/**
 * The import that the other devices leave to the battery and a slot's `loadKw`. Undefined for a
 * battery that keeps only to its own limit.
 */
function limitIn({ home, grid }: Sources, now: number, facts: BatteryLoad) {
  if (!facts.keepUnderPeak && home.settings.grid?.import_limit_kw === undefined) return undefined;
  const expected = grid.expectedLoad(now);
  const bookings = [...grid.bookings("car", now), ...grid.bookings("plans", now)];
  return (slot: Span, loadKw: number): number => {
    const { connectionKw, peak } = grid.limitsIn(slot);
    // `loadKw` is a mean, and a limit must hold while the devices draw most.
    const baseKw = facts.loadKw ?? expected.baseUseKw(slot) ?? facts.fallbackKw;
    const extraKw = Math.max(0, baseKw + mostBookedKw(bookings, slot) - loadKw);
    // Shaving the home's own use gains nothing in a period that has no peak yet.
    const underPeakKw = Math.max(peak.kw - extraKw, peak.isProvisional ? loadKw : 0);
    const underConnectionKw = Math.max(0, connectionKw - extraKw);
    return Math.min(underConnectionKw, facts.keepUnderPeak ? underPeakKw : Infinity);
  };
}

/** For each import price in `span`, on the base load and what the devices have booked. */
function conditionsIn(sources: Sources, span: Span, now: number, load: BatteryLoad): Conditions[] {
  const { home, grid } = sources;
  const expectedIn = expectationsIn(sources, span, now, load);
  const limitAt = limitIn(sources, now, load);
  // A charger that is only watched has its usual runs in the learnt load, unless it is upstream.
  const cars = grid.bookings("car", now).filter((car) => car.upstream || !car.isWatched);
  const bookings = [...cars, ...grid.bookings("plans", now)];
  return home.slots("import", span).map((slot) => {
    const expected = expectedIn(slot);
    const rest = slot.end > now ? { start: Math.max(slot.start, now), end: slot.end } : slot;
    const loadKw = expected.loadKw + meanBookedKw(bookings, rest);
    return {
      ...expected,
      buy: slot.price,
      loadKw,
      ...(limitAt && { peakLimitKw: limitAt(slot, loadKw) }),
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
export function situationOf(
  sources: Sources,
  now: number,
  facts: SituationFacts,
): Situation | undefined {
  const { home, solar } = sources;
  const { socPercent, mode, recentSolarKw } = facts;
  const battery = withGridSettings(facts.battery, home.settings.grid);
  const { zone } = home.prices;
  const date = dateAt(now, zone);
  const day = calendarDay(date, zone);
  const keepUnderPeak = facts.keepUnderPeak ?? battery.keep_under_peak;
  const load = { loadKw: facts.loadKw, fallbackKw: battery.load_kw, keepUnderPeak };
  const conditions = conditionsIn(
    sources,
    { start: day.start, end: now + PRICE_HORIZON },
    now,
    load,
  );
  const ahead = runFrom(conditions, now);
  if (ahead.length === 0) return undefined;
  const { place } = home;
  const array = solar.state();
  const site = { ...siteOf(battery), ...(array && { solarKwp: array.solarKwp }), ...facts.site };
  const canSell = !filledInOf(ahead).includes("export_price_unknown");
  return {
    now,
    zone,
    site: { ...site, modes: site.modes.filter((one) => canSell || one !== "export") },
    socPercent,
    mode,
    ahead,
    today: conditions.filter((slot) => overlaps(slot, day)),
    sun: place && sunOn(date, place, zone),
    recentSolarKw,
    leadBuffer: home.settings.solar?.calibrate ? solar.leadBuffer : undefined,
    peakLimitKw: ahead[0]?.peakLimitKw,
  };
}
