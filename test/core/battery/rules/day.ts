import { MODES } from "../../../../src/core/battery/model.ts";
import { DEFAULT_RULES } from "../../../../src/core/battery/rules/config.ts";
import { rulesStrategy } from "../../../../src/core/battery/rules/strategy.ts";
import { clockMinutesAt, timeOn } from "../../../../src/core/time/days.ts";
import { parseClock } from "../../../../src/core/time/format.ts";
import { DAY, HALF_HOUR } from "../../../../src/core/time/span.ts";

export const ZONE = "Europe/Dublin";

const SITE = {
  capacityKwh: 24,
  chargeKw: 5.5,
  dischargeKw: 5.5,
  chargeCurve: [],
  inverterKw: 5.5,
  solarKwp: 8.9,
  importLimitKw: 15,
  exportLimitKw: 15,
  chargeEfficiency: 1,
  dischargeEfficiency: 1,
  reservePercent: 5,
  maxPercent: 100,
  wearCost: 0,
  switchCost: 0,
  modes: MODES,
};

const FORECAST_KW = { red: 1, amber: 2.5, green: 5 };

export function threeRates(hour) {
  if (hour < 8 || hour >= 23) return 0.1;
  return hour >= 17 && hour < 19 ? 0.4 : 0.3;
}

/** Morning is 06-10, afternoon 10-14 and evening 14-18; cheap is 23-08 and peak 17-19. */
export function situationAt(clock, given = {}) {
  const {
    day = "2026-06-10",
    days = 2,
    sun = ["06:00", "18:00"],
    status = "red",
    soc = 50,
    solar = 0,
    buy = threeRates,
    sell = 0.2,
    load = 0.8,
    site,
    config: _config,
    ...rest
  } = given;
  const date = Date.parse(day) / DAY;
  const at = (text) => timeOn(date, parseClock(text), ZONE);
  const now = at(clock);
  const sellAt = typeof sell === "function" ? sell : () => sell;
  const slots = [];
  for (let start = at("00:00"); start < timeOn(date + days, 0, ZONE); start += HALF_HOUR) {
    const hour = clockMinutesAt(start, ZONE) / 60;
    const solarKw = FORECAST_KW[typeof status === "string" ? status : status(hour)];
    slots.push({
      start,
      end: start + HALF_HOUR,
      buy: buy(hour),
      sell: sellAt(hour),
      solarKw,
      loadKw: load,
    });
  }
  return {
    now,
    zone: ZONE,
    site: { ...SITE, ...site },
    socPercent: soc,
    mode: "self_consumption",
    ahead: slots.filter(({ end }) => end > now),
    today: slots.filter(({ start }) => start < at("24:00")),
    sun: sun ? { sunrise: at(sun[0]), sunset: at(sun[1]) } : undefined,
    recentSolarKw: Array.isArray(solar) ? solar : [solar, solar, solar],
    ...rest,
  };
}

/** Checks one after another, with an obedient inverter and a restart between any two. */
export function checks(common = {}) {
  const strategy = rulesStrategy({ ...DEFAULT_RULES, ...common.config });
  let last = { mode: "self_consumption", memory: undefined };
  return (clock, given = {}) => {
    const stored = last.memory && JSON.parse(JSON.stringify(last.memory));
    last = strategy(situationAt(clock, { mode: last.mode, ...common, ...given }), stored);
    return last;
  };
}

export const decide = (clock, given) => checks(given)(clock);

/** A forecast that is Red from noon on. */
export const morning = (status) => (hour) => (hour < 12 ? status : "red");
