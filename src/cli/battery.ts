import type { Command } from "commander";
import type { ManagedHome } from "../coordinator/managed-home.ts";
import type { Conditions } from "../core/battery/model.ts";
import {
  FORECASTS,
  type Forecast,
  historyOf,
  REPLAY_STRATEGIES,
  type ReplayResult,
  replay,
} from "../core/battery/replay.ts";
import { InputError } from "../core/errors.ts";
import type { MeterFile } from "../core/meters/files/meter-file.ts";
import { round } from "../core/numbers.ts";
import { isoTime } from "../core/time/format.ts";
import { coverage, DAY, hullOf, type Span } from "../core/time/span.ts";
import { replaySetup } from "../features/battery/replay-setup.ts";
import { choiceFlag } from "./flags.ts";
import { type HomeFlags, homeCommand, withHome } from "./home.ts";
import { CHOOSE_FLAG, FEED_FLAG, readFeed, readMeterPath } from "./meter.ts";
import { dayCount, leftOutWarning, print, printJson, table } from "./output.ts";

const DECIMALS = 4;
const [MIN_SIZE, MAX_SIZE] = [0.1, 1000];
const STATED = [
  "capacity_kwh",
  "charge_kw",
  "discharge_kw",
  "inverter_kw",
  "solar_kwp",
  "import_limit_kw",
  "export_limit_kw",
  "charge_efficiency",
  "discharge_efficiency",
  "reserve_percent",
  "max_percent",
  "wear_cost",
  "switch_cost",
  "grid_charging",
  "battery_export",
  "curtailment",
] as const;
const FORECAST_NOTES: Readonly<Record<Forecast, string>> = {
  earlier_days:
    "Solar power and use were forecast from earlier days only. A day with none before it runs in self-consumption.",
  perfect: "Solar power and use were known in advance, which no real home can match.",
};

interface BatteryFlags extends HomeFlags {
  readonly feed?: string;
  readonly choose?: number;
  readonly capacityKwh?: number;
  readonly powerKw?: number;
  readonly forecast?: Forecast;
}

function sizeFlag(flag: string) {
  return (text: string): number => {
    const size = /^\d*\.?\d+$/.test(text) ? Number(text) : Number.NaN;
    if (size >= MIN_SIZE && size <= MAX_SIZE) return size;
    throw new InputError(`${flag} must be a number from ${MIN_SIZE} to ${MAX_SIZE}, not "${text}"`);
  };
}

function readingsOf({ series }: MeterFile, channel: "solar" | "home") {
  const [found, another] = series.filter((one) => one.channel === channel);
  if (found && !another) return found.readings;
  const held = series.map(({ key }) => key).join(", ");
  throw new InputError(`the file must hold one series each of solar and home use, not ${held}`);
}

async function historyIn(file: MeterFile, home: ManagedHome) {
  const readings = { solar: readingsOf(file, "solar"), home: readingsOf(file, "home") };
  if (file.intervalMinutes > 60) throw new InputError("readings must be an hour long at most");
  const span = hullOf(readings.home);
  await home.fillHistory("import", span);
  await home.fillHistory("export", span);
  const sell = home.slots("export", span);
  const isPaid = sell.length > 0;
  const buy = home.slots("import", span);
  const history = historyOf({ ...readings, buy, sell: isPaid ? sell : undefined });
  if (history.length > 0) return { history, span, isPaid };
  const [from, to] = [span.start, span.end].map((time) => isoTime(time, home.prices.zone));
  throw new InputError(`there are no prices for the readings, which run from ${from} to ${to}`);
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

function jsonOf(result: ReplayResult) {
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

async function reportOn(path: string, flags: BatteryFlags, home: ManagedHome) {
  const { zone } = home.prices;
  const file = await readMeterPath(path, {
    zone,
    feed: readFeed(flags.feed),
    choice: flags.choose,
    feeds: home.settings.meters.feeds,
  });
  const { history, span, isPaid } = await historyIn(file, home);
  const { forecast = "earlier_days" } = flags;
  const size = { capacity_kwh: flags.capacityKwh, power_kw: flags.powerKw };
  const { input, battery, peakSolarKw } = replaySetup(home, history, size, forecast);
  const results = REPLAY_STRATEGIES.map(
    (strategy) => [strategy, jsonOf(replay({ ...input, strategy }))] as const,
  );
  const covered = coverageOf(history, span, zone);
  const clips = `solar readings reach ${round(peakSolarKw, 1)} kW, more than inverter_kw`;
  const gaps = leftOutWarning(covered.days_left_out, [
    "lacks a reading or a price",
    "lack a reading or a price",
  ]);
  return {
    strategies: Object.fromEntries(results),
    currency: home.pricing.context.currency,
    forecast,
    battery: Object.fromEntries(STATED.map((key) => [key, battery[key]])),
    coverage: covered,
    warnings: [
      ...file.warnings,
      ...(covered.days_left_out > 0 ? [gaps] : []),
      ...(isPaid ? [] : ["there are no export prices, so export earns nothing"]),
      ...(peakSolarKw > battery.inverter_kw ? [clips] : []),
    ],
  };
}

function printReadable(report: Awaited<ReturnType<typeof reportOn>>): void {
  const { strategies, currency, forecast, battery, warnings } = report;
  const { days, start, end, share } = report.coverage;
  const money = (amount: number) => round(amount, 2).toFixed(2);
  const rows = Object.entries(strategies).map(([name, result]) => [
    name,
    money(result.cost),
    money((strategies.none?.cost ?? 0) - result.cost),
    result.switches,
    result.import_kwh,
    result.export_kwh,
  ]);
  const head = ["Strategy", `Cost, ${currency}`, "Saving", "Switches", "kWh in", "kWh out"];
  print(table([head, ...rows]));
  print(
    `\n${dayCount(days)} from ${start} to ${end}; ${round(share * 100, 2)} % of the file's time`,
  );
  print(FORECAST_NOTES[forecast]);
  print("Costs include wear and the energy left at the end, but no standing or peak charge.");
  print("\nThe battery, with defaults for what the flags and settings omit:");
  print(table(Object.entries(battery).map(([key, value]) => [`  ${key}`, String(value)])));
  for (const warning of warnings) print(`Warning: ${warning}`);
}

function run(path: string, flags: BatteryFlags): Promise<void> {
  return withHome(flags, async (home) => {
    const report = await reportOn(path, flags, home);
    if (flags.json) printJson(report);
    else printReadable(report);
  });
}

export function addBatteryCommand(program: Command): void {
  homeCommand(program, "battery")
    .description("replay a file of solar and home readings with and without a battery")
    .argument("<file>", "CSV or XLSX")
    .option(...FEED_FLAG)
    .option(...CHOOSE_FLAG)
    .option("--capacity-kwh <number>", "the battery's size", sizeFlag("--capacity-kwh"))
    .option("--power-kw <number>", "its power, charging and discharging", sizeFlag("--power-kw"))
    .option(
      "--forecast <kind>",
      "earlier_days (the default) or perfect",
      choiceFlag("--forecast", FORECASTS),
    )
    .action(run);
}
