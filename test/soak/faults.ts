import { DAY, HOUR, QUARTER } from "../../src/core/time/span.ts";
import { seededRandom } from "../support/random.ts";

/** How many of each in 30 days, and how many hours one lasts at most. */
const KINDS = {
  outage: { count: 2, hours: 12 },
  "long outage": { count: 1, hours: 72, leastHours: 36 },
  "rate limit": { count: 2, hours: 24, leastHours: 12 },
  late: { count: 2, hours: 30, leastHours: 18 },
  partial: { count: 2, hours: 40, leastHours: 20 },
  corrected: { count: 3, hours: 30, leastHours: 20 },
  malformed: { count: 2, hours: 24, leastHours: 12 },
  "broker restart": { count: 1, hours: 0 },
  "Home Assistant restart": { count: 1, hours: 0 },
  restart: { count: 3, hours: 0, stopsUs: true },
  "power cut": { count: 1, hours: 40, stopsUs: true },
  "wrong clock": { count: 3, hours: 1, stopsUs: true },
  "weather outage": { count: 2, hours: 18, leastHours: 7 },
  "long weather outage": { count: 1, hours: 72, leastHours: 60 },
  "malformed weather": { count: 2, hours: 24, leastHours: 12 },
};

export const FAULT_KINDS = Object.keys(KINDS);

/**
 * Faults in time order; they may overlap. Those that stop the service all fall in the first half,
 * since a restart would hide a leak. `variant` counts the faults of a kind, `chance` is from 0 to 1.
 */
export function drawFaults(span, seed) {
  const random = seededRandom(seed);
  const quarters = (length) => Math.floor((random() * length) / QUARTER) * QUARTER;
  const length = span.end - span.start;
  const months = Math.max(1, Math.round(length / (30 * DAY)));
  return Object.entries(KINDS)
    .flatMap(([kind, { count, hours, leastHours = 0, stopsUs }]) =>
      Array.from({ length: count * months }, (_, index) => {
        const start = span.start + DAY + quarters((stopsUs ? length / 2 : length) - 3 * DAY);
        const lasts = leastHours * HOUR + QUARTER + quarters((hours - leastHours) * HOUR);
        return { kind, start, end: start + lasts, variant: seed + index, chance: random() };
      }),
    )
    .sort((a, b) => a.start - b.start);
}
