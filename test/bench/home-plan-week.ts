import { DAY, HOUR, quartersOver } from "../../src/core/time/span.ts";
import { DEFAULT_BATTERY, siteOf } from "../../src/settings/battery.ts";

const START = Date.parse("2026-03-02T00:00Z");
const RULES = [{ isContinuous: true }, {}, { shortestRunMs: HOUR, longestPauseMs: 10 * HOUR }];

function demandOf(deviceId, days, need) {
  const needs = Array.from({ length: Math.floor(7 / days) }, (_, at) => ({
    id: `${deviceId} ${at}`,
    window: { start: START + at * days * DAY, end: START + (at + 1) * days * DAY },
    minKw: need.maxKw,
    keepsUnderPeak: true,
    ...need,
  }));
  return { deviceId, fixed: [], needs };
}

/** The most that the settings allow: a week of quarters, 20 plans, 4 cars, a battery and a low peak. */
export function crowdedWeek() {
  const steps = quartersOver({ start: START, end: START + 7 * DAY }).map((quarter, at) => ({
    ...quarter,
    buy: 0.3 + 0.1 * Math.sin(at / 7.6) + 0.03 * Math.sin(at * at),
    sell: 0.08,
    solarKw: Math.max(0, -5 * Math.cos((at * Math.PI) / 48)),
    loadKw: 0.6 + 0.3 * Math.sin(at / 3),
    peakLimitKw: 3,
    isForecast: at >= 144,
  }));
  const plans = Array.from({ length: 20 }, (_, at) =>
    demandOf(`plan${at}`, at % 4 === 0 ? 7 : 1, {
      maxKw: 1 + (at % 3) / 2,
      energyKwh: at % 4 === 0 ? 40 : 6,
      ...RULES[at % 3],
    }),
  );
  const cars = [0, 1, 2, 3].map((at) =>
    demandOf(`car${at}`, 7, { minKw: 1.4, maxKw: 11, energyKwh: 60 }),
  );
  const site = { ...siteOf(DEFAULT_BATTERY), inverterKw: 10, importLimitKw: 17 };
  const battery = { socPercent: 50, keepsUnderPeak: true };
  return { zone: "UTC", steps, site, battery, hasGridLimit: true, demands: [...plans, ...cars] };
}
