import * as z from "zod";
import { withDarkness } from "../../core/solar/power.ts";
import type { Series } from "../../core/tariffs/series.ts";
import { HALF_HOUR, HOUR, hoursOf, QUARTER } from "../../core/time/span.ts";
import type { ForecastOf } from "../../settings/solar.ts";
import { instant, validate } from "../reply.ts";
import { SourceError } from "../source.ts";
import { type Point, pointsOf } from "./points.ts";
import {
  daysOf,
  type ForecastHost,
  type ForecastProvider,
  type ForecastRequest,
  inOrder,
  power,
} from "./provider.ts";

const SERVICE = "Home Assistant";
const FROM_HOME_ASSISTANT = { everyMinutes: 15, needs: "home_assistant" } as const;

const EnergyForecasts = z.record(z.string(), z.object({ wh_hours: z.record(z.string(), power) }));
const Detail = z.array(z.object({ period_start: instant, pv_estimate: power })).optional();
const SolcastAttributes = z.object({ detailedForecast: Detail, detailedHourly: Detail });

function hostOf({ hass }: ForecastRequest): ForecastHost {
  if (hass) return hass;
  throw new SourceError("settings", `this forecast needs a connection to ${SERVICE}`);
}

/**
 * Most integrations stamp energy at its start, on a regular grid. Forecast.Solar stamps it at its
 * end, and is told apart by its extra points at sunrise and sunset.
 */
function powerOfEnergy(points: readonly Point[]): Series {
  const gaps = points.map(([time], index) => time - (points[index - 1]?.[0] ?? time - HOUR));
  const stampedAtEnd = points.some(([time]) => time % QUARTER !== 0);
  const step = gaps.reduce((least, gap) => Math.min(least, gap || least), HOUR);
  return inOrder(
    points.map(([time, wh], index) => {
      const span = stampedAtEnd
        ? { start: time - Math.min(gaps[index] || HOUR, HOUR), end: time }
        : { start: time, end: time + step };
      return { ...span, value: wh / 1000 / hoursOf(span) };
    }),
  );
}

/** The forecasts that are chosen in the Energy dashboard, added up. */
export const energyForecasts: ForecastProvider = {
  ...FROM_HOME_ASSISTANT,
  title: SERVICE,
  async fetch(request) {
    const reply = await hostOf(request).send({ type: "energy/solar_forecast" });
    const entries = Object.values(validate(SERVICE, EnergyForecasts, reply));
    if (entries.length === 0) {
      throw new SourceError(
        "settings",
        `${SERVICE} has no solar forecast; choose one for the solar panels in its Energy settings`,
      );
    }
    return entries.map(({ wh_hours }) => {
      const daylight = powerOfEnergy(pointsOf(SERVICE, wh_hours, request.zone));
      return withDarkness(daylight, daysOf(daylight, request.zone));
    });
  },
};

async function readSensor(host: ForecastHost, entityId: string): Promise<Series> {
  const entity = await host.stateOf(entityId);
  if (!entity) throw new SourceError("settings", `${SERVICE} has no ${entityId}`);
  const { detailedForecast, detailedHourly } = validate(
    entityId,
    SolcastAttributes,
    entity.attributes,
  );
  const rows = detailedForecast ?? detailedHourly;
  if (!rows) {
    const remedy = "turn on the half-hourly attributes in the Solcast integration";
    throw new SourceError("settings", `${entityId} holds no detailed forecast; ${remedy}`);
  }
  const step = detailedForecast ? HALF_HOUR : HOUR;
  return rows.map(({ period_start: start, pv_estimate: value }) => ({
    start,
    end: start + step,
    value,
  }));
}

/** The Solcast integration has already spent the calls, so reading it costs none. */
export function solcastSensors({
  today,
  tomorrow,
}: ForecastOf<"solcast_sensors">): ForecastProvider {
  return {
    ...FROM_HOME_ASSISTANT,
    title: "Solcast integration",
    async fetch(request) {
      const days = await Promise.all(
        [today, tomorrow].map((id) => readSensor(hostOf(request), id)),
      );
      return [inOrder(days.flat())];
    },
  };
}
