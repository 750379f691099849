import { DAY, HOUR, MINUTE, QUARTER } from "../../src/core/time/span.ts";
import { quartersOf } from "./supplier.ts";

/** Half of the last of the four decimals that a price is shown with. */
const ROUNDING = 0.0000501;
/** The longest wait between two tries is 72 minutes. */
const RECOVERY = 90 * MINUTE;
/**
 * Megabytes by which the least of the last samples may exceed the least of the first. What lies outside
 * the heap, SQLite's memory among it, swings with the allocator's habits, so it takes more samples.
 */
const GROWTH = { heap: { most: 1.5, among: 3 }, native: { most: 10, among: 6 } };
/** A quarter is marked by the prices of its own day, and by levels and a limit from the day before. */
const BEARING = { before: 2 * DAY, after: DAY };

/** The first is Tibber's own. Octopus publishes none, so both are also held to a polite pace. */
const LIMITS = [
  { name: "requests in 5 minutes", window: 5 * MINUTE, most: 100 },
  { name: "price requests in an hour", window: HOUR, most: 20, pricesOnly: true },
  { name: "price requests in a day", window: DAY, most: 120, pricesOnly: true },
];

const bearsOn = (corrected, quarter) =>
  quarter - BEARING.before < corrected && corrected < quarter + BEARING.after;

const quartersIn = (list = []) =>
  list.flatMap(({ start, end }) => quartersOf({ start: Date.parse(start), end: Date.parse(end) }));

function requestWatch(violate) {
  const peaks = Object.fromEntries(LIMITS.map(({ name }) => [name, 0]));
  let recent = [];
  const watch = {
    peaks,
    count: 0,
    heldUntil: 0,
    holdUntil(time) {
      watch.heldUntil = time;
    },
    note(now, isForPrices) {
      watch.count++;
      if (now < watch.heldUntil) violate(now, "asked again before Retry-After had passed");
      recent = [...recent.filter(({ at }) => at > now - DAY), { at: now, isForPrices }];
      for (const { name, window, most, pricesOnly } of LIMITS) {
        const within = recent.filter((r) => r.at > now - window && (r.isForPrices || !pricesOnly));
        peaks[name] = Math.max(peaks[name], within.length);
        if (within.length > most) violate(now, `${within.length} ${name}`);
      }
    },
  };
  return watch;
}

/**
 * Judges what arrives over MQTT by what the supplier sent over HTTP. It shares no logic with the
 * service and never looks into it. Its own memory does not grow.
 */
export function createOracle(span) {
  // A clock that is over a year behind makes the service fetch the prices of that time.
  const origin = span.start - 450 * DAY;
  const sent = new Float64Array((span.end + 30 * DAY - origin) / QUARTER).fill(Number.NaN);
  const indexOf = (time) => Math.floor((time - origin) / QUARTER);
  const violations = [];
  const violate = (now, what) => violations.push(`${new Date(now).toISOString()} ${what}`);
  const requests = requestWatch(violate);
  const counts = { quarters: 0, unknown: 0, announced: 0, corrected: 0, planned: 0 };
  const announced = { best: [], peak: [] };
  let corrections = [];
  let troubledAt = span.start;

  return {
    violations,
    requests,
    counts,
    delivered(rows) {
      for (const row of rows) {
        for (const start of quartersOf(row)) {
          if (Math.abs(sent[indexOf(start)] - row.price) > 1e-9) corrections.push(start);
          sent[indexOf(start)] = row.price;
        }
      }
    },
    /** `shownTime` is what the service's clock says, which is all that it can go by. */
    checkPrice({ now, shownTime, price, isServing }) {
      const expected = sent[indexOf(shownTime)] ?? Number.NaN;
      counts.quarters++;
      if (!isServing || shownTime !== now) troubledAt = now;
      if (Number.isNaN(expected)) {
        counts.unknown++;
        if (price !== null) violate(now, `shows ${price}, though no price was sent`);
        if (now > Math.max(troubledAt, requests.heldUntil) + RECOVERY) {
          violate(now, "has not fetched a price that the supplier offers");
        }
      } else if (price === null || !(Math.abs(price - expected) <= ROUNDING)) {
        violate(now, `shows ${price} in place of ${expected}`);
      }
    },
    /** `sensors` has the payloads of the `best` and the `peak` period. */
    checkPeriods(now, sensors) {
      for (const [kind, sensor] of Object.entries(sensors)) {
        const ahead = quartersIn(sensor?.attributes.periods).filter((start) => start >= now);
        const lost = announced[kind].filter((start) => start >= now && !ahead.includes(start));
        const unexcused = lost.find((start) => !corrections.some((at) => bearsOn(at, start)));
        if (unexcused !== undefined) {
          violate(now, `withdrew ${kind} time from ${new Date(unexcused).toISOString()}`);
        } else if (lost.length > 0) counts.corrected++;
        if ((sensor?.state === "on") !== ahead.includes(now)) {
          violate(now, `the ${kind} period is ${sensor?.state}, against its own list`);
        }
        counts.announced += ahead.filter((start) => !announced[kind].includes(start)).length;
        announced[kind] = ahead;
      }
      corrections = [];
    },
    checkPlan(now, shownTime, sensor) {
      const isRunning = sensor?.state === "on";
      if (isRunning) counts.planned++;
      if (isRunning !== quartersIn(sensor?.attributes.target_times).includes(shownTime)) {
        violate(now, `the plan is ${sensor?.state}, against its own times`);
      }
    },
    /** The samples are megabytes after a collection, of a service that was not restarted. */
    checkMemory(now, samples) {
      for (const [kind, { most, among }] of Object.entries(GROWTH)) {
        const least = (some) => Math.min(...some.map((sample) => sample[kind]));
        const growth = least(samples.slice(-among)) - least(samples.slice(0, among));
        if (!(growth <= most)) violate(now, `${kind} memory grew by ${growth.toFixed(1)} MB`);
      }
    },
  };
}
