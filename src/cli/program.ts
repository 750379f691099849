import { Command, CommanderError } from "commander";
import { InputError, messageOf } from "../core/errors.ts";
import { SourceError } from "../sources/source.ts";
import { VERSION } from "../system/package.ts";
import { withTrace } from "../system/stack.ts";
import { addActionCommand } from "./action.ts";
import { addBacktestCommand } from "./backtest.ts";
import { addBatteryCommand } from "./battery.ts";
import { addCostCommand } from "./cost.ts";
import { printError } from "./failure.ts";
import { addForecastCommand } from "./forecast.ts";
import { addMeterCommand } from "./meter.ts";
import { addMpanCommand } from "./mpan.ts";
import { addPeriodsCommand } from "./periods.ts";
import { addReplayCommand } from "./replay.ts";
import { addServeCommand } from "./serve.ts";
import { addStatesCommand } from "./states.ts";

const EXIT_FAILURE = 1;
const EXIT_BAD_INPUT = 2;

const COMMANDS = [
  addServeCommand,
  addStatesCommand,
  addPeriodsCommand,
  addForecastCommand,
  addBacktestCommand,
  addActionCommand,
  addMeterCommand,
  addCostCommand,
  addBatteryCommand,
  addReplayCommand,
  addMpanCommand,
];

export function createProgram(): Command {
  const program = new Command("wattwhen")
    .description("Tells a home what electricity costs and when to use it.")
    .version(VERSION)
    .configureOutput({ outputError: printError })
    .exitOverride();
  for (const addCommand of COMMANDS) addCommand(program);
  return program;
}

/** Returns the exit code. */
export async function runProgram(args: readonly string[]): Promise<number> {
  try {
    await createProgram().parseAsync(args, { from: "user" });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
    printError(withTrace(messageOf(error), error));
    const isSettingsError = error instanceof SourceError && error.kind === "settings";
    return isSettingsError || error instanceof InputError ? EXIT_BAD_INPUT : EXIT_FAILURE;
  }
}
