import { DAY, floorTo, joined, MINUTE, QUARTER, type Span } from "../time/span.ts";
import type { PlanStatus, Run } from "./plan.ts";
import { meanCelsius } from "./plan-heating.ts";
import { horizonOf, type PlanInput } from "./plan-needs.ts";
import { excessKw } from "./plan-peak.ts";
import { openWindows, quartersOfWindow } from "./plan-windows.ts";

function cheapQuarters(input: PlanInput): Span[] {
  const { plan, quarters, now } = input;
  const { always_below: limit, offset_minutes } = plan;
  if (limit === undefined) return [];
  const from = now - offset_minutes * MINUTE;
  const until = horizonOf(input);
  return quarters.filter(
    ({ end, price, slot }) => end > from && end <= until && price < limit && !slot.estimate,
  );
}

/** Without a forecast the heating stays on, and its own thermostat decides. */
function blindQuarters({ plan, temperatures, zone, now }: PlanInput): Span[] {
  if (!plan.weather_entity || !temperatures || plan.once) return [];
  const from = floorTo(now - plan.offset_minutes * MINUTE, QUARTER);
  return openWindows(plan, {}, from, zone)
    .filter(
      (window) => window.start < from + DAY && meanCelsius(temperatures, window) === undefined,
    )
    .flatMap((window) => quartersOfWindow(plan, window, zone))
    .filter(({ start }) => start >= from);
}

/** When the plan is on besides its bookings. Such runs keep to the grid's limits. */
export function extraRuns(input: PlanInput): Pick<PlanStatus, "extra" | "lacksWeather"> {
  const { plan, connection, headroom } = input;
  const rooms = [connection?.headroom, plan.keep_under_peak ? headroom : undefined];
  const hasRoom = (quarter: Span) =>
    rooms.every((room) => !room || excessKw(plan, room, quarter) === 0);
  const blind = blindQuarters(input);
  const offset = plan.offset_minutes * MINUTE;
  const reason = blind.length > 0 ? "minimum" : "under_price";
  const extra = joined([...blind, ...cheapQuarters(input)].filter(hasRoom)).map(
    ({ start, end }): Run => ({ start: start + offset, end: end + offset, reason }),
  );
  return { ...(extra.length > 0 && { extra }), ...(blind.length > 0 && { lacksWeather: true }) };
}
