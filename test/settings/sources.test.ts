import { expect, test } from "vitest";
import { parse } from "yaml";
import { secretsOf, sourceSchema } from "../../src/settings/sources.ts";

const read = (yaml) => sourceSchema.safeParse(parse(`{ ${yaml} }`));

test.each([
  ["type: Tibber, token: ' Bearer abc ', home_id: ", { type: "tibber", token: "abc" }],
  [
    "type: octopus, api_key: Key, account: ' a-aaaa1111', mpan: 1312345678907",
    { type: "octopus", api_key: "Key", account: "A-AAAA1111", mpan: "1312345678907" },
  ],
  [
    "type: octopus, tariff_code: e-flat2r-var-22-11-01-c, payment_method: Non direct debit",
    { type: "octopus", tariff_code: "E-FLAT2R-VAR-22-11-01-C", payment_method: "non_direct_debit" },
  ],
  [
    "type: Agile Rates, postcode: sw1a 1aa, base_url: 'http://localhost:81/'",
    { type: "agile_rates", postcode: "SW1A1AA", base_url: "http://localhost:81" },
  ],
  ["type: file, path: a.csv, currency: nok", { type: "file", path: "a.csv", currency: "NOK" }],
])("reads { %s } as people type it", (yaml, expected) => {
  expect(read(yaml).data).toEqual(expected);
  expect(sourceSchema.parse(expected)).toEqual(expected);
});

test.each([
  ["type: tiber", "type must be one of tibber, octopus"],
  ["type: tibber", "token is missing"],
  ["type: tibber, token: two words", "token must be the access token"],
  ["type: tibber, token: a, home: b", "takes token, home_id"],
  ["type: octopus", "api_key is missing"],
  ["type: octopus, api_key: a", "account is missing"],
  ["type: octopus, api_key: a, account: 1234", "account must look like A-AAAA1111"],
  ["type: octopus, tariff_code: AGILE-24-10-01", "tariff_code must look like"],
  ["type: octopus, tariff_code: E-1R-AGILE-OUTGOING-19-05-13-C", "is an export tariff"],
  ["type: octopus, tariff_code: E-1R-GO-C, api_key: a", "tariff_code cannot go with"],
  ["type: octopus, tariff_code: E-2R-VAR-C, night_hours: 00:15-07:15", "on the hour or half"],
  ["type: agile_rates, region: I", "region must be a region letter"],
  ["type: agile_rates, region: A, postcode: W1A 1AA", "needs exactly one"],
  ["type: agile_rates, mpan: 2499999999990", "mpan has a wrong check digit"],
  ["type: agile_rates, mpan: 001112221312345678907", "mpan must be put in quotes"],
  ["type: demo, base_url: 'https://example.org/v1'", "base_url must look like"],
])("says once how to mend { %s }", (yaml, text) => {
  const messages = read(yaml).error.issues.map(({ path, message }) => `${path} ${message}`);
  expect(messages).toEqual([expect.stringContaining(text)]);
});

test("lists a source's secrets", () => {
  expect(secretsOf(read("type: octopus, api_key: k, account: A-AAAA1111").data)).toEqual(["k"]);
  expect(secretsOf(read("type: tibber, token: t").data)).toEqual(["t"]);
  expect(secretsOf({ type: "demo" })).toEqual([]);
});
