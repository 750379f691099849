import { expect, test } from "vitest";
import { DAY, HOUR } from "../../src/core/time/span.ts";
import { sourceSchema } from "../../src/settings/sources.ts";
import { readTariff } from "../../src/settings/tariffs/read.ts";
import { createSource } from "../../src/sources/create.ts";
import { fetchEngrateTariff, listEngrateTariffs } from "../../src/sources/engrate.ts";
import { fetchSignalDays } from "../../src/sources/hdo/client.ts";
import { octopusApi } from "../../src/sources/octopus/api.ts";
import { fetchProduct, listProducts } from "../../src/sources/octopus/products.ts";
import { pairings, tariffsIn } from "../../src/sources/octopus/products-on-sale.ts";
import { regionOfMpan, regionOfPostcode } from "../../src/sources/octopus/region.ts";
import { mockAgileRates } from "../support/agile-rates.ts";
import { mockCez } from "../support/cez.ts";
import { ENGRATE_KEY, ENGRATE_TARIFF, mockEngrate } from "../support/engrate.ts";
import { mockAwattar, mockEnergyCharts, mockEntsoe } from "../support/markets.ts";
import { listOf } from "../support/meter-files.ts";
import { mockNordpool } from "../support/nordpool.ts";
import { mockOctopus, TARIFFS } from "../support/octopus.ts";
import { closing } from "../support/sources.ts";
import { mockTibber } from "../support/tibber.ts";
import { fuzzReplies } from "./damaged-replies.ts";
import { fuzz, mutatedValue } from "./mutations.ts";
import { expectFinite, expectSlots, expectStandingCharges } from "./soundness.ts";

const zone = "Europe/Berlin";
const now = Date.parse("2026-01-14T09:00Z");
const clock = { now: () => now };
const TODAY = { start: now - 10 * HOUR, end: now + 14 * HOUR };
const isNear = ({ start }) => Math.abs(start - now) < 400 * DAY;

async function fetchSoundPrices(settings, context, span = TODAY) {
  const source = createSource(sourceSchema.parse(settings), context);
  const profile = JSON.parse(JSON.stringify(await source.describe(now, zone)));
  expect(profile.currency ?? "EUR").toMatch(/^[A-Z]{3}$/);
  const prices = await source.fetchPrices({ span, profile, zone: profile.zone ?? zone, now });
  for (const slots of [prices.import, prices.export ?? []]) {
    expectSlots(slots);
    expect(slots.filter((slot) => !isNear(slot))).toEqual([]);
  }
  expectStandingCharges(prices.standingCharges);
}

test.each([
  ["Tibber", mockTibber],
  ["Octopus", mockOctopus],
  ["Agile Rates", mockAgileRates],
  ["Nord Pool", mockNordpool],
  ["Energy-Charts", mockEnergyCharts],
  ["aWATTar", mockAwattar],
  ["ENTSO-E", mockEntsoe],
])("a damaged reply from %s gives sound slots or a refusal", async (_, mock) => {
  const { settings } = closing(await mock({ ...clock, step: HOUR }));
  await fuzzReplies(40, (http) => fetchSoundPrices(settings, { http }));
});

test.each([
  ["Tibber's past prices", mockTibber, {}],
  ["Octopus's Economy 7 rates", mockOctopus, { tariff: TARIFFS.economy7 }],
  ["Octopus's four rates", mockOctopus, { tariff: TARIFFS.fourRate }],
  ["Octopus's pages", mockOctopus, { exportTariff: TARIFFS.outgoing, maxPageSize: 30 }],
])("damage to %s gives sound slots or a refusal", async (_, mock, behaviour) => {
  const { settings } = closing(await mock({ ...clock, step: HOUR, ...behaviour }));
  const span = { start: TODAY.start - 6 * HOUR, end: TODAY.end };
  await fuzzReplies(30, (http) => fetchSoundPrices(settings, { http }, span));
});

test("a damaged list of Octopus's products gives tariffs or a refusal", async () => {
  const { url } = closing(await mockOctopus(clock));
  await fuzzReplies(40, async (http) => {
    const api = octopusApi(http, url);
    const onSale = [];
    for (const { code, direction } of await listProducts(api)) {
      onSale.push(...tariffsIn(await fetchProduct(api, code), "C", direction));
    }
    for (const pairing of pairings(onSale, true)) expect(pairing.import).toMatch(/-C$/);
  });
});

test("a damaged look-up at Octopus gives a region or a refusal", async () => {
  const { url } = closing(await mockOctopus(clock));
  await fuzzReplies(40, async (http) => {
    const api = octopusApi(http, url);
    expect(await regionOfPostcode(api, "SW1A1AA")).toMatch(/^[A-P]$/);
    expect(await regionOfMpan(api, "2499999999991")).toMatch(/^[A-P]$/);
  });
});

test("a damaged reply from Engrate gives a tariff or a refusal", async () => {
  const { realOrigin, url } = closing(await mockEngrate());
  async function choose(http) {
    const headings = await listEngrateTariffs(http, ENGRATE_KEY, { by: "area", code: "STH" });
    for (const { id, name } of headings)
      expect([typeof id, typeof name]).toEqual(["string", "string"]);
    const bytes = await fetchEngrateTariff(http, ENGRATE_KEY, ENGRATE_TARIFF.id);
    expectFinite(readTariff(bytes, "Engrate's tariff"));
  }
  await fuzzReplies(60, choose, { standIns: new Map([[realOrigin, url]]) });
});

test("a damaged price sensor gives sound slots or a refusal", () => {
  const at = (hour) => new Date(now + hour * HOUR).toISOString();
  const raw_today = listOf(6, (hour) => ({ start: at(hour), end: at(hour + 1), value: 0.2 }));
  const sample = { raw_today, unit_of_measurement: "EUR", unit: "kWh", currency: "EUR" };
  return fuzz({ sample, inputs: mutatedValue(sample), runs: 150 }, (attributes) =>
    fetchSoundPrices(
      { type: "entity", entity_id: "sensor.prices" },
      { readEntity: async () => ({ state: "0.2", attributes: { ...attributes } }) },
    ),
  );
});

test("damaged switching times from ČEZ give finite days or a refusal", async () => {
  const { url } = closing(await mockCez({ ...clock, captcha: false }));
  await fuzzReplies(60, async (http) =>
    expectFinite(await fetchSignalDays(http, { serial: "1234", base_url: url })),
  );
});
