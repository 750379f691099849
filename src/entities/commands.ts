import { InputError } from "../core/errors.ts";

const MAX_QUOTED_LENGTH = 40;

function refusal(name: string, wanted: string, payload: string): InputError {
  const quoted = JSON.stringify(payload.slice(0, MAX_QUOTED_LENGTH));
  return new InputError(`${name} takes ${wanted}, not ${quoted}`);
}

export function parseNumber(name: string, payload: string): number {
  if (!/^-?\d+(\.\d+)?$/.test(payload.trim())) throw refusal(name, "a number", payload);
  return Number(payload);
}

export function parseSwitch(name: string, payload: string): boolean {
  if (payload !== "ON" && payload !== "OFF") throw refusal(name, "ON or OFF", payload);
  return payload === "ON";
}

export function parseChoice<T extends string>(
  name: string,
  payload: string,
  choices: readonly T[],
): T {
  const choice = choices.find((known) => known === payload);
  if (choice === undefined) throw refusal(name, `one of ${choices.join(", ")}`, payload);
  return choice;
}

export function expectPress(name: string, payload: string): void {
  if (payload !== "PRESS") throw refusal(name, "PRESS", payload);
}
