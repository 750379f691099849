import { forecastPrices } from "../../src/core/forecast/forecast-prices.ts";
import { keepForecast } from "../../src/core/forecast/kept.ts";
import { mean, sum } from "../../src/core/numbers.ts";
import { dateAt, timeOn } from "../../src/core/time/days.ts";
import { HOUR } from "../../src/core/time/span.ts";
import { cutsOf, ISSUE_HOURS_BEFORE_CUT, inputAt, timeOfRow } from "./forecast-sets.ts";

const NEED_KWH = 30;
const POWER_KW = 7;
const NIGHTS = 5;

/** A prototype's errors and shares. Ours must be within 1 % and one point of them. */
export const FORECAST_TARGETS = {
  GB: {
    byDay: [2.86, 3.12, 3.2, 3.39, 3.43, 3.55, 3.63],
    simulated: { error: 3.2, share: 80 },
    none: { error: 3.29, share: 61 },
  },
  DE: {
    byDay: [16.8, 20, 22.2, 23.6, 25, 25.7, 26.4],
    simulated: { error: 21.5, share: 84 },
    none: { error: 25.3, share: 64 },
  },
};

const range = (length, from = 0) => Array.from({ length }, (_, index) => from + index);
const meanOfKnown = (values) => mean(values.filter(Number.isFinite)) ?? Number.NaN;

/** Each is given the prices before the cut, and an hour after it. */
export const NAIVE_FORECASTS = {
  "four-week profile": (past, ahead) =>
    meanOfKnown(range(4, 1).map((weeks) => past.at(ahead - 168 * weeks))),
  "same hour last week": (past, ahead) => past.at(ahead - 168),
  "last published day": (past, ahead) => past.at((ahead % 24) - 24),
};

export function naiveForecasts(set, rule) {
  return cutsOf(set).map((cut) => {
    const past = set.prices.slice(0, cut.row);
    return { ...cut, slots: range(168).map((ahead) => ({ price: rule(past, ahead) })) };
  });
}

/** One forecast a day, each kept for the band of later ones as a home keeps them. */
export function modelForecasts(set, weather) {
  let kept = [];
  return cutsOf(set).map((cut) => {
    const input = { ...inputAt(set, cut.row, weather), kept };
    const { result: forecast, ms } = timed(() => forecastPrices(input));
    if (forecast.reason) throw new Error(`No forecast at row ${cut.row}: ${forecast.reason}`);
    kept = keepForecast(kept, forecast.record);
    return { ...cut, slots: forecast.slots, ms };
  });
}

/** The clock also counts other programs, and processor time other threads, so the less is taken. */
function timed(work) {
  const [usage, began] = [process.cpuUsage(), performance.now()];
  const result = work();
  const { user, system } = process.cpuUsage(usage);
  return { result, ms: Math.min(performance.now() - began, (user + system) / 1000) };
}

export function judgeForecasts(set, forecasts) {
  const scored = forecasts.filter(({ isScored }) => isScored);
  const byDay = (measure) =>
    range(7).map((day) =>
      meanOfKnown(
        scored.flatMap(({ row, slots }) =>
          range(24, 24 * day).map((ahead) => {
            const actual = set.prices[row + ahead];
            return Number.isFinite(actual) ? measure(slots[ahead], actual) : null;
          }),
        ),
      ),
    );
  const errors = byDay(({ price }, actual) => Math.abs(price - actual));
  return {
    forecasts: scored.length,
    errors,
    error: mean(errors.slice(0, 5)),
    coverage: byDay(({ low, high }, actual) => (low <= actual && actual <= high ? 100 : 0)),
    ...judgeCharging(set, scored),
  };
}

/** The mean prices of a charge that begins on each evening, and may wait for five nights. */
function judgeCharging(set, forecasts) {
  const actual = (row) => set.prices[row];
  const paid = (hours) => sum(hours.map(({ row, kwh }) => kwh * actual(row))) / NEED_KWH;
  const charges = range(forecasts.length - NIGHTS + 1)
    .map((first) => {
      const evenings = forecasts.slice(first, first + NIGHTS);
      const nights = evenings.map(({ row }) => nightAfter(set, row - ISSUE_HOURS_BEFORE_CUT));
      const rows = nights.flat();
      if (!rows.every((row) => Number.isFinite(actual(row)))) return undefined;
      const published = rows.filter((row) => row < evenings[0].row);
      return {
        published: paid(cheapest(published, actual, NEED_KWH)),
        perfect: paid(cheapest(rows, actual, NEED_KWH)),
        waiting: paid(chargeByForecast(evenings, nights, actual)),
      };
    })
    .filter(Boolean);
  const [published, perfect, waiting] = ["published", "perfect", "waiting"].map((key) =>
    mean(charges.map((charge) => charge[key])),
  );
  return {
    paid: { published, perfect, waiting },
    share: (100 * (published - waiting)) / (published - perfect),
    dearerPercent: mean(charges.map((c) => (c.waiting > c.published + 1e-9 ? 100 : 0))),
  };
}

/** Each evening picks the cheapest hours that remain, and carries out only that night's. */
function chargeByForecast(evenings, nights, actual) {
  const charged = [];
  for (const [index, { row: cut, slots }] of evenings.entries()) {
    const expected = (row) => (row < cut ? actual(row) : slots[row - cut].price);
    const left = NEED_KWH - sum(charged.map(({ kwh }) => kwh));
    const picked = cheapest(nights.slice(index).flat(), expected, left);
    charged.push(...picked.filter(({ row }) => nights[index].includes(row)));
  }
  return charged;
}

/** The rows from 22:00 to 07:00. */
function nightAfter(set, row) {
  const date = dateAt(timeOfRow(set, row), set.timeZone);
  const rowAt = (day, hour) => (timeOn(day, hour * 60, set.timeZone) - set.start) / HOUR;
  return range(rowAt(date + 1, 7) - rowAt(date, 22), rowAt(date, 22));
}

function cheapest(rows, priceOf, kwh) {
  return rows
    .filter((row) => Number.isFinite(priceOf(row)))
    .sort((a, b) => priceOf(a) - priceOf(b))
    .slice(0, Math.ceil(kwh / POWER_KW))
    .map((row, index) => ({ row, kwh: Math.min(POWER_KW, kwh - index * POWER_KW) }));
}
