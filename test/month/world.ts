import { DAY, floorTo, HOUR, MINUTE, SECOND } from "../../src/core/time/span.ts";
import { seededRandom } from "../support/random.ts";

/** A Wednesday, and the first day of a billing period. The home's zone is UTC. */
export const START = Date.parse("2026-04-01T00:00:00Z");
export const STEP = 30 * SECOND;
export const at = (day, hour = 0) => START + day * DAY + Math.round(hour * 60) * MINUTE;
const isWeekday = (day) => ![0, 6].includes(new Date(at(day)).getUTCDay());

/** What the householder asks for. Hours are those of the day. */
export const NEEDS = {
  dishwasher: { from: 8, to: 22, hours: 2 },
  water: { hours: 2, kw: 3, pauseHours: 14 },
  heating: { hours: 4, kw: 1.5, pauseHours: 8, normal: 21, offset: 1 },
  car: { leaves: 7, kwh: 14, kw: 7.36, maxA: 32, safeA: 6 },
  /** The demand charge's floor. The home's own use stays just below it. */
  peakKw: 6,
};

const KWP = 6;
const clearSkyKw = (hour) => Math.max(0, Math.sin(((hour - 5.5) / 13) * Math.PI)) * KWP * 0.85;
const bump = (hour, middle, width) => Math.exp(-(((hour - middle) / width) ** 2));

function drawDay(random) {
  const between = (low, high) => low + random() * (high - low);
  const cover = random();
  const [level, nightDip] = [between(0.24, 0.32), between(1, 5)];
  const prices = Array.from({ length: 24 }, (_, hour) => {
    const peaks = 0.08 * bump(hour, 7.5, 1.5) + 0.2 * bump(hour, 18.5, 2);
    const dips = 0.13 * bump(hour, nightDip, 2) + 0.14 * (1 - cover) * bump(hour, 12.5, 2.5);
    return Number((level + peaks - dips + between(-0.01, 0.01)).toFixed(4));
  });
  const use = (from, to, minutes, kw) => ({ from: between(from, to) * 60, minutes, kw });
  const uses = [
    use(11, 13, between(20, 50), 2.5),
    use(17, 19.5, between(30, 80), 3),
    // A dryer and a kettle at night, when the car and the battery want the connection.
    use(0, 4.5, between(30, 90), 2.5),
    ...[0, 3, 6, 10, 15, 20].map((hour) => use(hour, hour + 2.5, 4, 2)),
  ];
  let isShaded = false;
  const minutes = Array.from({ length: 1440 }, (_, minute) => {
    if (random() < 0.15) isShaded = random() < cover;
    const hour = minute / 60;
    const running = uses.filter(({ from, minutes }) => minute >= from && minute < from + minutes);
    const baseKw = 0.2 + 0.35 * bump(hour, 19, 3) + between(0, 0.2);
    return {
      solarKw: clearSkyKw(hour) * (isShaded ? between(0.15, 0.3) : between(0.95, 1)),
      loadKw: running.reduce((kw, one) => kw + one.kw, baseKw),
    };
  });
  const expectedCover = Math.min(1, Math.max(0, cover + between(-0.3, 0.3)));
  return { prices, minutes, expectedCover, arrives: between(17, 18) };
}

/** Prices, clouds and the household's own use, from a week before the start. */
export function drawWorld(days, seed) {
  const random = seededRandom(seed * 7919);
  const all = Array.from({ length: 7 + days + 3 }, () => drawDay(random));
  const dayAt = (time) => all[7 + Math.floor((time - START) / DAY)];
  const hourAt = (time) => (time % DAY) / HOUR;
  return {
    minuteAt: (time) => dayAt(time).minutes[Math.floor((time % DAY) / MINUTE)],
    /** At the weekend the car is back while the sun is high. */
    arrivalOn: (day) => at(day, dayAt(at(day)).arrives - (isWeekday(day) ? 0 : 7)),
    /** Tomorrow's are published at 13:00. */
    prices(now) {
      const starts = Array.from(
        { length: hourAt(now) >= 13 ? 72 : 48 },
        (_, hour) => floorTo(now, DAY) - DAY + hour * HOUR,
      );
      const slots = (priceOf) =>
        starts.map((start) => ({
          start,
          end: start + HOUR,
          price: priceOf(dayAt(start).prices[hourAt(start)]),
        }));
      return { import: slots((price) => price), export: slots((price) => Math.min(price, 0.08)) };
    },
    solarForecast: (midnight) =>
      Array.from({ length: 24 }, (_, hour) => ({
        period_start: new Date(midnight + hour * HOUR).toISOString(),
        pv_estimate: clearSkyKw(hour + 0.5) * (1 - 0.77 * dayAt(midnight).expectedCover),
      })),
  };
}
