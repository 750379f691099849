import { mean } from "../../src/core/numbers.ts";
import { dateAt, timeOn } from "../../src/core/time/days.ts";
import { DAY, HOUR } from "../../src/core/time/span.ts";
import { readRecording } from "./recordings.ts";

const MARKET_ZONE = "Europe/Berlin";
/** A forecast is made at 16:00, when tomorrow's prices are out. */
export const ISSUE_HOURS_BEFORE_CUT = 32;

export const FORECAST_SETS = {
  GB: { file: "gb.csv", timeZone: "Europe/London", firstScored: "2023-01-01", unit: "p/kWh" },
  DE: { file: "de.csv", timeZone: "Europe/Berlin", firstScored: "2024-05-01", unit: "EUR/MWh" },
};

/** How much of the truth a simulated weather forecast holds, by days of lead. */
const CORRELATIONS = {
  wind: [1, 0.94, 0.87, 0.77, 0.6, 0.47, 0.37, 0.27, 0.2, 0.15],
  sun: [1, 0.85, 0.78, 0.68, 0.58, 0.46, 0.34, 0.24, 0.16, 0.1],
  temp: [1, 0.96, 0.92, 0.88, 0.82, 0.72, 0.6, 0.5, 0.4, 0.3],
};

const meanOfKnown = (values) => mean(values.filter(Number.isFinite)) ?? Number.NaN;

/** Hourly prices and weather columns, in which NaN is unknown. Rows count hours from `start`. */
export function readForecastSet(name) {
  const about = FORECAST_SETS[name];
  const [header, ...lines] = readRecording("forecast", about.file)
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const start = Date.parse(lines[0][0].replace("Z", ":00Z"));
  const [prices, ...weather] = header.slice(1).map((title, index) => ({
    quantity: title.replace(/_.*/, "").replace("ws", "wind"),
    isSpeed: title.startsWith("ws_"),
    values: lines.map((line) => Number.parseFloat(line[index + 1])),
  }));
  return { ...about, start, prices: prices.values, weather };
}

export const timeOfRow = (set, row) => set.start + row * HOUR;

/** The rows of the market's midnights that have four weeks before them and one after. */
export function cutsOf(set) {
  const cuts = [];
  for (let date = dateAt(set.start, MARKET_ZONE); ; date++) {
    const row = (timeOn(date, 0, MARKET_ZONE) - set.start) / HOUR;
    if (row + 168 > set.prices.length) return cuts;
    const isScored = timeOfRow(set, row) >= Date.parse(set.firstScored);
    if (row >= 28 * 24) cuts.push({ row, isScored });
  }
}

/** What was known on the afternoon before `cut`. `weather` is "simulated", "true" or "none". */
export function inputAt(set, cut, weather) {
  const first = Math.max(0, cut - 2880);
  const slots = set.prices
    .slice(first, cut)
    .map((price, index) => {
      const start = timeOfRow(set, first + index);
      return { start, end: start + HOUR, price };
    })
    .filter(({ price }) => Number.isFinite(price));
  const now = timeOfRow(set, cut - ISSUE_HOURS_BEFORE_CUT);
  const input = { slots, timeZone: set.timeZone, now };
  if (weather === "none") return input;

  const hours = trueHours(set).slice(first, cut + 168);
  if (weather === "simulated") {
    const issue = cut - ISSUE_HOURS_BEFORE_CUT;
    const columns = set.weather.map((column) => simulated(set, column, cut));
    for (let row = issue; row < cut + 168; row++) {
      hours[row - first] = hourOf(set, row, (index) => columns[index][row - issue]);
    }
  }
  return { ...input, weather: { hours, fetchedAt: now } };
}

function trueHours(set) {
  set.trueHours ??= set.prices.map((_, row) =>
    hourOf(set, row, (index) => set.weather[index].values[row]),
  );
  return set.trueHours;
}

function hourOf(set, row, columnAt) {
  const of = (wanted) => {
    const values = set.weather.flatMap(({ quantity, isSpeed }, index) => {
      if (quantity !== wanted) return [];
      return isSpeed ? windPower(columnAt(index)) : columnAt(index);
    });
    return values.length === 0 ? 0 : meanOfKnown(values);
  };
  return { start: timeOfRow(set, row), wind: of("wind"), sun: of("sun"), temp: of("temp") };
}

function windPower(speed) {
  const x = Math.min(1, Math.max(0, (speed - 2) / 12));
  return x * x * (3 - 2 * x);
}

/** A column from the issue on: the truth, mixed more and more with the weather of earlier days. */
function simulated(set, { quantity, values }, cut) {
  const issue = cut - ISSUE_HOURS_BEFORE_CUT;
  const usualByHour = Array.from({ length: 24 }, (_, hour) =>
    meanOfKnown(Array.from({ length: 26 }, (_, day) => values[issue + hour - 24 * (day + 1)])),
  );
  const daysBack = 10 + ((7 * Math.floor(timeOfRow(set, cut) / DAY)) % 16);
  return Array.from({ length: ISSUE_HOURS_BEFORE_CUT + 168 }, (_, lead) => {
    const [before, after] = CORRELATIONS[quantity].slice(Math.floor(lead / 24));
    const rho = before + (after - before) * ((lead % 24) / 24);
    const usual = usualByHour[lead % 24];
    const other = values[issue + lead - 24 * daysBack];
    const noise = Number.isFinite(other) ? other - usual : 0;
    const value = usual + rho * (values[issue + lead] - usual) + Math.sqrt(1 - rho ** 2) * noise;
    return quantity === "temp" ? value : Math.max(0, value);
  });
}
