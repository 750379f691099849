import { InputError } from "../core/errors.ts";
import { isoTime } from "../core/time/format.ts";
import { MINUTE } from "../core/time/span.ts";
import { MAX_RESERVE_HOURS } from "../features/battery/reserve.ts";
import { ActionError, defineAction } from "./action.ts";
import { datetimeField, durationField, numberField, required } from "./fields.ts";

export const setBatteryReserve = defineAction({
  name: "set_battery_reserve",
  area: "battery_action",
  icon: "mdi:battery-lock",
  adminOnly: true,
  writes: true,
  fields: {
    percent: required(numberField({ min: 0, max: 100, unit: "%" })),
    duration: durationField(5, MAX_RESERVE_HOURS * 60),
    until: datetimeField,
  },
  example: { percent: 80, duration: "36:00:00" },
  run({ percent, duration, until }, { home, snapshot, now }) {
    if (!home.settings.battery)
      throw new ActionError("no_battery", "This home has no battery set up");
    if (duration !== undefined && until !== undefined) {
      throw new ActionError("invalid_field", "Give duration or until, not both");
    }
    const end = duration === undefined ? until : now + duration * MINUTE;
    try {
      const reserve = home.features.battery.setReserve({ percent, until: end });
      return {
        home_id: snapshot.id,
        reserve_percent: reserve.percent,
        usual_percent: reserve.usualPercent,
        until: reserve.until === undefined ? null : isoTime(reserve.until, snapshot.zone),
      };
    } catch (error) {
      throw error instanceof InputError ? new ActionError("invalid_field", error.message) : error;
    }
  },
});
