import { expect, test } from "vitest";
import { BIDDING_ZONES, weatherPointsOf } from "../../src/core/forecast/zones.ts";
import { DAY, HOUR } from "../../src/core/time/span.ts";
import { createHttp } from "../../src/sources/http.ts";
import { fetchWeather } from "../../src/sources/open-meteo.ts";
import { mockOpenMeteo } from "../support/open-meteo.ts";
import { closing } from "../support/sources.ts";

const TODAY = Date.parse("2026-01-14T00:00Z");
const points = {
  wind: [
    [54.3, 6.5],
    [53, 8],
  ],
  towns: [
    [52, 13],
    [49, 8.7],
  ],
};

async function connect(options) {
  const start = async () => closing(await mockOpenMeteo({ now: () => TODAY + HOUR, ...options }));
  const [mock, archive] = [await start(), await start()];
  const standIns = new Map([
    [mock.realOrigin, mock.url],
    ["https://historical-forecast-api.open-meteo.com", archive.url],
  ]);
  const http = closing(createHttp({ standIns }));
  return { mock, archive, http, ask: (days) => fetchWeather({ http, points, days }) };
}

test("coming days and history are asked of their own hosts", async () => {
  const { mock, archive, ask } = await connect();
  await ask();
  await ask({ first: TODAY / DAY - 120, last: TODAY / DAY - 2 });
  const common =
    "?latitude=54.3,53,52,49&longitude=6.5,8,13,8.7&hourly=wind_speed_100m,shortwave_radiation,temperature_2m&models=ecmwf_ifs025&wind_speed_unit=ms&timeformat=unixtime&timezone=GMT";
  const queries = ({ requests }) => requests.map(({ url }) => url.search);
  expect(queries(mock)).toEqual([`${common}&past_days=2&forecast_days=10`]);
  expect(queries(archive)).toEqual([`${common}&start_date=2025-09-16&end_date=2026-01-12`]);
});

test("wind comes from the turbines, sun from the hour's end, and nulls are skipped", async () => {
  const valuesAt = (time, point) => {
    const hour = (time % DAY) / HOUR;
    const known = (value) => (hour === 5 ? null : value);
    return {
      wind_speed_100m: known([8, 20, 0, 0][point]),
      shortwave_radiation: known([900, 900, hour, hour + 2][point]),
      temperature_2m: known([30, 30, hour, null][point]),
    };
  };
  const hours = await (await connect({ valuesAt })).ask();
  const at = (hour) => TODAY - 2 * DAY + hour * HOUR;
  expect(hours.slice(3, 6)).toEqual([
    { start: at(3), wind: 0.75, sun: 5, temp: 3 },
    { start: at(4), wind: 0.75, sun: null, temp: 4 },
    { start: at(5), wind: null, sun: 7, temp: null },
  ]);
});

test.each([
  ["wind in km/h", (text) => text.replaceAll("m/s", "km/h"), /hourly_units.wind_speed_100m/],
  ["a broken stream", (text) => `${text.slice(0, 900)}Unexpected error`, /unreadable text/],
  ["a missing point", (text) => JSON.stringify(JSON.parse(text).slice(1)), /unexpected form/],
  ["a skipped hour", (text) => text.replace(`${TODAY / 1000},`, "3600,"), /consecutive hours/],
])("%s is refused", async (_, damage, message) => {
  const { mock, ask } = await connect();
  await ask();
  const text = await (await fetch(mock.requests[0].url)).text();
  mock.fail(200, damage(text));
  await expect(ask()).rejects.toThrow(message);
});

test("a refusal gives its reason and its pause", async () => {
  const { mock, ask } = await connect();
  mock.fail(429, { error: true, reason: "Hourly limit exceeded" }, { "retry-after": "60" });
  await expect(ask()).rejects.toMatchObject({
    message: "Open-Meteo answered HTTP 429 Too Many Requests: Hourly limit exceeded",
    retryAfterMs: 60_000,
  });
});

test.each(BIDDING_ZONES)("%s has five to eight wind points and one to four towns", (zone) => {
  const { wind, towns } = weatherPointsOf(zone);
  expect([5, 6, 7, 8]).toContain(wind.length);
  expect([1, 2, 3, 4]).toContain(towns.length);
  expect([...wind, ...towns].flat().every(Number.isFinite)).toBe(true);
});
