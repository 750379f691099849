import { round } from "../core/numbers.ts";
import { levelName, type Quarter } from "../core/prices/slot.ts";
import { isoTime } from "../core/time/format.ts";
import { ceilTo, covers, DAY, floorTo, HOUR, QUARTER } from "../core/time/span.ts";
import { ActionError, defineAction } from "./action.ts";
import { datetimeField, required } from "./fields.ts";
import { withoutPrices } from "./outage.ts";

/** More would not fit into a script's response. */
const MAX_DAYS = 14;
// Octopus quotes pence to four decimals.
const DECIMALS = 6;

function intervalOf({ start, price, slot, rawLevel }: Quarter, zone: string) {
  return {
    startsAt: isoTime(start, zone),
    total: round(price, DECIMALS),
    energy: round(slot.energy, DECIMALS),
    tax: round(slot.tax, DECIMALS),
    level: levelName(rawLevel).toUpperCase(),
    ...(slot.estimate && { estimate: true }),
  };
}

export const getPrice = defineAction({
  name: "get_price",
  area: "charts",
  icon: "mdi:table-clock",
  fields: { start_time: required(datetimeField), end_time: required(datetimeField) },
  example: { start_time: "2026-01-14 17:00", end_time: "2026-01-14 17:30" },
  async run({ start_time: start, end_time: end }, { home, snapshot }) {
    if (end <= start) {
      throw new ActionError("end_before_start", "end_time must be later than start_time");
    }
    // The hour is the one that autumn's clock change adds.
    if (end - start > MAX_DAYS * DAY + HOUR) {
      const message = `end_time must be at most ${MAX_DAYS} days after start_time`;
      throw new ActionError("range_too_long", message);
    }
    const span = { start: floorTo(start, QUARTER), end: ceilTo(end, QUARTER) };
    const quarters = await home.quarters("import", span);
    return {
      ...(quarters.length === 0 && withoutPrices(snapshot, home.historyFault(span))),
      home_id: snapshot.id,
      start_time: isoTime(start, snapshot.zone),
      end_time: isoTime(end, snapshot.zone),
      currency: snapshot.display.currency,
      complete: covers(quarters, span),
      interval_count: quarters.length,
      price_info: quarters.map((quarter) => intervalOf(quarter, snapshot.zone)),
    };
  },
});
