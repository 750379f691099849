import type { Plan, PlanAction } from "../../core/planning/plan.ts";
import { canSwitchOff, domainOf, isHeater } from "../../core/planning/plan-device.ts";
import type { EntityState } from "../../home/home-assistant.ts";
import { type Adapter, isMet, type Recipe, type Write, writeOf } from "../devices/adapter.ts";

const SWITCH_MODES = ["on", "off", "normal", "raised", "lowered"] as const;
export type SwitchMode = (typeof SWITCH_MODES)[number];

/** A thermostat's target, or the two ends of its range, in Home Assistant's unit. */
export interface SetPoint {
  readonly value: number;
  readonly high?: number;
}

/** All that switching a plan's device needs, so that it can be restored after the plan is gone. */
export interface SwitchSetup {
  readonly device?: string;
  /** An appliance has none: it is left as it is. */
  readonly safeMode?: SwitchMode;
  readonly writes: Partial<Record<SwitchMode, readonly Write[]>>;
  /** The user's own set point. */
  readonly normal?: SetPoint;
  /** The user's own mode of a heater that is switched on and off. */
  readonly onState?: string;
}

export function switchAdapter({ device, safeMode, writes }: SwitchSetup): Adapter<SwitchMode> {
  function recipe({ mode }: { readonly mode: SwitchMode }): Recipe {
    const own = (writes[mode] ?? []).map((write) =>
      safeMode || write.expected ? write : { ...write, once: true },
    );
    // Of several writes to one entity, only the last can be read back.
    const last = new Map(own.map(({ expected }) => [expected?.entityId, expected]));
    return { writes: own, expectations: [...last.values()].filter((one) => one !== undefined) };
  }
  const expected = (mode: SwitchMode) => recipe({ mode }).expectations;
  return {
    safeMode,
    byHand: "toggle",
    entityIds: device
      ? [device]
      : [...new Set(SWITCH_MODES.flatMap(expected).map(({ entityId }) => entityId))],
    recipe,
    modesShown: (read) =>
      SWITCH_MODES.filter(
        (mode) => expected(mode).length > 0 && expected(mode).every((one) => isMet(one, read)),
      ),
  };
}

const writesOf = (actions: readonly PlanAction[] | undefined) =>
  actions?.map(({ action, data }) => writeOf(action, data));

/** For a switch, a script, a button or lists of actions. */
export function plainSetup(plan: Plan): SwitchSetup {
  const { device } = plan;
  const safeMode = isHeater(plan) && canSwitchOff(plan) ? "on" : undefined;
  if (!device) {
    return { safeMode, writes: { on: writesOf(plan.on_actions), off: writesOf(plan.off_actions) } };
  }
  const domain = domainOf(device);
  const call = (name: string) => [writeOf(`${domain}.${name}`, { entity_id: device })];
  const on = call(domain.endsWith("button") ? "press" : "turn_on");
  return {
    device,
    safeMode,
    writes: { on, off: canSwitchOff(plan) ? call("turn_off") : undefined },
  };
}

/** For a thermostat or a water heater. Undefined if the mode that stands for "on" is not known. */
export function onOffSetup(
  device: string,
  { state, attributes }: EntityState,
  lastOnState: string | undefined,
): SwitchSetup | undefined {
  const isClimate = domainOf(device) === "climate";
  const listed = isClimate ? attributes.hvac_modes : attributes.operation_list;
  const modes = Array.isArray(listed) ? listed.map(String) : [];
  const write = (name: string, data: object, shown?: string): Write[] => [
    {
      action: `${domainOf(device)}.${name}`,
      data: { entity_id: device, ...data },
      ...(shown && { expected: { entityId: device, state: shown } }),
    },
  ];
  if (!isClimate && !modes.includes("off")) {
    const writes = { on: write("turn_on", {}), off: write("turn_off", {}) };
    return { device, safeMode: "on", writes };
  }
  const others = modes.filter((mode) => mode !== "off");
  const obvious = others.length === 1 ? others[0] : others.find((mode) => mode === "heat");
  const onState = state === "off" ? (lastOnState ?? obvious) : state;
  if (onState === undefined) return undefined;
  const set = (mode: string) =>
    isClimate
      ? write("set_hvac_mode", { hvac_mode: mode }, mode)
      : write("set_operation_mode", { operation_mode: mode }, mode);
  return { device, safeMode: "on", onState, writes: { on: set(onState), off: set("off") } };
}
