import { analyse } from "../../src/core/analysis.ts";
import { advancePlans } from "../../src/core/planning/plan-group.ts";
import { priceDisplay } from "../../src/core/prices/display.ts";
import { calendarDay, dateAt, priceDayOn } from "../../src/core/time/days.ts";
import { covers, HOUR } from "../../src/core/time/span.ts";
import { entitiesOf } from "../../src/entities/home-entities.ts";
import { once } from "../../src/entities/moment.ts";
import { optionsSchema } from "../../src/settings/options.ts";
import { plansSchema } from "../../src/settings/plans.ts";

/** As in the service, a plan stays the same object until its settings change. */
const parsedPlans = once((plans) => plansSchema.parse(plans));

const instant = (time) => (typeof time === "string" ? Date.parse(time) : time);

/** A profile with nothing optional in it. */
export const PLAIN_PROFILE = { title: "Test prices", feeds: { import: { pollMinutes: 15 } } };

export const TIBBER_FACTS = {
  grid_company: "Example Grid",
  estimated_annual_consumption: 4200,
  grid_area_code: "AREA1",
  price_area_code: "DE-LU",
  consumption_ean: "000000000000000001",
  production_ean: null,
  energy_tax_type: "normal",
  vat_type: "normal",
  home_type: "ROWHOUSE",
  home_size: 120,
  main_fuse_size: 25,
  number_of_residents: 3,
  primary_heating_source: "AIR2WATER_HEATPUMP",
  subscription_status: "running",
  has_ventilation_system: false,
  realtime_consumption_enabled: true,
};

/** A home's snapshot at `now`. Any field of a snapshot may be given to replace its default. */
export function snapshotOf({
  slots = [],
  exportSlots = undefined,
  now: time,
  zone = "Europe/Berlin",
  currency = "EUR",
  priceDay = { zone, startMinutes: 0 },
  options: chosen = {},
  status = {},
  plans = [],
  ...fields
}) {
  const now = instant(time);
  const options = optionsSchema.parse(chosen);
  const date = dateAt(now, zone);
  const tomorrow = priceDayOn(date + 1, priceDay);
  const published = slots.filter((slot) => !slot.estimate);
  const analysed = (series) => analyse({ slots: series, zone, priceDay, options, now });
  const prices = { zone, import: analysed(slots), export: exportSlots && analysed(exportSlots) };
  return {
    id: "home",
    name: "Home",
    language: "en",
    display: priceDisplay(currency, options.currency_display_mode),
    options,
    profile: PLAIN_PROFILE,
    priceDay,
    days: {
      yesterday: calendarDay(date - 1, zone),
      today: calendarDay(date, zone),
      tomorrow: calendarDay(date + 1, zone),
    },
    tomorrow: {
      ...tomorrow,
      complete: covers(published, tomorrow),
      dueAt: tomorrow.start - 11 * HOUR,
    },
    ...prices,
    plans: advancePlans(
      parsedPlans(plans).map((plan) => ({ plan })),
      { quartersOf: ({ direction }) => prices[direction]?.quarters ?? [], zone: prices.zone, now },
    ),
    cars: [],
    standingCharges: [],
    forecast: { reason: "short_history", weather: "off" },
    status: { fetching: false, updatesToday: 0, ...status },
    ...fields,
  };
}

/** The entities of `snapshotOf(home)` by key. */
export function statesOf(home) {
  const entities = entitiesOf(snapshotOf(home), instant(home.now));
  return Object.fromEntries(entities.map((entity) => [entity.description.key, entity]));
}

/** Back-to-back quarters for functions that read only times and prices. */
export function bareQuarters(prices, start = 0) {
  return prices.map((price, index) => {
    const slot = { start: start + index * 900_000, end: start + (index + 1) * 900_000, price };
    return { ...slot, slot };
  });
}
