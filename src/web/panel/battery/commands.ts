import type { InverterAction } from "../../../settings/battery-inverter.ts";

/** An action as the form shows it: an entity, and what it is set to. */
interface Command {
  readonly entityId: string;
  readonly value: string;
}

const KINDS = {
  select: "option",
  input_select: "option",
  number: "value",
  input_number: "value",
  switch: "state",
  input_boolean: "state",
  button: "press",
  input_button: "press",
  script: "run",
} as const;

export const COMMAND_DOMAINS = Object.keys(KINDS);

const domainOf = (entityId: string) => entityId.split(".")[0];

export function kindOf(entityId: string) {
  return Object.entries(KINDS).find(([domain]) => domain === domainOf(entityId))?.[1];
}

export function actionOf({ entityId, value }: Command): InverterAction {
  const call = (name: string, data = {}) => ({
    action: `${domainOf(entityId)}.${name}`,
    data: { ...data, entity_id: entityId },
  });
  switch (kindOf(entityId)) {
    case "option":
      return call("select_option", { option: value });
    case "value":
      return call("set_value", { value });
    case "state":
      return call(value === "off" ? "turn_off" : "turn_on");
    case "press":
      return call("press");
    case "run":
      return call("turn_on");
    default:
      return { action: "", data: { entity_id: entityId } };
  }
}

/** Undefined for an action from the settings file that says more than the form can. */
export function commandOf({ action, data }: InverterAction): Command | undefined {
  const given = new Map(Object.entries(data));
  const state = action.endsWith(".turn_off") ? "off" : "on";
  const command = {
    entityId: String(given.get("entity_id") ?? ""),
    value: String(given.get("option") ?? given.get("value") ?? state),
  };
  const again = actionOf(command);
  const isWhole = again.action === action && [...given.keys()].every((key) => key in again.data);
  return isWhole ? command : undefined;
}
