import { onTestFinished } from "vitest";
import { calendarDay, dateAt } from "../../src/core/time/days.ts";
import { sourceSchema } from "../../src/settings/sources.ts";
import { createSource } from "../../src/sources/create.ts";
import { createHttp } from "../../src/sources/http.ts";

/** Closes a server or client when the running test ends. */
export function closing(resource) {
  onTestFinished(() => resource.close());
  return resource;
}

/** A source as the coordinator uses it, at one fixed time. */
function sourceAt(now, settings) {
  const context = { http: closing(createHttp()), folder: "." };
  const source = createSource(sourceSchema.parse(settings), context);
  // The profile is stored between starts, so it has to survive JSON.
  const describe = async () => JSON.parse(JSON.stringify(await source.describe(now)));
  return {
    identity: source.identity,
    describe,
    /** From the start of `firstDay` to the end of `lastDay`, both counted from today. */
    async prices(firstDay = 0, lastDay = 1) {
      const profile = await describe();
      const { zone } = profile;
      const day = (offset) => calendarDay(dateAt(now, zone) + offset, zone);
      const span = { start: day(firstDay).start, end: day(lastDay).end };
      return source.fetchPrices({ span, profile, zone, now });
    },
  };
}

/** Starts a mock supplier and connects a source to it. */
export async function connected(mock, time, behaviour = {}, settings = {}) {
  const now = Date.parse(time);
  const server = closing(await mock({ now: () => now, ...behaviour }));
  return { server, ...sourceAt(now, { ...server.settings, ...settings }) };
}

export const isUnbroken = (slots) =>
  slots.every((slot, index) => index === 0 || slots[index - 1].end === slot.start);

export const slotAt = (slots, time) => slots.find(({ start }) => start === Date.parse(time));

export const failureOf = (promise) =>
  promise.then(
    () => undefined,
    ({ kind, message }) => `${kind}: ${message}`,
  );
