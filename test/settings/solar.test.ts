import { expect, test } from "vitest";
import { COUNTIES, solarSchema, solarSecretsOf } from "../../src/settings/solar.ts";

const parse = (block) => solarSchema.safeParse({ planes: { kwp: 4 }, ...block });

test("a size is enough", () => {
  expect(parse({}).data).toEqual({
    planes: [{ kwp: 4, tilt: 35, bearing: 180 }],
    calibrate: true,
    forecasts: [{ type: "forecast_solar" }],
  });
});

test.each([
  ["South-East", 135],
  ["ssw", 202.5],
  ["140", 140],
])("the bearing %s is %d", (bearing, degrees) => {
  expect(parse({ planes: { kwp: 4, bearing } }).data.planes[0].bearing).toBe(degrees);
});

test.each([
  [{ planes: { kwp: 4200 } }, "in kWp"],
  [{ planes: { kwp: 4, bearing: -40 } }, "as on a compass"],
  [{ planes: { kwp: 4, azimuth: 0 } }, "takes kwp, tilt, bearing"],
  [{ planes: undefined }, "must list 1 to 8 planes"],
  [{ latitude: 53 }, "both latitude and longitude"],
  [{ forecasts: ["open_quartz", "Open Quartz"] }, "same type twice"],
  [{ forecasts: ["sunny"] }, "must be one of solcast"],
  [{ forecasts: { type: "solcast", api_key: "key" } }, "resource ids"],
  [{ forecasts: { type: "esb", api_key: "key", county: "Antrim" } }, "county"],
])("%j is refused", (block, message) => {
  expect(parse(block).error.issues[0].message).toContain(message);
});

test("counties are numbered alphabetically", () => {
  expect(COUNTIES).toHaveLength(26);
  expect(COUNTIES).toEqual(COUNTIES.toSorted());
});

test("every key is a secret", () => {
  const forecasts = [
    "open_quartz",
    { type: "esb", api_key: "one", county: "Co. Cork" },
    { type: "forecast_solar", api_key: "two" },
  ];
  expect(solarSecretsOf(parse({ forecasts }).data)).toEqual(["one", "two"]);
});
