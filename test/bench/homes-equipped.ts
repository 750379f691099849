import { DAY, floorTo, HOUR, QUARTER } from "../../src/core/time/span.ts";
import { openStore } from "../../src/store/store.ts";
import { startsIn } from "../support/http-server.ts";
import { mockForecastSolar } from "../support/solar.ts";
import { mockTibber } from "../support/tibber.ts";
import { installAddon, shiftedClock, valuesOf } from "./addon.ts";

/** Tomorrow's prices are in, and the month is nearly over. */
const AFTERNOON = Date.parse("2026-06-28T14:02:00+02:00");
/** They are sent on to Home Assistant slowly: a year of them would keep the add-on busy for minutes. */
const READING_DAYS = 90;
const KWH_PER_QUARTER = { import: 0.12, export: 0.05, solar: 0.1 };

const FEATURES = {
  tariff: {
    name: "Spot and grid",
    includes_vat: true,
    charges: [
      { name: "Spot", type: "dynamic" },
      {
        name: "Grid fee",
        type: "time_of_use",
        rates: [{ price: "0.09 EUR/kWh", hours: "06:00-22:00" }, { price: "0.04 EUR/kWh" }],
      },
      { name: "Standing charge", type: "standing", price: "0.5 EUR/day" },
      { name: "Export", type: "flat", direction: "export", price: "0.08 EUR/kWh" },
    ],
  },
  plans: [
    { name: "Dishwasher", duration: "2h", from: "20:00", to: "07:00" },
    { name: "Hot water", duration: "3h", mode: "split", shortest_run: "30min" },
    { name: "Washer", duration: "90min", from: "08:00", to: "22:00", power_kw: 1.2 },
  ],
  cars: [{ name: "Car", max_kw: 7.4, min_kw: 1.4, departures: [{ at: "07:00", energy_kwh: 10 }] }],
  battery: { sensors: { soc: "sensor.soc", load_power: "sensor.load" } },
};

function sensorsAt(now) {
  const sensor = (entity_id, state, unit_of_measurement) => ({
    entity_id,
    state,
    attributes: { unit_of_measurement },
    last_updated: new Date(now).toISOString(),
  });
  return [sensor("sensor.soc", "50", "%"), sensor("sensor.load", "400", "W")];
}

function storeReadings(folder, now) {
  const store = openStore(folder);
  const end = floorTo(now, HOUR);
  const starts = startsIn({ start: end - READING_DAYS * DAY, end }, QUARTER);
  for (const [channel, value] of Object.entries(KWH_PER_QUARTER)) {
    const readings = starts.map((start) => ({ start, end: start + QUARTER, value }));
    store.readings.save("home", channel, readings, "billing");
  }
  store.close();
}

/** A Tibber home, not yet started. `untilShown` waits for a value from each of its features. */
export async function installHome({ everything, standAlone = false, time = AFTERNOON }) {
  const clock = shiftedClock(time);
  const [tibber, forecast] = await Promise.all([mockTibber(clock), mockForecastSolar(clock)]);
  const solar = { latitude: 52, longitude: 13, planes: { kwp: 8 }, forecasts: forecast.settings };
  const home = { name: "Home", source: tibber.settings, ...(everything && { ...FEATURES, solar }) };
  const core = {
    states: sensorsAt(clock.now()),
    commands: { "recorder/import_statistics": () => null },
  };
  const addon = await installAddon([home], { core, standAlone });
  if (everything) storeReadings(addon.folder, clock.now());
  const features = [
    "cost_today",
    "battery_mode",
    "solar_forecast_today",
    "plan_dishwasher",
    "planned_cost",
  ];
  const keys = ["current_electricity_price", ...(everything ? features : [])];
  const showsAll = () => keys.every((key) => valuesOf(addon.messages, key).length > 0);
  return {
    ...addon,
    clock,
    start: () => addon.start(clock),
    showsAll,
    untilShown: () => addon.until(`value for each of ${keys.join(", ")}`, showsAll),
    close: () => addon.close().then(() => Promise.all([tibber.close(), forecast.close()])),
  };
}
