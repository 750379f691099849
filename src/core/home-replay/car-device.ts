import type { Car } from "../cars/car.ts";
import { carDemand } from "../cars/demand.ts";
import { type Calendar, staysOf } from "../cars/stays.ts";
import { overlapping } from "../time/span.ts";
import { kwhIn } from "./duties.ts";
import type { Duty, ReplayDevice } from "./model.ts";
import { pricesIn } from "./outlook.ts";

/** A car that comes and goes as expected. Its charge is unknown, so a percentage takes `usual_kwh`. */
export function carDevice(car: Car, calendar: Calendar, keepsUnderPeak: boolean): ReplayDevice {
  return {
    id: car.id,
    duties(span) {
      const duties: Duty[] = [];
      for (let now = span.start; now < span.end; ) {
        const [{ target, ...window }] = staysOf(car, [], { start: now, end: now }, calendar);
        const energyKwh = Math.max(target?.energy_kwh ?? car.usual_kwh, car.minimum_kwh ?? 0);
        if (target) duties.push({ window, open: [window], energyKwh, kw: car.max_kw });
        now = window.end;
      }
      return duties;
    },
    demand({ now, stepMs, outlook, duties, delivered }) {
      const context = { ...calendar, ...pricesIn(outlook), stepMs, keepsUnderPeak };
      const stays = duties.map(({ window }) => {
        const start = Math.max(now, window.start);
        const facts = { deliveredKwh: kwhIn(overlapping(delivered, window), window) };
        return carDemand(car, facts, { ...context, now: start, until: start }).next;
      });
      return {
        deviceId: car.id,
        fixed: stays.flatMap(({ fixed }) => fixed),
        needs: stays.flatMap(({ need }) => need ?? []),
      };
    },
  };
}
