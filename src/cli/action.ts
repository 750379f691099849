import { resolve } from "node:path";
import type { Command } from "commander";
import { stringify } from "yaml";
import { ACTIONS } from "../actions/catalogue.ts";
import { ActionRunner } from "../actions/run.ts";
import { InputError } from "../core/errors.ts";
import { lockFolder } from "../store/folder-lock.ts";
import { systemClock } from "../system/clock.ts";
import { silentLog } from "../system/log.ts";
import { type HomeFlags, homeCommand, withHome } from "./home.ts";
import { print, printJson } from "./output.ts";

const INTERNAL_ERRORS = ["internal_error", "timeout"];
const YAML_STYLE = { aliasDuplicateObjects: false, version: "1.1", lineWidth: 0 } as const;

function parseArguments(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError(`--args must be JSON, such as '{"duration": "02:00:00"}'`);
  }
}

type ActionFlags = HomeFlags & { readonly args: string };

/** A running service would not see the change, and would later overwrite it. */
function lockIfWriting(name: string, { data }: ActionFlags): (() => void) | undefined {
  if (!data || !ACTIONS.find((action) => action.name === name)?.writes) return undefined;
  const remedy = `call ${name} there, as a script or over HTTP`;
  return lockFolder(resolve(data), remedy);
}

async function run(name: string, flags: ActionFlags): Promise<void> {
  const unlock = lockIfWriting(name, flags);
  await runOnHome(name, flags).finally(unlock);
}

async function runOnHome(name: string, flags: ActionFlags): Promise<void> {
  const args = parseArguments(flags.args);
  await withHome(flags, async (home, now) => {
    if (name === "get_forecast") await home.features.forecast.prepare(now);
    if (name === "plan_home") await home.features.homePlan.prepare(now);
    let fault: string | undefined;
    const runner = new ActionRunner({
      homes: () => [home],
      settingsPath: flags.settings,
      clock: { ...systemClock, now: () => now },
      log: {
        ...silentLog,
        error(message) {
          fault = message;
        },
      },
    });
    const response = await runner.run(name, args);
    if (flags.json) printJson(response);
    else print(stringify(response, YAML_STYLE).trimEnd());
    if (response.success !== false) return;
    const { error, message, reason } = response;
    const isInput = typeof error === "string" && !INTERNAL_ERRORS.includes(error);
    throw new (isInput ? InputError : Error)(fault ?? String(message ?? reason));
  });
}

export function addActionCommand(program: Command): void {
  homeCommand(program, "action")
    .description("run an action, such as find_cheapest_block, and show its response")
    .argument("<name>", "the action's name")
    .option("--args <json>", "its fields", "{}")
    .action(run);
}
