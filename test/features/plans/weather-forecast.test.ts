import { expect, test } from "vitest";
import { fetchTemperatures } from "../../../src/features/plans/weather-forecast.ts";

const NOON = "2026-01-14T12:00:00+00:00";
const fetched = (attributes, forecast) =>
  fetchTemperatures(
    {
      stateOf: async () => ({ state: "sunny", attributes }),
      send: async () => ({ response: { "weather.home": { forecast } } }),
    },
    "weather.home",
  );

test("a daily forecast in Fahrenheit gives the mean of high and low in Celsius", async () => {
  const attributes = { supported_features: 1, temperature_unit: "°F" };
  const [day] = await fetched(attributes, [{ datetime: NOON, temperature: 50, templow: 32 }]);
  expect(day.celsius).toBe(5);
});

test("a missing temperature or unit is not taken for zero or for Celsius", async () => {
  const hourly = { supported_features: 2, temperature_unit: "°C" };
  await expect(fetched(hourly, [{ datetime: NOON, temperature: null }])).rejects.toThrow(/no temp/);
  await expect(fetched({ supported_features: 2 }, [])).rejects.toThrow(/no unit/);
});
