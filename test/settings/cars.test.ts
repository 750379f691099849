import { expect, test } from "vitest";
import { settingsSchema } from "../../src/settings/schema.ts";

const CAR = { name: "Car", max_kw: 7.4 };
const parse = (home) =>
  settingsSchema.safeParse({ homes: [{ name: "Home", source: { type: "demo" }, ...home }] });
const leaving = (...departures) => ({ cars: [{ ...CAR, departures }] });

test("a car needs only a name and its power", () => {
  const [car] = parse({ cars: [{ ...CAR, charger: { preset: "go-e" } }] }).data.homes[0].cars;
  expect(car).toMatchObject({
    id: "car",
    mode: "planned",
    min_kw: 7.4,
    arrives: 18 * 60,
    departures: [],
    charger: { preset: "go_e" },
  });
});

test.each([
  [{ cars: [..."abcde"].map((name) => ({ ...CAR, name })) }, "at most 4"],
  [{ cars: [CAR, CAR] }, "set another id"],
  [{ cars: [CAR], plans: [{ name: "Car", duration: "1h" }] }, "set another id"],
  [{ cars: [{ ...CAR, min_kw: 11 }] }, "is above max_kw"],
  [{ cars: [{ ...CAR, max_kw: 7400 }] }, "in kilowatts"],
  [{ cars: [{ ...CAR, minimum_percent: 20 }] }, "capacity_kwh and soc_entity"],
  [leaving({ at: "07:00" }), "either energy_kwh or percent"],
  [leaving({ at: "07:00", percent: 80 }), "capacity_kwh and soc_entity"],
  [leaving({ at: "7 am", energy_kwh: 5 }), "time of day"],
  [leaving({ at: "07:00", days: "someday", energy_kwh: 5 }), "must be weekdays"],
  [leaving({ at: "07:00", days: "business_days", energy_kwh: 5 }), "needs the holidays"],
  [
    leaving({ at: "07:00", energy_kwh: 5 }, { at: "07:00", days: "fri", energy_kwh: 9 }),
    "same time",
  ],
])("%j is refused", (home, message) => {
  expect(parse(home).error.issues.map((issue) => issue.message)).toEqual([
    expect.stringContaining(message),
  ]);
});
