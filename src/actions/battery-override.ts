import { OVERRIDE_MODES } from "../core/battery/steering.ts";
import { isoTime } from "../core/time/format.ts";
import { MAX_OVERRIDE_HOURS } from "../features/battery/override.ts";
import { defineAction } from "./action.ts";
import { changeBatteryUntil } from "./battery-timed.ts";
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
  run({ mode, ...ending }, { home, snapshot, now }) {
    const override = changeBatteryUntil(home.settings, ending, now, (until) =>
      home.features.battery.override({ mode, until }),
    );
    return {
      home_id: snapshot.id,
      mode,
      until: override.until === undefined ? null : isoTime(override.until, snapshot.zone),
      status: home.features.battery.state()?.status,
    };
  },
});
