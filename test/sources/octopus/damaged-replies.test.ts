import { expect, test } from "vitest";
import { HOUR } from "../../../src/core/time/span.ts";
import { createHttp } from "../../../src/sources/http.ts";
import { octopusApi } from "../../../src/sources/octopus/api.ts";
import { fetchMeterPoints } from "../../../src/sources/octopus/consumption-meters.ts";
import { dispatchReader } from "../../../src/sources/octopus/dispatches.ts";
import { Kraken } from "../../../src/sources/octopus/kraken.ts";
import { mockOctopus, OCTOPUS_ACCOUNT, OCTOPUS_KEY } from "../../support/octopus.ts";
import { mockOctopusMeters } from "../../support/readings.ts";
import { closing, connected, failureOf } from "../../support/sources.ts";

const TIME = "2026-12-14T09:00:00Z";
const now = Date.parse(TIME);

test("a dispatch of years is left out, and an endless energy is unknown", async () => {
  const completed = [
    { start: "2020-01-01T00:00:00Z", end: TIME },
    { start: "2026-12-14T08:00:00Z", end: TIME, delta: "1e999" },
  ];
  const { url } = closing(await mockOctopus({ now: () => now, completed }));
  const reader = dispatchReader(
    new Kraken(closing(createHttp()), OCTOPUS_KEY, url),
    OCTOPUS_ACCOUNT,
  );
  expect((await reader.dispatches("car-1", now)).completed).toEqual([
    { start: now - HOUR, end: now, smart: true },
  ]);
});

test("an absurd standing charge is reported, and the prices are kept", async () => {
  const { prices } = await connected(mockOctopus, TIME, { standingCharge: 1e9 });
  const { import: slots, standingCharges, partFailure } = await prices();
  expect([slots.length > 0, standingCharges]).toEqual([true, undefined]);
  expect(partFailure.message).toMatch("unexpected form at results.0.value_exc_vat");
});

test("a serial number that no address can hold stops the readings, but not the prices", async () => {
  const meters = { import: { "\ud800": () => 1 } };
  const { server, prices } = await connected(mockOctopusMeters, TIME, { meters });
  const access = { api: octopusApi(closing(createHttp()), server.url), apiKey: OCTOPUS_KEY };
  const points = fetchMeterPoints(access, { account: OCTOPUS_ACCOUNT }, now);
  expect(await failureOf(points)).toMatch(/^service: .*serial_number$/);
  expect((await prices()).import).not.toEqual([]);
});
