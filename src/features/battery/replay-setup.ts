import type { Conditions } from "../../core/battery/model.ts";
import type { Forecast, ReplayInput } from "../../core/battery/replay.ts";
import { priceDayOf } from "../../home/fetch-schedule.ts";
import type { Home } from "../../home/home.ts";
import {
  type BatterySettings,
  DEFAULT_BATTERY,
  DEFAULT_GRID_LIMIT_KW,
  siteOf,
} from "../../settings/battery.ts";
import { withPresetModes } from "../devices/presets/inverters/resolve.ts";
import { withGridSettings } from "../grid/limits.ts";

export interface BatterySize {
  readonly capacity_kwh: number;
  readonly power_kw: number;
}

/** A home without a battery gets the default one, on an inverter that fits its solar readings. */
function batteryToReplay(
  own: BatterySettings | undefined,
  { capacity_kwh, power_kw }: Partial<BatterySize>,
  peakSolarKw: number,
): BatterySettings {
  const arrayKw = Math.ceil(peakSolarKw * 10) / 10;
  const battery = own ?? {
    ...DEFAULT_BATTERY,
    solar_kwp: arrayKw,
    inverter_kw: Math.max(DEFAULT_BATTERY.inverter_kw, arrayKw, power_kw ?? 0),
    export_limit_kw: arrayKw > DEFAULT_GRID_LIMIT_KW ? arrayKw : undefined,
  };
  return {
    ...battery,
    capacity_kwh: capacity_kwh ?? battery.capacity_kwh,
    charge_kw: power_kw ?? battery.charge_kw,
    discharge_kw: power_kw ?? battery.discharge_kw,
  };
}

/** All that a replay of the home's history needs, but for the strategy. */
export function replaySetup(
  home: Home,
  history: readonly Conditions[],
  size: Partial<BatterySize>,
  forecast: Forecast,
) {
  const { zone, profile } = home.prices;
  const feed = profile?.feeds.import;
  const peakSolarKw = history.reduce((peak, { solarKw }) => Math.max(peak, solarKw), 0);
  const sized = batteryToReplay(home.settings.battery, size, peakSolarKw);
  const battery = withGridSettings(sized, home.settings.grid);
  const input: Omit<ReplayInput, "strategy"> = {
    site: siteOf(withPresetModes(battery)),
    rules: battery.rules,
    place: home.place,
    zone,
    priceDay: priceDayOf(feed, zone),
    published: feed?.published,
    history,
    forecast,
  };
  return { input, battery, peakSolarKw };
}
