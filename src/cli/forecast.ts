import type { Command } from "commander";
import { WEATHER_CREDIT } from "../actions/forecast.ts";
import { InputError } from "../core/errors.ts";
import type { ForecastSlot, NoForecastReason, WeatherStatus } from "../core/forecast/forecast.ts";
import { remember } from "../core/memo.ts";
import { round, sum } from "../core/numbers.ts";
import { type PriceDisplay, showPrice } from "../core/prices/display.ts";
import { SEARCH_HORIZON } from "../core/prices/horizon.ts";
import { dateAt } from "../core/time/days.ts";
import { isoDate, isoTime } from "../core/time/format.ts";
import { durationOf, HOUR, hullOf, lengthOf } from "../core/time/span.ts";
import { type HomeFlags, homeCommand, withHome } from "./home.ts";
import { print, printJson, printNote, table } from "./output.ts";

const DECIMALS = 6;
const EDGES = ["price", "low", "high"] as const;

const REASONS: Readonly<Record<NoForecastReason, string>> = {
  not_dynamic: "this home's prices are fixed or follow the time of day",
  short_history: "it needs at least 14 days of prices",
  stale_prices: "the last published price is over two days old",
  not_finite: "the prices and the tariff give no usable result",
};

const WITHOUT_WEATHER: Readonly<Partial<Record<WeatherStatus, string>>> = {
  waiting: "that needs about 30 days of prices",
  unavailable: "it could not be fetched",
  no_zone: "the source does not tell the bidding zone; set forecast.zone",
};

function dayTable(slots: readonly ForecastSlot[], zone: string, display: PriceDisplay): string {
  const days = new Map<number, ForecastSlot[]>();
  for (const slot of slots) remember(days, dateAt(slot.start, zone), () => []).push(slot);
  const rows = [...days].map(([date, own]) => {
    const meanOf = (edge: (typeof EDGES)[number]) =>
      sum(own.map((slot) => slot[edge] * lengthOf(slot))) / durationOf(own);
    const shown = EDGES.map((edge) => showPrice(meanOf(edge), display));
    return [isoDate(date), durationOf(own) / HOUR, ...shown];
  });
  return table([["Forecast for", "hours", `mean ${display.unit}`, "low", "high"], ...rows]);
}

function run(flags: HomeFlags): Promise<void> {
  return withHome(flags, async (home, now) => {
    const forecaster = home.features.forecast;
    await forecaster.prepare(now);
    const { forecast: state, zone, display } = home.snapshot(now);
    const { history, weather } = forecaster.faults;
    if (history) printNote(`not all past prices could be fetched: ${history}`);
    if (!state.import) {
      throw new InputError(`there is no forecast: ${REASONS[state.reason ?? "not_finite"]}`);
    }
    const { slots, usesWeather, isBandProvisional } = state.import;
    const { start } = hullOf(slots);
    if (start > now + SEARCH_HORIZON) {
      printNote(
        `the prices go on until ${isoTime(start, zone)}, and all count as published; to forecast an earlier week, cut the file off before it`,
      );
    }
    const cause = WITHOUT_WEATHER[state.weather];
    if (cause) printNote(`the forecast is without weather: ${weather ?? cause}`);
    if (flags.json) {
      const rowsOf = (some: readonly ForecastSlot[]) =>
        some.map((slot) => ({
          start: isoTime(slot.start, zone),
          end: isoTime(slot.end, zone),
          ...Object.fromEntries(EDGES.map((edge) => [edge, round(slot[edge], DECIMALS)])),
        }));
      printJson({
        slots: rowsOf(slots),
        weather: usesWeather,
        band_provisional: isBandProvisional,
        ...(state.export && { export_slots: rowsOf(state.export.slots) }),
        ...(usesWeather && { attribution: WEATHER_CREDIT }),
      });
      return;
    }
    print(dayTable(slots, zone, display));
    const provisional = isBandProvisional
      ? " That band is provisional, and may be too narrow."
      : "";
    print(`\nFour of five prices should lie between low and high.${provisional}`);
    print(usesWeather ? WEATHER_CREDIT : "Made without weather.");
  });
}

export function addForecastCommand(program: Command): void {
  homeCommand(program, "forecast")
    .description("forecast the prices of the week after the published ones")
    .action(run);
}
