import { filledInOf } from "../../core/battery/filled-in.ts";
import { MODES } from "../../core/battery/model.ts";
import { OVERRIDE_MODES } from "../../core/battery/steering.ts";
import { round } from "../../core/numbers.ts";
import { spanAt } from "../../core/time/span.ts";
import { MAX_OVERRIDE_HOURS, MIN_OVERRIDE_HOURS } from "../../features/battery/override.ts";
import { MAX_RESERVE_HOURS } from "../../features/battery/reserve.ts";
import { type BatteryState, reasonText } from "../../features/battery/state.ts";
import { translator } from "../../system/translate.ts";
import { parseChoice, parseNumber, parseSwitch } from "../commands.ts";
import type { Moment } from "../moment.ts";
import {
  MONEY,
  oneOf,
  PERCENT,
  type Row,
  type RowReading,
  stateText,
  type Table,
  TIME,
  UNKNOWN,
} from "../row.ts";

/** Each takes at most 53 bytes, so these fit the 16,384 that Home Assistant records. */
const MAX_STEPS = 280;
const OWN_TEXTS = { textFile: "entities_battery" } as const;
const OVERRIDES = ["plan", ...OVERRIDE_MODES] as const;
const MODE = oneOf("battery_mode", MODES);

function batteryRow(
  part: string,
  icon: string,
  fixed: Partial<Row>,
  read: (battery: BatteryState, moment: Moment) => RowReading,
): Row {
  return {
    key: `battery_${part}`,
    text: `battery.${part}`,
    icon,
    ...fixed,
    read: (moment) => (moment.snapshot.battery ? read(moment.snapshot.battery, moment) : UNKNOWN),
  };
}

function readPlan({ plan }: BatteryState, moment: Moment): RowReading {
  const steps = plan.filter(({ end }) => end > moment.now).slice(0, MAX_STEPS);
  return {
    state: round(spanAt(plan, moment.now)?.socPercent, 1),
    attributes: {
      plan: steps.map(({ end, mode, socPercent }) => [
        moment.time(end),
        mode,
        round(socPercent, 0),
      ]),
    },
  };
}

const ROWS: readonly Row[] = [
  batteryRow(
    "mode",
    "mdi:home-battery",
    MODE,
    ({ mode, strategy, status, fault, powerKw, curtail }) => ({
      state: mode,
      attributes: { strategy, status, fault, power_kw: round(powerKw, 1) ?? undefined, curtail },
    }),
  ),
  batteryRow("next_mode", "mdi:battery-clock", MODE, ({ next }, moment) => ({
    state: next?.mode,
    attributes: { start: moment.time(next?.at) ?? null },
  })),
  batteryRow("next_mode_time", "mdi:clock-start", TIME, ({ next }, moment) => ({
    state: moment.time(next?.at),
  })),
  batteryRow("reason", "mdi:comment-question", {}, (battery, { snapshot }) => ({
    state: stateText(reasonText(battery, translator(snapshot.language))),
    attributes: { reason: battery.reason, filled_in: filledInOf(battery.ahead) },
  })),
  batteryRow("planned_soc", "mdi:battery-charging-70", PERCENT, readPlan),
  batteryRow("saving", "mdi:piggy-bank", MONEY, ({ saving, plan, ahead }, moment) => ({
    state: round(saving, 2),
    attributes: { until: moment.time(plan.at(-1)?.end) ?? null, filled_in: filledInOf(ahead) },
  })),
  batteryRow("simulating", "mdi:test-tube", { platform: "binary_sensor" }, (battery) => ({
    state: battery.status === "simulating",
  })),
  batteryRow(
    "pause",
    "mdi:pause-circle",
    {
      platform: "switch",
      command: (payload, home) => home.pauseBattery(parseSwitch("battery_pause", payload)),
    },
    ({ status }) => ({ state: status === "paused" }),
  ),
  batteryRow(
    "reserve",
    "mdi:battery-lock",
    {
      ...OWN_TEXTS,
      platform: "number",
      unit: "%",
      range: { min: 0, max: 100, step: 1 },
      command: (payload, home) =>
        home.setBatteryReserve({ percent: parseNumber("battery_reserve", payload) }),
    },
    ({ reserve }) => ({
      state: reserve?.percent,
      attributes: { usual_percent: reserve?.usualPercent },
    }),
  ),
  batteryRow(
    "reserve_hours",
    "mdi:timer-sand",
    {
      ...OWN_TEXTS,
      platform: "number",
      unit: "h",
      range: { min: 1, max: MAX_RESERVE_HOURS, step: 1 },
      command: (payload, home) =>
        home.setBatteryReserve({ hours: parseNumber("battery_reserve_hours", payload) }),
    },
    ({ reserve }) => ({ state: reserve?.hours }),
  ),
  batteryRow(
    "reserve_until",
    "mdi:clock-end",
    { ...TIME, ...OWN_TEXTS },
    ({ reserve }, moment) => ({
      state: moment.time(reserve?.until),
    }),
  ),
  batteryRow(
    "override",
    "mdi:gesture-tap-button",
    {
      ...OWN_TEXTS,
      platform: "select",
      choices: OVERRIDES,
      command(payload, home) {
        const mode = parseChoice("battery_override", payload, OVERRIDES);
        home.overrideBattery({ mode: mode === "plan" ? "resume" : mode });
      },
    },
    ({ override }) => ({ state: override?.mode ?? "plan" }),
  ),
  batteryRow(
    "override_hours",
    "mdi:timer-sand",
    {
      ...OWN_TEXTS,
      platform: "number",
      unit: "h",
      range: { min: MIN_OVERRIDE_HOURS, max: MAX_OVERRIDE_HOURS, step: MIN_OVERRIDE_HOURS },
      command: (payload, home) =>
        home.overrideBattery({ hours: parseNumber("battery_override_hours", payload) }),
    },
    ({ override }) => ({ state: override?.hours }),
  ),
  batteryRow(
    "override_until",
    "mdi:clock-end",
    { ...TIME, ...OWN_TEXTS },
    ({ override }, moment) => ({
      state: moment.time(override?.until),
    }),
  ),
];

export const battery: Table = {
  title: "Battery",
  rows: (snapshot) => (snapshot.battery ? ROWS : []),
};
