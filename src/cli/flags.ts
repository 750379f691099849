import { InputError } from "../core/errors.ts";
import { parseTime } from "../core/text/stamps.ts";
import { isZone } from "../core/time/zone.ts";

export function zoneFlag(text: string): string {
  if (isZone(text)) return text;
  throw new InputError(`--zone must be a time zone, such as Europe/London, not "${text}"`);
}

export function currencyFlag(text: string): string {
  if (/^[a-z]{3}$/i.test(text)) return text.toUpperCase();
  throw new InputError(`--currency must be a three-letter code, such as EUR, not "${text}"`);
}

export function nowFlag(text: string, zone: string): number {
  const time = parseTime(text, zone);
  if (time !== undefined) return time;
  throw new InputError(`--now must be a time, such as 2026-01-31T17:00:00+01:00, not "${text}"`);
}

export function wholeNumberFlag(flag: string, min: number, max: number) {
  return (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InputError(`${flag} must be a whole number from ${min} to ${max}, not "${text}"`);
  };
}

export function choiceFlag<Choice extends string>(flag: string, choices: readonly Choice[]) {
  return (text: string): Choice => {
    const choice = choices.find((one) => one.toLowerCase() === text.toLowerCase());
    if (choice) return choice;
    throw new InputError(`${flag} must be one of ${choices.join(", ")}, not "${text}"`);
  };
}
