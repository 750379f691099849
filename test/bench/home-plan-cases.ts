import { historyOf } from "../../src/core/battery/replay.ts";
import { DAY, HOUR, QUARTER, quartersOver, startingIn } from "../../src/core/time/span.ts";
import { DEFAULT_BATTERY, siteOf } from "../../src/settings/battery.ts";
import { readRecording } from "../support/recordings.ts";
import { enphaseYears } from "./battery-cases.ts";

const YEAR_START = Date.parse("2023-01-01T00:00Z");
/** The German quarter hours are moved back by whole years, so that the seasons agree. */
const yearsBack = (time) => new Date(time).getUTCFullYear() - 2023;

function germanHistory(hours) {
  const [, ...lines] = readRecording("prices", "de-15min.csv").trim().split(/\r?\n/);
  const buy = lines
    .map((line) => line.split(","))
    .map(([stamp, spot]) => {
      const date = new Date(stamp);
      const start = date.setUTCFullYear(date.getUTCFullYear() - yearsBack(date));
      return { start, end: start + QUARTER, price: (Number(spot) / 1000) * 1.19 + 0.165 };
    })
    .sort((a, b) => a.start - b.start);
  const sell = buy.map((slot) => ({ ...slot, price: Math.min(0.08, slot.price) }));
  const kwh = (key) =>
    hours.map((slot) => ({ ...slot, value: (slot[key] * (slot.end - slot.start)) / HOUR }));
  return historyOf({ buy, sell, solar: kwh("solarKw"), home: kwh("loadKw") });
}

function demandsFrom(start, index) {
  const daily = (deviceId, windows, need) => ({
    deviceId,
    fixed: [],
    needs: windows.map(([from, to]) => ({
      id: `${deviceId} ${from}`,
      window: { start: start + from * HOUR, end: start + to * HOUR },
      minKw: need.maxKw,
      ...need,
    })),
  });
  const bothDays = (from, to) => [
    [from, to],
    [from + 24, to + 24],
  ];
  const carWindows =
    index % 3 === 0
      ? [[0, 48]]
      : [
          [0, 7],
          [18, 31],
        ];
  return [
    daily("dishwasher", bothDays(8, 22), { maxKw: 0.6, energyKwh: 1.2, isContinuous: true }),
    daily("water", bothDays(0, 24), { maxKw: 3, energyKwh: 6 }),
    daily("car", carWindows, { minKw: 1.4, maxKw: 7.4, energyKwh: index % 3 === 0 ? 30 : 10 }),
    ...(index % 5 < 2
      ? [daily("dryer", bothDays(9, 20), { maxKw: 2, energyKwh: 3, isContinuous: true })]
      : []),
  ];
}

/**
 * Two days of quarters each, on German and Agile prices in turn. Half have a battery, and a third a
 * tight limit. Another `firstDay` gives other days, to tune on.
 */
export async function homeCases(count, firstDay) {
  const [agile, twoRate] = await enphaseYears();
  const histories = [germanHistory(twoRate.history), agile.history];
  const cases = [];
  for (let day = firstDay; cases.length < count; day += 9) {
    const index = cases.length;
    const start = YEAR_START + (day % 350) * DAY;
    const steps = startingIn(histories[(index >> 1) % 2], { start, end: start + 2 * DAY }).flatMap(
      (slot) => quartersOver(slot).map((quarter) => ({ ...slot, ...quarter })),
    );
    if (steps.length < (2 * DAY) / QUARTER) continue;
    const isTight = index % 9 > 5;
    const importLimitKw = isTight ? Math.max(5, ...steps.map(({ loadKw }) => loadKw)) : 20;
    cases.push({
      zone: "UTC",
      steps,
      site: {
        ...siteOf(DEFAULT_BATTERY),
        inverterKw: 10,
        importLimitKw,
        curtailment: index % 2 === 1,
      },
      battery: index % 2 === 1 ? { socPercent: [20, 50, 80][index % 3] } : undefined,
      hasGridLimit: isTight,
      demands: demandsFrom(start, index),
    });
  }
  return cases;
}
