import { expect, test } from "vitest";
import { DAY, HALF_HOUR, HOUR, hullOf, lengthOf, MINUTE } from "../../src/core/time/span.ts";
import { solarSchema } from "../../src/settings/solar.ts";
import { createProvider } from "../../src/sources/solar/create.ts";
import { MAX_HOME_KW } from "../../src/sources/source.ts";
import { listOf } from "../support/meter-files.ts";
import {
  DUBLIN,
  mockEsb,
  mockForecastSolar,
  mockOpenQuartz,
  mockSolcast,
} from "../support/solar.ts";
import { closing } from "../support/sources.ts";
import { fuzzReplies } from "./damaged-replies.ts";
import { fuzz, mutatedValue } from "./mutations.ts";
import { expectSpans } from "./soundness.ts";

const now = Date.parse("2026-01-14T09:00Z");
const after = (ms) => new Date(now + ms).toISOString();

function soundForecastOf(settings) {
  const solar = solarSchema.parse({ planes: [{ kwp: 8 }], forecasts: [settings] });
  const provider = createProvider(solar.forecasts[0], solar);
  return async (reach) => {
    const request = { ...reach, place: DUBLIN, now, zone: "Europe/Berlin" };
    for (const series of await provider.fetch(request)) {
      expectSpans(series, ({ value }) => value >= 0 && value <= MAX_HOME_KW);
      expect(lengthOf(hullOf(series))).toBeLessThan(35 * DAY);
    }
  };
}

test.each([
  ["Forecast.Solar", mockForecastSolar],
  ["Solcast", mockSolcast],
  ["Open Quartz", mockOpenQuartz],
  ["ESB", mockEsb],
])("a damaged forecast from %s gives sound powers or a refusal", async (_, mock) => {
  const fetch = soundForecastOf(closing(await mock({ now: () => now })).settings);
  await fuzzReplies(30, (http) => fetch({ http }));
});

test.each([
  ["on a grid", 0],
  ["from sunrise", 20 * MINUTE],
])("a damaged Energy forecast %s gives sound powers or a refusal", (_, sunrise) => {
  const fetch = soundForecastOf("home_assistant");
  // As pairs, so that the times are damaged too.
  const sample = listOf(6, (hour) => [after(hour * HOUR || sunrise), 300 * hour]);
  const replyOf = (pairs) => {
    const isSound = (pair) => Array.isArray(pair) && typeof pair[0] === "string";
    if (!Array.isArray(pairs)) return pairs;
    return { roof: { wh_hours: Object.fromEntries(pairs.filter(isSound)) } };
  };
  return fuzz({ sample, inputs: mutatedValue(sample), runs: 100 }, (pairs) =>
    fetch({ hass: { send: async () => replyOf(pairs) } }),
  );
});

test.each([
  ["detailedForecast", HALF_HOUR],
  ["detailedHourly", HOUR],
])("a Solcast sensor's damaged %s gives sound powers or a refusal", (attribute, step) => {
  const fetch = soundForecastOf("solcast_sensors");
  const rows = listOf(6, (at) => ({ period_start: after(at * step), pv_estimate: at / 2 }));
  const sample = { [attribute]: rows };
  return fuzz({ sample, inputs: mutatedValue(sample), runs: 100 }, (attributes) =>
    fetch({ hass: { stateOf: async () => ({ attributes }) } }),
  );
});
