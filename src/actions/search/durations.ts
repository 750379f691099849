import { ActionError } from "../action.ts";
import { advanced, durationField, listField, numberField, required } from "../fields.ts";

export const WATTS_PER_KW = 1000;
const MAX_PROFILE_LENGTH = 96;

export const blockDurationField = required(durationField(1, 12 * 60));

export const powerProfileField = advanced(
  listField(numberField({ min: 1, max: 100_000, unit: "W" }), MAX_PROFILE_LENGTH),
);

/** A profile in kW, checked to have one value a quarter. `field` names it in the error. */
export function profileKw(
  watts: readonly number[] | undefined,
  count: number,
  field = "power_profile",
): number[] | undefined {
  if (watts && watts.length !== count) {
    throw new ActionError(
      "power_profile_length_mismatch",
      `${field} needs one value for each 15 minutes of the duration: ${count}, not ${watts.length}`,
    );
  }
  return watts?.map((power) => power / WATTS_PER_KW);
}
