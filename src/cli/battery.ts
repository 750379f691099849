import type { Command } from "commander";
import type { ManagedHome } from "../coordinator/managed-home.ts";
import { REPLAY_STRATEGIES, replay } from "../core/battery/replay.ts";
import { InputError } from "../core/errors.ts";
import { round } from "../core/numbers.ts";
import { replaySetup } from "../features/battery/replay-setup.ts";
import { withHome } from "./home.ts";
import { print, printJson, table } from "./output.ts";
import {
  clippingWarnings,
  energyJsonOf,
  printScope,
  type ReplayFlags,
  readHistory,
  replayCommand,
} from "./replay-file.ts";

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

interface BatteryFlags extends ReplayFlags {
  readonly capacityKwh?: number;
  readonly powerKw?: number;
}

function sizeFlag(flag: string) {
  return (text: string): number => {
    const size = /^\d*\.?\d+$/.test(text) ? Number(text) : Number.NaN;
    if (size >= MIN_SIZE && size <= MAX_SIZE) return size;
    throw new InputError(`${flag} must be a number from ${MIN_SIZE} to ${MAX_SIZE}, not "${text}"`);
  };
}

async function reportOn(path: string, flags: BatteryFlags, home: ManagedHome) {
  const { history, coverage, warnings } = await readHistory(path, flags, home, "needs_solar");
  const { forecast = "earlier_days" } = flags;
  const size = { capacity_kwh: flags.capacityKwh, power_kw: flags.powerKw };
  const { input, battery, peakSolarKw } = replaySetup(home, history, size, forecast);
  const results = REPLAY_STRATEGIES.map(
    (strategy) => [strategy, energyJsonOf(replay({ ...input, strategy }))] as const,
  );
  return {
    strategies: Object.fromEntries(results),
    currency: home.pricing.context.currency,
    forecast,
    battery: Object.fromEntries(STATED.map((key) => [key, battery[key]])),
    coverage,
    warnings: [...warnings, ...clippingWarnings(peakSolarKw, battery.inverter_kw)],
  };
}

function printReadable(report: Awaited<ReturnType<typeof reportOn>>): void {
  const { strategies, currency, battery, warnings } = report;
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
  printScope(report);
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
  replayCommand(program, "battery")
    .description("replay a file of solar and home readings with and without a battery")
    .option("--capacity-kwh <number>", "the battery's size", sizeFlag("--capacity-kwh"))
    .option("--power-kw <number>", "its power, charging and discharging", sizeFlag("--power-kw"))
    .action(run);
}
