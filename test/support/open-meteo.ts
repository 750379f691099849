import { DAY, floorTo, HOUR } from "../../src/core/time/span.ts";
import { mockSupplier, startsIn } from "./http-server.ts";

const UNITS = { shortwave_radiation: "W/m²", temperature_2m: "°C" };

/** In m/s. Its spells are no multiple of a week, so only the weather can foretell them. */
export const usualWind = (time) => 8 + 5 * Math.sin(time / (0.73 * DAY));

/** Radiation is that of the hour before `time`, as on the wire. */
const usualValues = (time) => ({
  wind_speed_100m: usualWind(time),
  shortwave_radiation: Math.max(0, -400 * Math.cos((2 * Math.PI * time) / DAY)),
  temperature_2m: 8 + 3 * Math.sin(time / (3 * DAY)),
});

const refusal = (reason) => ({ status: 400, body: { error: true, reason } });

function answer({ url }, { now, valuesAt }) {
  const query = Object.fromEntries(url.searchParams);
  if (url.pathname !== "/v1/forecast") return { status: 404 };
  if (query.start_date && (query.past_days || query.forecast_days)) {
    return refusal("Parameter 'past_days' is mutually exclusive with 'start_date' and 'end_date'");
  }
  const today = floorTo(now(), DAY);
  const times = startsIn(
    query.start_date
      ? { start: Date.parse(query.start_date), end: Date.parse(query.end_date) + DAY }
      : {
          start: today - (query.past_days ?? 0) * DAY,
          end: today + (query.forecast_days ?? 7) * DAY,
        },
    HOUR,
  );
  const isMetres = query.wind_speed_unit === "ms";
  const stampOf = (time) =>
    query.timeformat === "unixtime" ? time / 1000 : new Date(time).toISOString().slice(0, 16);
  const longitudes = query.longitude.split(",");
  const places = query.latitude.split(",").map((latitude, point) => {
    const rows = times.map((time) => valuesAt(time, point));
    const listOf = (name) => {
      const factor = name === "wind_speed_100m" && !isMetres ? 3.6 : 1;
      return rows.map((row) => row[name] && Math.round(row[name] * factor * 10) / 10);
    };
    return {
      latitude: Math.round(latitude * 4) / 4,
      longitude: Math.round(longitudes[point] * 4) / 4,
      ...(point > 0 && { location_id: point }),
      hourly_units: { time: "unixtime", wind_speed_100m: isMetres ? "m/s" : "km/h", ...UNITS },
      hourly: {
        time: times.map(stampOf),
        ...Object.fromEntries(query.hourly.split(",").map((name) => [name, listOf(name)])),
      },
    };
  });
  return { body: places.length === 1 ? places[0] : places };
}

/** Both of Open-Meteo's hosts. `settings` are a home's `forecast` block. */
export function mockOpenMeteo(options) {
  const behaviour = { valuesAt: usualValues, ...options };
  return mockSupplier(behaviour, answer, () => ({ weather: true }), "https://api.open-meteo.com");
}
