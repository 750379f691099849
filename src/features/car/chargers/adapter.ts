import {
  CHARGER_MODES,
  type ChargerMode,
  LEAST_CURRENT_A,
} from "../../../core/cars/charger-settings.ts";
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
import { modesOf } from "./profile.ts";
import type { ChargerSetup } from "./setup.ts";

/** Whole amperes, rounded down, within what the charger takes. */
export function currentFor(setup: ChargerSetup, { mode, currentA }: Command<ChargerMode>): number {
  const wanted = mode === "safe" ? setup.safeCurrentA : (currentA ?? setup.maxCurrentA);
  const allowed = Math.min(wanted ?? setup.safeCurrentA, setup.maxCurrentA ?? Infinity);
  return Math.max(LEAST_CURRENT_A, Math.floor(allowed));
}

function writeFor(step: PresetStep, { entityIds, deviceId }: ChargerSetup, amperes: number): Write {
  const values = new Map<string, string | number | undefined>([
    ["{current_a}", amperes],
    ["{device_id}", deviceId],
  ]);
  const fill = <Value>(value: Value) =>
    typeof value === "string"
      ? (values.get(value) ?? value.replace(/\{\w+\}/g, (name) => String(values.get(name))))
      : value;
  const data = Object.entries(step.data ?? {}).map(([key, value]) => [key, fill(value)]);
  if (step.role) data.push(["entity_id", entityIds[step.role]]);
  const write = writeOf(step.action, Object.fromEntries(data));
  const checked = step.check && entityIds[step.check.role];
  const expected =
    step.check && checked ? { entityId: checked, state: fill(step.check.state) } : write.expected;
  return expected ? { ...write, expected } : write;
}

export function chargerAdapter(setup: ChargerSetup): Adapter<ChargerMode> {
  const modes = modesOf(setup);

  function recipe(command: Command<ChargerMode>): Recipe {
    const steps = modes[command.mode] ?? modes.charge;
    const writes = steps.map((step) => writeFor(step, setup, currentFor(setup, command)));
    // Of several writes to one entity, such as off and on again, only the last can be read back.
    const last = new Map(writes.map(({ expected }) => [expected?.entityId, expected]));
    return { writes, expectations: [...last.values()].filter((one) => one !== undefined) };
  }

  function isShown(mode: ChargerMode, read: StateReader): boolean {
    const { expectations } = recipe({ mode });
    const holds = (one: Expectation) =>
      mode === "charge" && typeof one.state === "number" && one.state >= LEAST_CURRENT_A
        ? Number(read(one.entityId, one.attribute)) >= LEAST_CURRENT_A
        : isMet(one, read);
    return expectations.length > 0 && expectations.every(holds);
  }

  const expected = CHARGER_MODES.flatMap((mode) => recipe({ mode }).expectations);
  return {
    safeMode: "safe",
    entityIds: [...new Set(expected.map(({ entityId }) => entityId))],
    recipe,
    modesShown: (read) => (["safe", "charge", "stop"] as const).filter((one) => isShown(one, read)),
  };
}
