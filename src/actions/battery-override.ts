import { OVERRIDE_MODES } from "../core/battery/steering.ts";
import { InputError } from "../core/errors.ts";
import { isoTime } from "../core/time/format.ts";
import { MINUTE } from "../core/time/span.ts";
import { MAX_OVERRIDE_HOURS } from "../features/battery/override.ts";
import { ActionError, defineAction } from "./action.ts";
import { choiceField, datetimeField, durationField, required } from "./fields.ts";

export const overrideBattery = defineAction({
  name: "override_battery",
  area: "battery_action",
  icon: "mdi:battery-arrow-up",
  adminOnly: true,
  writes: true,
  fields: {
    mode: required(choiceField([...OVERRIDE_MODES, "resume"])),
    until: datetimeField,
    duration: durationField(5, MAX_OVERRIDE_HOURS * 60),
  },
  example: { mode: "charge", duration: "02:00:00" },
  run({ mode, duration, until }, { home, snapshot, now }) {
    if (!home.settings.battery)
      throw new ActionError("no_battery", "This home has no battery set up");
    if (duration !== undefined && until !== undefined) {
      throw new ActionError("invalid_field", "Give duration or until, not both");
    }
    const end = duration === undefined ? until : now + duration * MINUTE;
    try {
      const override = home.features.battery.override({ mode, until: end });
      return {
        home_id: snapshot.id,
        mode,
        until: override.until === undefined ? null : isoTime(override.until, snapshot.zone),
        status: home.features.battery.state()?.status,
      };
    } catch (error) {
      throw error instanceof InputError ? new ActionError("invalid_field", error.message) : error;
    }
  },
});
