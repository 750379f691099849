import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { DAY, HOUR } from "../../../src/core/time/span.ts";
import { priceCsv } from "../../support/command.ts";
import { startsIn } from "../../support/http-server.ts";

export const MIDNIGHT = Date.parse("2026-06-10T00:00:00Z");
export const at = (hours) => MIDNIGHT + hours * HOUR;
export const DISHWASHER = {
  name: "Dishwasher",
  duration: "2h",
  from: "01:00",
  to: "22:00",
  power_kw: 1,
};
export const CAR = { name: "Car", max_kw: 7, departures: [{ at: "07:00", energy_kwh: 14 }] };

/** Prices up to the end of the day after MIDNIGHT, cheapest from 02:00 to 04:00. */
export function homeIn(folder, settings) {
  const slots = startsIn({ start: MIDNIGHT - DAY, end: MIDNIGHT + 2 * DAY }, HOUR).map((start) => ({
    start,
    price: [2, 3].includes(new Date(start).getUTCHours()) ? 0.2 : 0.3,
  }));
  const source = { type: "file", path: join(folder, "prices.csv"), currency: "EUR" };
  writeFileSync(source.path, priceCsv(slots));
  const sale = { name: "Export", type: "flat", direction: "export", price: "0.05 EUR/kWh" };
  const tariff = { includes_vat: true, charges: [sale] };
  return { name: "Home", zone: "UTC", source, tariff, ...settings };
}

export const roofWith = (forecasts) => ({
  latitude: 53,
  longitude: -6,
  planes: { kwp: 5 },
  forecasts,
});
