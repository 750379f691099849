import { HALF_HOUR, HOUR, QUARTER } from "../../src/core/time/span.ts";
import { mockOctopus } from "../support/octopus.ts";
import { agileImport, germanRetail } from "../support/recorded-prices.ts";
import { mockTibber } from "../support/tibber.ts";

const GERMAN_QUARTERS_FROM = Date.parse("2025-10-01T00:00:00+02:00");

function tibberRows({ data }) {
  const { priceInfo, priceInfoRange } = data?.viewer.home?.currentSubscription ?? {};
  const rows = priceInfo
    ? [...priceInfo.today, ...priceInfo.tomorrow]
    : (priceInfoRange?.edges.map(({ node }) => node) ?? []);
  return rows
    .filter(({ total }) => total !== null)
    .map(({ startsAt, total }) => {
      const start = Date.parse(startsAt);
      return { start, end: start + (start < GERMAN_QUARTERS_FROM ? HOUR : QUARTER), price: total };
    });
}

function agileRows({ results }) {
  return results.map(({ valid_from, value_inc_vat }) => {
    const start = Date.parse(valid_from);
    return { start, end: start + HALF_HOUR, price: value_inc_vat / 100 };
  });
}

/** Each home runs on the dates of its recording. Both months hold a clock change. */
export const HOMES = {
  tibber: {
    mock: mockTibber,
    recording: () => [...germanRetail(60), ...germanRetail(15)],
    starts: { year: "2025-08-23T00:00:00Z", month: "2025-09-28T00:00:00Z" },
    publishMinutes: 13 * 60,
    asksForPrices: ({ body }) => body.includes("startsAt"),
    rowsOf: tibberRows,
  },
  agile: {
    mock: mockOctopus,
    recording: agileImport,
    starts: { year: "2022-12-15T00:00:00Z", month: "2023-03-10T00:00:00Z" },
    publishMinutes: 16 * 60,
    asksForPrices: ({ url }) => url.pathname.endsWith("/standard-unit-rates/"),
    rowsOf: agileRows,
  },
};
