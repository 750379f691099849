import { expect, test } from "vitest";
import { HOUR, MINUTE } from "../../../src/core/time/span.ts";
import { NEW_STAY, withReading, withSession } from "../../../src/features/car/stay-tally.ts";
import { homeWithCharger } from "./wallbox.ts";

test("what a car takes while Wattwhen is down counts towards its target", async () => {
  const ev_charger = { power_entity: "sensor.power", session_entity: "sensor.session" };
  const home = await homeWithCharger("11T01:00", { settings: { ev_charger } });
  await home.downUntil("11T02:55");
  expect(home.charger.kwh).toBeGreaterThan(7);
  await home.passTo("11T04:05");
  expect(home.charger).toMatchObject({ isOn: false, kwh: expect.closeTo(11, 0) });
});

const after = (tally, [at, sessionKwh, isPlugged = true]) => {
  const reading = { sessionKwh, isPlugged };
  return withSession(withReading(tally, reading, at), reading, 11, at);
};

// biome-ignore format: a table
test.each([
  ["began before the stay", [[0, 20], [HOUR, 24]], 4],
  ["was reset", [[0, 20], [HOUR, 24], [2 * HOUR, 3]], 7],
  ["was unavailable", [[0, 0], [MINUTE, undefined], [HOUR, 4]], 4],
  ["dropped to zero for a moment", [[0, 20], [HOUR, 0], [HOUR + MINUTE, 20]], 0],
  ["was rounded down", [[0, 5], [HOUR, 4.95]], 0],
  ["was another car's", [[0, 0, false], [HOUR, 9, false], [HOUR + MINUTE, 9]], 0],
  ["began unseen after a trip", [[0, 20, false], [HOUR, 20, false], [2 * HOUR, 4], [3 * HOUR, 5]], 5],
])("a session that %s", (_, readings, kwh) => {
  expect(readings.reduce(after, NEW_STAY).deliveredKwh).toBeCloseTo(kwh);
});

test("energy that the power sensor has shown is not counted twice", () => {
  const measured = { ...after(NEW_STAY, [0, 0]), deliveredKwh: 5 };
  expect(after(measured, [HOUR, 4.8]).deliveredKwh).toBe(5);
});
