import type { Command } from "commander";
import type { ManagedHome } from "../coordinator/managed-home.ts";
import type { Conditions } from "../core/battery/model.ts";
import { FORECASTS, type Forecast, historyOf, type ReplayResult } from "../core/battery/replay.ts";
import { InputError } from "../core/errors.ts";
import type { MeterFile } from "../core/meters/files/meter-file.ts";
import type { Channel } from "../core/meters/reading.ts";
import { round } from "../core/numbers.ts";
import { isoTime } from "../core/time/format.ts";
import { coverage, DAY, hullOf, type Span } from "../core/time/span.ts";
import { choiceFlag } from "./flags.ts";
import { type HomeFlags, homeCommand } from "./home.ts";
import { CHOOSE_FLAG, FEED_FLAG, readFeed, readMeterPath } from "./meter.ts";
import { dayCount, leftOutWarning, print } from "./output.ts";

const DECIMALS = 4;
const FORECAST_NOTES: Readonly<Record<Forecast, string>> = {
  earlier_days:
    "Solar power and use were forecast from earlier days only. A day with none before it runs in self-consumption.",
  perfect: "Solar power and use were known in advance, which no real home can match.",
};

export interface ReplayFlags extends HomeFlags {
  readonly feed?: string;
  readonly choose?: number;
  readonly forecast?: Forecast;
}

/** With `any_home`, a file needs no solar readings, and the grid meter's will do. */
type Accepts = "needs_solar" | "any_home";

/** Adds a command that replays a meter file in one home. */
export function replayCommand(program: Command, name: string): Command {
  return homeCommand(program, name)
    .argument("<file>", "CSV or XLSX")
    .option(...FEED_FLAG)
    .option(...CHOOSE_FLAG)
    .option(
      "--forecast <kind>",
      "earlier_days (the default) or perfect",
      choiceFlag("--forecast", FORECASTS),
    );
}

function readingsOf({ series }: MeterFile, accepts: Accepts) {
  const count = (channel: Channel) => series.filter((one) => one.channel === channel).length;
  const of = (channel: Channel) => series.find((one) => one.channel === channel)?.readings;
  const isWhole = count("home") > 0 && (count("solar") > 0 || count("export") === 0);
  const [use, sun] = isWhole ? (["home", "solar"] as const) : (["import", "export"] as const);
  const [home, solar] = [of(use), of(sun)];
  const hasSolarOnly = !solar && count("solar") > 0;
  const isEnough = accepts === "any_home" ? !hasSolarOnly : isWhole && solar;
  if (!home || !isEnough || count(use) > 1 || count(sun) > 1) {
    const held = series.map(({ key }) => key).join(", ");
    const others = accepts === "any_home" ? ", or of import and export, or one of use alone" : "";
    throw new InputError(
      `the file must hold one series each of solar and home use${others}, not ${held}`,
    );
  }
  const note = solar
    ? "the file has no solar and home readings, so export stands for spare solar power and import for use; a battery's past work would distort that"
    : "the file has no solar readings, so the home is replayed without solar power";
  const dark = () => home.map((reading) => ({ ...reading, value: 0 }));
  return { home, solar: solar ?? dark(), notes: isWhole && solar ? [] : [note] };
}

function coverageOf(history: readonly Conditions[], span: Span, zone: string) {
  const { start, end } = hullOf(history);
  const covered = coverage(history, span);
  return {
    share: round(covered / (span.end - span.start), DECIMALS),
    start: isoTime(start, zone),
    end: isoTime(end, zone),
    days: round(covered / DAY, 2),
    days_left_out: round((span.end - span.start - covered) / DAY, 2),
  };
}

/** The file's readings with the home's prices, and what is lacking. */
export async function readHistory(
  path: string,
  flags: ReplayFlags,
  home: ManagedHome,
  accepts: Accepts,
) {
  const { zone } = home.prices;
  const file = await readMeterPath(path, {
    zone,
    feed: readFeed(flags.feed),
    choice: flags.choose,
    feeds: home.settings.meters.feeds,
  });
  const { notes, ...readings } = readingsOf(file, accepts);
  if (file.intervalMinutes > 60) throw new InputError("readings must be an hour long at most");
  const span = hullOf(readings.home);
  await home.fillHistory("import", span);
  await home.fillHistory("export", span);
  const sell = home.slots("export", span);
  const isPaid = sell.length > 0;
  const buy = home.slots("import", span);
  const history = historyOf({ ...readings, buy, sell: isPaid ? sell : undefined });
  if (history.length === 0) {
    const [from, to] = [span.start, span.end].map((time) => isoTime(time, zone));
    throw new InputError(`there are no prices for the readings, which run from ${from} to ${to}`);
  }
  const covered = coverageOf(history, span, zone);
  const gaps = leftOutWarning(covered.days_left_out, [
    "lacks a reading or a price",
    "lack a reading or a price",
  ]);
  const warnings = [
    ...file.warnings,
    ...notes,
    ...(covered.days_left_out > 0 ? [gaps] : []),
    ...(isPaid ? [] : ["there are no export prices, so export earns nothing"]),
  ];
  return { history, reading: readings.home[0] ?? span, coverage: covered, warnings };
}

export function clippingWarnings(peakSolarKw: number, inverterKw: number): string[] {
  const clips = `solar readings reach ${round(peakSolarKw, 1)} kW, more than inverter_kw`;
  return peakSolarKw > inverterKw ? [clips] : [];
}

export function energyJsonOf(result: ReplayResult) {
  return {
    cost: round(result.cost, DECIMALS),
    switches: result.switches,
    wear: round(result.wear, DECIMALS),
    stored_value: round(result.storedValue, DECIMALS),
    import_kwh: round(result.importKwh, 1),
    export_kwh: round(result.exportKwh, 1),
    discharged_kwh: round(result.dischargedKwh, 1),
    clipped_kwh: round(result.clippedKwh, 1),
  };
}

/** What was replayed, and what the costs hold. */
export function printScope(report: {
  coverage: ReturnType<typeof coverageOf>;
  forecast: Forecast;
}): void {
  const { days, start, end, share } = report.coverage;
  print(
    `\n${dayCount(days)} from ${start} to ${end}; ${round(share * 100, 2)} % of the file's time`,
  );
  print(FORECAST_NOTES[report.forecast]);
  print("Costs include wear and the energy left at the end, but no standing or peak charge.");
}
