import { type Analysis, analyse } from "../core/analysis.ts";
import { priceDisplay } from "../core/prices/display.ts";
import type { Direction } from "../core/prices/slot.ts";
import { calendarDay, dateAt, priceDateAt, priceDayOn } from "../core/time/days.ts";
import { covers } from "../core/time/span.ts";
import type { Language } from "../system/translate.ts";
import type { Home } from "./home.ts";
import { analysisWindow, dueAt, isPublished, priceDayOf } from "./schedule.ts";

function analysisOf(home: Home, direction: Direction, now: number): Analysis {
  const { settings, prices, pricing } = home;
  const { zone } = pricing.context;
  const priceDay = priceDayOf(pricing.profile?.feeds[direction], zone);
  const grounds = {
    slots: pricing.priced(direction, prices.known(now)),
    options: settings.options,
  };
  const announcements = home.announcements(direction);
  const announced = announcements.standing(grounds);
  const analysis = analyse({ ...grounds, zone, priceDay, now, announced });
  const date = priceDateAt(now, priceDay);
  const [current, next] = [priceDayOn(date, priceDay), priceDayOn(date + 1, priceDay)];
  if (!covers(grounds.slots, { start: analysisWindow(now, zone).start, end: current.end })) {
    announcements.keep(analysis, grounds, [current, next]);
  }
  return analysis;
}

/** The part of a snapshot that changes only with prices, settings and the day. */
export function analyseHome(home: Home, language: Language, now: number) {
  const { settings, prices, pricing } = home;
  const { id, name, options } = settings;
  const {
    profile,
    context: { zone, currency },
  } = pricing;
  const known = prices.known(now);
  const today = dateAt(now, zone);
  const priceDay = priceDayOf(profile?.feeds.import, zone);
  const tomorrow = priceDayOn(today + 1, priceDay);
  const imports = analysisOf(home, "import", now);
  return {
    id,
    name,
    zone,
    language,
    display: priceDisplay(currency, options.currency_display_mode),
    options,
    profile,
    priceDay,
    days: {
      yesterday: calendarDay(today - 1, zone),
      today: calendarDay(today, zone),
      tomorrow: calendarDay(today + 1, zone),
    },
    tomorrow: {
      ...tomorrow,
      complete: isPublished(known.import, tomorrow) && covers(imports.slots, tomorrow),
      dueAt: dueAt(today + 1, profile?.feeds.import, zone),
    },
    import: imports,
    export: profile?.feeds.export && analysisOf(home, "export", now),
    chartExport: settings.chart_export,
    standingCharges: pricing.standingCharges(
      [-1, 0, 1].map((day) => calendarDay(today + day, zone)),
    ),
  };
}
