import { InputError } from "../core/errors.ts";
import { MINUTE } from "../core/time/span.ts";
import type { HomeSettings } from "../settings/schema.ts";
import { ActionError } from "./action.ts";

interface Ending {
  readonly duration?: number | undefined;
  readonly until?: number | undefined;
}

/** Makes a change to the battery that ends after a duration or at a time, if either is given. */
export function changeBatteryUntil<Result>(
  settings: HomeSettings,
  { duration, until }: Ending,
  now: number,
  change: (until: number | undefined) => Result,
): Result {
  if (!settings.battery) throw new ActionError("no_battery", "This home has no battery set up");
  if (duration !== undefined && until !== undefined) {
    throw new ActionError("invalid_field", "Give duration or until, not both");
  }
  try {
    return change(duration === undefined ? until : now + duration * MINUTE);
  } catch (error) {
    throw error instanceof InputError ? new ActionError("invalid_field", error.message) : error;
  }
}
