import { MODES, type Mode } from "../../core/battery/model.ts";
import { clamp } from "../../core/numbers.ts";
import { unitSize } from "../../core/units.ts";
import type { InverterAction, PLACEHOLDERS } from "../../settings/battery-inverter.ts";
import { type Expectation, isMet, type Recipe, type StateReader, writeOf } from "./adapter.ts";
import {
  type Inverter,
  type InverterCommand,
  type InverterSetup,
  setpointsOf,
} from "./inverter.ts";

type Values = Readonly<Record<string, number | string | undefined>>;

const PLACEHOLDER = /\{(\w+)\}/g;
const VARIABLE = /\{(?!own_value|reserve_percent)\w+\}/;
/** For a run whose end is not planned. */
const DEFAULT_MINUTES = 60;
const ANY_MINUTES = { least: 1, most: 1440, step: 1 };

/** A placeholder that stands alone keeps its type. */
function fill(text: string, values: Values): number | string {
  const alone = values[/^\{(\w+)\}$/.exec(text)?.[1] ?? ""];
  return alone ?? text.replace(PLACEHOLDER, (_, name: string) => String(values[name]));
}

function valuesOf(command: InverterCommand, { settings, site, own = {} }: InverterSetup) {
  const { powerKw, targetPercent } = setpointsOf(command, site);
  const watts = Math.round(powerKw * unitSize("kW"));
  const { battery_volts: volts, minutes: { least, most, step } = ANY_MINUTES } = settings;
  return {
    power_kw: powerKw,
    power_w: watts,
    negative_power_kw: 0 - powerKw,
    negative_power_w: 0 - watts,
    current_a: Math.round(watts / Number(typeof volts === "string" ? own[volts] : volts)),
    minutes: clamp(Math.ceil((command.minutes ?? DEFAULT_MINUTES) / step) * step, least, most),
    target_percent: targetPercent,
    reserve_percent: site.reservePercent,
    soc_percent: Math.floor(command.socPercent ?? site.reservePercent),
  } satisfies Record<Exclude<(typeof PLACEHOLDERS)[number], "own_value">, number>;
}

function filledWrite({ action, data }: InverterAction, shared: Values, setup: InverterSetup) {
  const own = setup.own?.[String(data.entity_id)];
  const values = { ...shared, own_value: own };
  const filled = Object.fromEntries(
    Object.entries(data).map(([key, value]) => [
      key,
      typeof value === "string" ? fill(value, values) : value,
    ]),
  );
  if (typeof filled.option === "number") filled.option = String(filled.option);
  // A preset never raises a limit above the user's own, which may protect the battery.
  const isLimit = setup.settings.preset && VARIABLE.test(String(data.value));
  if (isLimit && typeof own === "number") filled.value = Math.min(Number(filled.value), own);
  return writeOf(String(fill(action, values)), filled);
}

function expectationOf(entityId: string, text: string, values: Values): Expectation {
  const state = String(fill(text, values));
  return { entityId, state: /^-?\d+(\.\d+)?$/.test(state) ? Number(state) : state };
}

/** An inverter whose modes are mapped to actions, by a preset or by the user. */
export function mappedInverter(setup: InverterSetup): Inverter {
  const { settings, own = {} } = setup;
  const { modes = {}, curtail = {}, read_back, also_read_back = [] } = settings;
  const readBacks = [...(read_back ? [read_back] : []), ...also_read_back];
  const repeatsSome = Object.values(modes).some((list) => list.some((one) => one.keep_alive));

  function readBacksOf(command: InverterCommand, values: Values): Expectation[] {
    return readBacks.flatMap(({ entity_id, states, curtail: curtailed }) => {
      const text = states[command.mode] ?? curtailed?.[command.curtail ?? "off"];
      const all = { ...values, own_value: own[entity_id] };
      return text === undefined ? [] : expectationOf(entity_id, text, all);
    });
  }

  function recipeOf(actions: readonly InverterAction[], command: InverterCommand): Recipe {
    const values = valuesOf(command, setup);
    const shown = readBacksOf(command, values);
    const writes = actions.map((action) => filledWrite(action, values, setup));
    // Of several writes to one entity, such as off and on again, only the last can be read back.
    const lastByEntity = new Map(writes.map((write) => [write.expected?.entityId, write]));
    for (const readBack of shown) {
      // An entity may answer with another state than it was sent, such as "Running".
      const write = lastByEntity.get(readBack.entityId);
      if (!write || String(write.expected?.state) === String(readBack.state)) continue;
      writes[writes.indexOf(write)] = { ...write, expected: readBack };
      lastByEntity.delete(readBack.entityId);
    }
    const results = [...lastByEntity.values()].flatMap(({ expected }) => expected ?? []);
    const repeats = writes.filter((_, index) => actions[index]?.keep_alive);
    return { writes, expectations: [...results, ...shown], ...(repeatsSome && { repeats }) };
  }

  function recipe(command: InverterCommand): Recipe {
    const limit = (command.curtail && curtail[command.curtail]) ?? curtail.off ?? [];
    return recipeOf([...(modes[command.mode] ?? []), ...limit], command);
  }

  function showsReadBacks(mode: Mode, read: StateReader): boolean {
    return readBacks.every(({ entity_id, states: { [mode]: text } }) => {
      if (text === undefined) return true;
      if (!VARIABLE.test(text)) {
        const values = { ...valuesOf({ mode }, setup), own_value: own[entity_id] };
        return isMet(expectationOf(entity_id, text, values), read);
      }
      const withoutFigures = (state = "") => state.replace(/\{\w+\}|-?[\d.]+/g, "#");
      return withoutFigures(read(entity_id)) === withoutFigures(text);
    });
  }

  /** Without `read_back`, a mode is told by the settings that are the same at any power. */
  function showsSettings(mode: Mode, read: StateReader): boolean {
    const fixed = (modes[mode] ?? []).filter(({ data }) => !VARIABLE.test(JSON.stringify(data)));
    const { writes } = recipeOf(fixed, { mode });
    return writes.every(({ expected }) => !expected || isMet(expected, read));
  }

  const commands = MODES.flatMap((mode): InverterCommand[] => [
    { mode },
    { mode, curtail: "export" },
    { mode, curtail: "solar" },
  ]);
  const expectations = commands.flatMap((command) => recipe(command).expectations);
  return {
    safeMode: "self_consumption",
    keepAliveSeconds: settings.keep_alive_seconds,
    countsKeepAlive: settings.count_keep_alive ?? settings.preset !== undefined,
    entityIds: [...new Set(expectations.map(({ entityId }) => entityId))],
    recipe,
    modesShown: (read) =>
      MODES.filter((mode) =>
        read_back ? mode in read_back.states : mode in modes && showsSettings(mode, read),
      ).filter((mode) => showsReadBacks(mode, read)),
  };
}
