import type { PeriodKind } from "../../core/prices/options.ts";
import { type OptionKey, optionInfo } from "../../settings/options.ts";
import { expectPress, parseNumber, parseSwitch } from "../commands.ts";
import { type Row, type Table, UNKNOWN } from "../row.ts";

/** A number or a switch, as the option demands, that shows the option and sets it. */
function optionRow(kind: PeriodKind, name: string, option: OptionKey, icon: string): Row {
  const info = optionInfo(option);
  const parse = info.type === "number" ? parseNumber : parseSwitch;
  return {
    key: `${kind}_price_${name}`,
    text: `option.${name}`,
    words: { period: `${kind}_price` },
    icon,
    category: "config",
    enabled: false,
    platform: info.type === "number" ? "number" : "switch",
    ...(info.type === "number" && {
      range: { min: info.min, max: info.max, step: info.step },
      unit: info.unit,
    }),
    command: (payload, home) => home.setOption(option, parse(option, payload)),
    read: ({ snapshot }) => ({ state: snapshot.options[option] }),
  };
}

const ROWS: readonly Row[] = [
  {
    platform: "button",
    key: "refresh_prices",
    icon: "mdi:refresh",
    command: (payload, home) => {
      expectPress("refresh_prices", payload);
      return home.refresh();
    },
    read: () => UNKNOWN,
  },
  ...(["best", "peak"] as const).flatMap((kind) => [
    optionRow(kind, "flexibility", `${kind}_price_flex`, "mdi:arrow-expand-vertical"),
    optionRow(kind, "minimum_distance", `${kind}_price_min_distance_from_avg`, "mdi:ruler"),
    optionRow(kind, "minimum_period_length", `${kind}_price_min_period_length`, "mdi:timer"),
    optionRow(kind, "minimum_periods", `min_periods_${kind}`, "mdi:counter"),
    optionRow(kind, "relaxation_attempts", `relaxation_attempts_${kind}`, "mdi:stairs"),
    optionRow(kind, "gap_tolerance", `${kind}_price_max_level_gap_count`, "mdi:bridge"),
    optionRow(kind, "achieve_minimum_count", `enable_min_periods_${kind}`, "mdi:target"),
  ]),
];

export const controls: Table = { title: "Controls", rows: () => ROWS };
