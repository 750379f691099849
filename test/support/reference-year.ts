import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { HOUR } from "../../src/core/time/span.ts";
import { readRecording } from "./recordings.ts";

const START = Date.parse("2023-01-01T00:00Z");
const FIRST_PRICE_ROW = 92 * 24;

export const REFERENCE_DEVICES = {
  plans: [
    { name: "Dishwasher", duration: "2h", from: "08:00", to: "22:00", power_kw: 0.6 },
    { name: "Hot water", duration: "2h", mode: "split", power_kw: 3, kind: "hot_water" },
  ],
  cars: [
    {
      name: "Car",
      max_kw: 7.4,
      min_kw: 1.4,
      arrives: "18:00",
      departures: [{ days: "weekdays", at: "07:00", energy_kwh: 10 }],
    },
  ],
};

function rowsOf(folder: string, name: string) {
  const [head, ...lines] = readRecording(folder, name).trim().split(/\r?\n/);
  return { head, rows: lines.map((line) => line.split(",")) };
}

const stampOf = (hour: number) => new Date(START + hour * HOUR).toISOString();

function germanPrices(hours: number[]) {
  const { rows } = rowsOf("prices", "de-60min.csv");
  return hours.map((hour) => {
    const price = (Number(rows[(FIRST_PRICE_ROW + hour) % rows.length][1]) / 1000) * 1.19 + 0.165;
    return `${stampOf(hour)},${price.toFixed(7)},${Math.min(0.08, price).toFixed(7)}`;
  });
}

function agilePrices() {
  const pounds = (pence: string) => (Number(pence) / 100).toFixed(6);
  const { rows } = rowsOf("prices", "agile-30min.csv");
  return rows.map(([start, buy, sell]) => `${start},${pounds(buy)},${pounds(sell)}`);
}

/**
 * Writes the Enphase home's readings, as hours of 2023 in UTC, with prices and the settings of two
 * homes: "solar", and "battery", which also has a battery. Gives the arguments of `replay` for each.
 */
export function writeReferenceYear(folder: string, { firstDay = 0, days = 364, agile = false }) {
  const hours = Array.from({ length: days * 24 }, (_, hour) => firstDay * 24 + hour);
  const { head, rows } = rowsOf("meters", "enphase-year-solar.csv");
  const readings = hours.map((hour) => {
    const stamp = stampOf(hour).replace(/(\d+)-(\d+)-(\d+)T(\d+:\d+).*/, "$2/$3/$1 $4");
    return [stamp, ...rows[hour].slice(1)].join();
  });
  const write = (name: string, lines: string[]) => {
    writeFileSync(join(folder, name), `${lines.join("\n")}\n`);
    return join(folder, name);
  };
  const prices = agile ? agilePrices() : germanPrices(hours);
  const source = {
    type: "file",
    path: write("prices.csv", ["start,price,export_price", ...prices]),
    ...(agile ? { currency: "GBP", day_start: "23:00" } : { currency: "EUR" }),
  };
  const home = { zone: "UTC", source, ...REFERENCE_DEVICES };
  const homes = [
    { name: "solar", ...home },
    { name: "battery", ...home, battery: { inverter_kw: 20 } },
  ];
  const meter = write("meter.csv", [head, ...readings]);
  const settings = write("settings.yaml", [stringify({ homes }, { aliasDuplicateObjects: false })]);
  return (name: "solar" | "battery") => ["replay", meter, "--settings", settings, "--home", name];
}
