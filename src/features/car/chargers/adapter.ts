import {
  CHARGER_MODES,
  type ChargerMode,
  CURRENT_PLACEHOLDER,
  LEAST_CURRENT_A,
} from "../../../core/cars/charger-settings.ts";
import { isRecord } from "../../../core/is-record.ts";
import {
  type Adapter,
  type Command,
  type Expectation,
  isMet,
  type Recipe,
  type StateReader,
  type Write,
  writeOf,
} from "../../devices/adapter.ts";
import type { PresetStep } from "./preset.ts";
import { chargerProfile, modesOf } from "./profile.ts";
import type { ChargerSetup } from "./setup.ts";

type Values = Readonly<Record<string, string | number | undefined>>;

/** Whole amperes, rounded down, within what the charger takes. */
export function currentFor(setup: ChargerSetup, { mode, currentA }: Command<ChargerMode>): number {
  const wanted = mode === "safe" ? setup.safeCurrentA : (currentA ?? setup.maxCurrentA);
  const allowed = Math.min(wanted ?? setup.safeCurrentA, setup.maxCurrentA ?? Infinity);
  return Math.max(LEAST_CURRENT_A, Math.floor(allowed));
}

/** A placeholder on its own keeps its type. A field whose placeholder has no value is left out. */
function fill(value: unknown, values: Values): unknown {
  if (Array.isArray(value)) return value.map((item) => fill(item, values));
  if (isRecord(value)) return fillFields(value, values);
  if (typeof value !== "string") return value;
  if (/^\{\w+\}$/.test(value)) return values[value.slice(1, -1)];
  return value.replace(/\{(\w+)\}/g, (_, name) => String(values[name]));
}

function fillFields(data: Readonly<Record<string, unknown>>, values: Values) {
  const fields = Object.entries(data).map(([key, value]) => [key, fill(value, values)] as const);
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
}

function writeFor(step: PresetStep, { entityIds }: ChargerSetup, values: Values): Write {
  const target = step.role && { entity_id: entityIds[step.role] };
  const write = writeOf(step.action, { ...target, ...fillFields(step.data ?? {}, values) });
  const setsCurrent = JSON.stringify(step.data ?? {}).includes(CURRENT_PLACEHOLDER);
  const paced = setsCurrent || step.resetsCurrent ? { paced: true } : {};
  const entityId = step.check && entityIds[step.check.role];
  const state = step.check?.state === CURRENT_PLACEHOLDER ? values.current_a : step.check?.state;
  const expected = entityId && state !== undefined ? { entityId, state } : write.expected;
  if (!expected) return { ...write, ...paced };
  const unless = step.unless?.flatMap(({ role, ...condition }) => {
    const id = entityIds[role];
    return id ? [{ entityId: id, ...condition }] : [];
  });
  const awaited = step.resetsCurrent ? { isAwaited: true } : {};
  return { ...write, ...paced, ...awaited, expected: unless ? { ...expected, unless } : expected };
}

export function chargerAdapter(setup: ChargerSetup): Adapter<ChargerMode> {
  const modes = modesOf(setup);
  const transactionId = setup.entityIds.transaction;

  function recipe(command: Command<ChargerMode>, read?: StateReader): Recipe {
    const values = {
      ...setup.address,
      device_id: setup.deviceId,
      current_a: currentFor(setup, command),
      transaction: Number(transactionId && read?.(transactionId)) || undefined,
    };
    const writes = (modes[command.mode] ?? modes.charge)
      .filter((step) => !step.needsTransaction || values.transaction !== undefined)
      .map((step) => writeFor(step, setup, values));
    // Of several writes to one entity, such as off and on again, only the last can be read back.
    const last = new Map(writes.map(({ expected }) => [expected?.entityId, expected]));
    return { writes, expectations: [...last.values()].filter((one) => one !== undefined) };
  }

  function shows(mode: ChargerMode, read: StateReader): boolean {
    const { writes, expectations } = recipe({ mode });
    // Otherwise the safe current would be taken for granted, and never sent.
    if (mode === "safe" && writes.some(({ expected }) => !expected)) return false;
    const holds = (one: Expectation) =>
      mode === "charge" && typeof one.state === "number" && one.state >= LEAST_CURRENT_A
        ? Number(read(one.entityId)) >= LEAST_CURRENT_A
        : isMet(one, read);
    return expectations.length > 0 && expectations.every(holds);
  }

  const watched = CHARGER_MODES.flatMap((mode) => recipe({ mode }).expectations)
    .flatMap((one) => [one, ...(one.unless ?? [])])
    .map(({ entityId }) => entityId);
  return {
    safeMode: "safe",
    stopMode: "stop",
    byHand: "user",
    minWriteSeconds: chargerProfile(setup).minIntervalSeconds,
    followsStates: transactionId !== undefined,
    entityIds: [...new Set(transactionId ? [...watched, transactionId] : watched)],
    recipe,
    modesShown: (read) => (["stop", "charge", "safe"] as const).filter((one) => shows(one, read)),
  };
}
