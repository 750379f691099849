import type { Command } from "commander";
import type { ManagedHome } from "../coordinator/managed-home.ts";
import type { HomeReplayInput, HomeReplayResult } from "../core/home-replay/model.ts";
import { replayHome } from "../core/home-replay/replay.ts";
import { round } from "../core/numbers.ts";
import { statedImportLimitKw } from "../features/home-plan/problem.ts";
import { homeReplaySetup } from "../features/home-replay/setup.ts";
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

function jsonOf(result: HomeReplayResult) {
  const { cost, ...energy } = energyJsonOf(result);
  const { missed, deadlines } = result;
  const device_kwh = round(result.deviceKwh, 1);
  return { cost, peak_kw: round(result.peakKw, 3), missed, deadlines, device_kwh, ...energy };
}

function warningsOn(
  { devices, battery, site }: HomeReplayInput,
  { unplanned, planned }: Record<"unplanned" | "planned", HomeReplayResult>,
  { settings }: ManagedHome,
): string[] {
  const lessKwh = round(unplanned.deviceKwh - planned.deviceKwh, 1);
  const isOver =
    statedImportLimitKw(settings) !== undefined && round(planned.peakKw, 2) > site.importLimitKw;
  return [
    devices.length === 0 && !battery && "the home has no plan, car or battery to plan",
    lessKwh > 0 && `the planned devices got ${lessKwh} kWh less, which is part of the saving`,
    isOver &&
      `planned import passed the limit of ${site.importLimitKw} kW, as the home's own use was higher than expected or than the limit`,
  ].filter((warning) => typeof warning === "string");
}

async function reportOn(path: string, flags: ReplayFlags, home: ManagedHome) {
  const { coverage, warnings, ...readings } = await readHistory(path, flags, home, "any_home");
  const { forecast = "earlier_days" } = flags;
  const { input, leftOut, peakSolarKw } = homeReplaySetup(home, readings, forecast);
  const [unplanned, planned] = [replayHome(input, "unplanned"), replayHome(input, "planned")];
  return {
    strategies: { unplanned: jsonOf(unplanned), planned: jsonOf(planned) },
    currency: home.pricing.context.currency,
    forecast,
    coverage,
    warnings: [
      ...warnings,
      ...clippingWarnings(peakSolarKw, input.site.inverterKw),
      ...leftOut.map((name) => `"${name}" has no regular need of energy, and was left out`),
      ...warningsOn(input, { unplanned, planned }, home),
    ],
  };
}

function printReadable(report: Awaited<ReturnType<typeof reportOn>>): void {
  const { strategies, currency, warnings } = report;
  const money = (amount: number) => round(amount, 2).toFixed(2);
  const rows = Object.entries(strategies).map(([name, result]) => [
    name,
    money(result.cost),
    money(strategies.unplanned.cost - result.cost),
    round(result.peak_kw, 1),
    `${result.missed} of ${result.deadlines}`,
  ]);
  print(
    table([["Strategy", `Cost, ${currency}`, "Saving", "Peak, kW", "Deadlines missed"], ...rows]),
  );
  printScope(report);
  for (const warning of warnings) print(`Warning: ${warning}`);
}

export function addReplayCommand(program: Command): void {
  replayCommand(program, "replay")
    .description("replay a meter file with the home's devices, unplanned and planned")
    .action((path: string, flags: ReplayFlags) =>
      withHome(flags, async (home) => {
        const report = await reportOn(path, flags, home);
        if (flags.json) printJson(report);
        else printReadable(report);
      }),
    );
}
