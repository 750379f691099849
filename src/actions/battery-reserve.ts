import { isoTime } from "../core/time/format.ts";
import { MAX_RESERVE_HOURS } from "../features/battery/reserve.ts";
import { defineAction } from "./action.ts";
import { changeBatteryUntil } from "./battery-timed.ts";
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
  run({ percent, ...ending }, { home, snapshot, now }) {
    const reserve = changeBatteryUntil(home.settings, ending, now, (until) =>
      home.features.battery.setReserve({ percent, until }),
    );
    return {
      home_id: snapshot.id,
      reserve_percent: reserve.percent,
      usual_percent: reserve.usualPercent,
      until: reserve.until === undefined ? null : isoTime(reserve.until, snapshot.zone),
    };
  },
});
