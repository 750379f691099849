import { MODES, type Mode } from "../../core/battery/model.ts";
import { unitSize } from "../../core/units.ts";
import type { InverterAction, PLACEHOLDERS } from "../../settings/battery-inverter.ts";
import { type Expectation, isMet, type Recipe, writeOf } from "./adapter.ts";
import {
  type Inverter,
  type InverterCommand,
  type InverterSetup,
  setpointsOf,
} from "./inverter.ts";

type Placeholders = ReadonlyMap<string, number>;

function fillPlaceholders({ action, data }: InverterAction, placeholders: Placeholders) {
  const fill = (text: string) =>
    placeholders.get(text) ?? text.replace(/\{\w+\}/g, (name) => String(placeholders.get(name)));
  const entries = Object.entries(data).map(([key, value]) => [
    key,
    typeof value === "string" ? fill(value) : value,
  ]);
  return writeOf(action, Object.fromEntries(entries));
}

/** An inverter whose modes the user has mapped to actions. */
export function mappedInverter({ settings, site }: InverterSetup): Inverter {
  const { modes = {}, read_back } = settings;

  function readBackOf(mode: Mode): Expectation[] {
    const state = read_back?.states[mode];
    if (!read_back || state === undefined) return [];
    const isNumber = /^-?\d+(\.\d+)?$/.test(state);
    return [{ entityId: read_back.entity_id, state: isNumber ? Number(state) : state }];
  }

  function recipe(command: InverterCommand): Recipe {
    const { powerKw, targetPercent } = setpointsOf(command, site);
    const named: Record<(typeof PLACEHOLDERS)[number], number> = {
      power_kw: powerKw,
      power_w: Math.round(powerKw * unitSize("kW")),
      target_percent: targetPercent,
      soc_percent: Math.floor(command.socPercent ?? site.reservePercent),
    };
    const placeholders = new Map(
      Object.entries(named).map(([name, value]) => [`{${name}}`, value]),
    );
    const writes = (modes[command.mode] ?? []).map((action) =>
      fillPlaceholders(action, placeholders),
    );
    // Of several writes to one entity, such as off and on again, only the last can be read back.
    const lastByEntity = new Map(writes.map(({ expected }) => [expected?.entityId, expected]));
    const results = [...lastByEntity.values()].filter((expected) => expected !== undefined);
    return { writes, expectations: [...results, ...readBackOf(command.mode)] };
  }

  const expectations = MODES.flatMap((mode) => recipe({ mode }).expectations);
  return {
    safeMode: "self_consumption",
    keepAliveSeconds: settings.keep_alive_seconds,
    entityIds: [...new Set(expectations.map(({ entityId }) => entityId))],
    recipe,
    modesShown: (read) =>
      MODES.filter((mode) => readBackOf(mode).some((expected) => isMet(expected, read))),
  };
}
