import { round } from "../../src/core/numbers.ts";
import { calendarDay, clockMinutesAt, dateAt } from "../../src/core/time/days.ts";
import { DAY, QUARTER } from "../../src/core/time/span.ts";
import { mockSupplier, startsIn } from "./http-server.ts";

const CET = "Europe/Berlin";

/** Per kWh: cheapest at 03:00 and dearest at 15:00. */
const usualSpotPrice = (start) =>
  round(0.1 - 0.06 * Math.cos(((clockMinutesAt(start, CET) - 180) / 1440) * 2 * Math.PI), 5);

/** What the day-ahead mocks share. `priceAt` gives a price per kWh, or null. */
export const MARKET_DEFAULTS = { priceAt: usualSpotPrice, publishMinutes: 13 * 60, step: QUARTER };

/** The published slots in `span`, priced per MWh. */
export function publishedIn(span, { now, publishMinutes, priceAt, step }) {
  const last = dateAt(now(), CET) + (clockMinutesAt(now(), CET) >= publishMinutes ? 1 : 0);
  const end = Math.min(span.end, calendarDay(last, CET).end);
  return startsIn({ start: span.start, end }, step).map((start) => {
    const price = priceAt(start);
    return { start, end: start + step, price: price === null ? null : round(price * 1000, 2) };
  });
}

export const dayOf = (isoDate) => calendarDay(Date.parse(isoDate) / DAY, CET);

/** Nord Pool's data portal. Prices are in whichever currency is asked for. */
export function mockNordpool(options) {
  const behaviour = { ...MARKET_DEFAULTS, area: "SE3", tomorrowState: "Final", ...options };
  return mockSupplier(
    behaviour,
    answer,
    ({ area }) => ({ type: "nordpool", area }),
    "https://dataportal-api.nordpoolgroup.com",
  );
}

function answer({ url }, behaviour) {
  const { date, market, deliveryArea, currency } = Object.fromEntries(url.searchParams);
  if (url.pathname !== "/api/DayAheadPrices") return { status: 404 };
  if (market !== "DayAhead" || !date || !deliveryArea || !currency) return { status: 400 };
  const day = dayOf(date);
  const slots = publishedIn(day, behaviour);
  if (slots.length === 0) return { status: 204 };
  const iso = (time) => new Date(time).toISOString().replace(".000", "");
  const state = day.start > behaviour.now() ? behaviour.tomorrowState : "Final";
  const multiAreaEntries = slots.map(({ start, end, price }) => ({
    deliveryStart: iso(start),
    deliveryEnd: iso(end),
    entryPerArea: { [deliveryArea]: price },
  }));
  const areaStates = [{ state, areas: [deliveryArea] }];
  return { body: { deliveryDateCET: date, market, currency, areaStates, multiAreaEntries } };
}
