import * as z from "zod";
import { ExpectedError } from "../../core/errors.ts";
import { round } from "../../core/numbers.ts";
import type { Temperature } from "../../core/planning/plan-heating.ts";
import { DAY, HOUR } from "../../core/time/span.ts";
import type { HomeAssistant } from "../../home/home-assistant.ts";

/** The finest first, each with its bit in a weather entity's `supported_features`. */
const KINDS = [
  { type: "hourly", bit: 2, stepMs: HOUR },
  { type: "twice_daily", bit: 4, stepMs: DAY / 2 },
  { type: "daily", bit: 1, stepMs: DAY },
] as const;
/** Some hourly forecasts go on in steps of up to six hours. */
const LONGEST_GAP = 6 * HOUR;
const PLAUSIBLE_CELSIUS = 70;

const TO_CELSIUS = new Map<unknown, (degrees: number) => number>([
  ["°C", (degrees) => degrees],
  ["°F", (degrees) => ((degrees - 32) * 5) / 9],
  ["K", (degrees) => degrees - 273.15],
]);

const Entry = z.object({
  datetime: z.string(),
  temperature: z.number().nullish(),
  templow: z.number().nullish(),
});
const Reply = z.object({ response: z.record(z.string(), z.object({ forecast: z.array(Entry) })) });

/** A weather entity's forecast in °C. Throws if it has none. */
export async function fetchTemperatures(
  hass: HomeAssistant,
  entityId: string,
): Promise<Temperature[]> {
  const entity = await hass.stateOf(entityId);
  if (!entity) throw new ExpectedError("Home Assistant has no such entity");
  if (entity.state === "unavailable") throw new ExpectedError("it is unavailable");
  const kind = KINDS.find(({ bit }) => Number(entity.attributes.supported_features) & bit);
  const toCelsius = TO_CELSIUS.get(entity.attributes.temperature_unit);
  if (!kind) throw new ExpectedError("it offers no forecast");
  if (!toCelsius) throw new ExpectedError("it names no unit of temperature");
  const reply = await hass.send({
    type: "call_service",
    domain: "weather",
    service: "get_forecasts",
    service_data: { entity_id: entityId, type: kind.type },
    return_response: true,
  });
  const points = (Reply.safeParse(reply).data?.response[entityId]?.forecast ?? [])
    .map(({ datetime, temperature, templow }) => {
      const high = temperature ?? Number.NaN;
      // A day's `temperature` is its highest.
      const degrees = (high + (templow ?? high)) / 2;
      return { start: Date.parse(datetime), celsius: round(toCelsius(degrees), 1) };
    })
    .filter(({ start, celsius }) => Number.isFinite(start) && Math.abs(celsius) < PLAUSIBLE_CELSIUS)
    .sort((a, b) => a.start - b.start);
  if (points.length === 0) throw new ExpectedError("its forecast holds no temperature");
  // A day is stamped with its start by some services, and with its noon by others.
  const lead = kind.stepMs > HOUR ? kind.stepMs / 2 : HOUR;
  return points.map(({ start, celsius }, index) => {
    const next = points[index + 1]?.start ?? start + kind.stepMs;
    const end = Math.min(next, start + Math.max(LONGEST_GAP, kind.stepMs + HOUR));
    return { start: index === 0 ? start - lead : start, end, celsius };
  });
}
