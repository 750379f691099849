import { expect, test } from "vitest";
import { ACTIONS } from "../../src/actions/catalogue.ts";
import { ActionRunner } from "../../src/actions/run.ts";
import { systemClock } from "../../src/system/clock.ts";
import { silentLog } from "../../src/system/log.ts";
import { homeWithPrices } from "../support/actions.ts";
import { priceCsv, wattwhen } from "../support/command.ts";
import { scratchFile } from "../support/folders.ts";
import { ORDINARY_DAY, repeat, slotsFrom } from "../support/prices.ts";

const now = "2026-11-10T00:00:00+01:00";
const slots = slotsFrom("2026-11-08T00:00:00+01:00", repeat(ORDINARY_DAY, 4));
const STATES = {
  "input_number.minutes": { state: "90.0", attributes: { hours: "2:00:00" } },
  "sensor.left": { state: "1.5", attributes: { unit_of_measurement: "h" } },
  "input_number.typed": { state: "1.5", attributes: { unit_of_measurement: "Hours" } },
  "input_number.german": { state: "90", attributes: { unit_of_measurement: "Minuten" } },
  "input_number.swedish": { state: "1.5", attributes: { unit_of_measurement: "timmar" } },
  "sensor.precise": { state: "5400000", attributes: { unit_of_measurement: "ms" } },
  "sensor.wallbox": { state: "8.05", attributes: { unit_of_measurement: "kW" } },
  "sensor.stored": { state: "2500", attributes: { unit_of_measurement: "Wh" } },
  "sensor.away": { state: "unavailable", attributes: {} },
  "sensor.word": { state: "soon", attributes: {} },
  "sensor.huge": { state: "9999", attributes: {} },
  "sensor.alarm": { state: "2026-11-10T02:00:00+00:00", attributes: {} },
};
const hass = { stateOf: async (id) => STATES[id] };
const block = (args) => homeWithPrices({ slots, now, hass }).call("find_cheapest_block", args);

test.each([
  90,
  "90",
  "1:30",
  "01:30:00",
  "1h 30m",
  "1.5 h",
  { hours: 1, minutes: "30" },
  "input_number.minutes",
  "sensor.left",
  "input_number.typed",
  "input_number.german",
  "sensor.precise",
])("%j is an hour and a half", async (duration) =>
  expect(await block({ duration })).toMatchObject({ success: true, duration_minutes: 90 }),
);

test("a reference to an attribute or a time is resolved and reported", async () => {
  const answer = await block({
    duration: "input_number.minutes@hours",
    must_finish_by: "sensor.alarm",
  });
  expect(answer.window.end).toBe("2026-11-10T03:00:00+01:00");
  expect(answer._resolved.duration).toEqual({
    entity_id: "input_number.minutes",
    attribute: "hours",
    raw_value: "2:00:00",
    resolved_value: 120,
  });
});

test("an entity's power and energy are converted to the units of the fields", async () => {
  const answer = await homeWithPrices({ slots, now, hass }).call("plan_charging", {
    max_charge_power_w: "sensor.wallbox",
    current_soc_kwh: "sensor.stored",
    target_soc_kwh: 10,
  });
  expect(answer).toMatchObject({
    charging: { charge_power_w: 8050 },
    battery: { current_soc_kwh: 2.5, target_met: true },
  });
});

test("a search of past prices that could not be fetched is a failure", async () => {
  const fetchPrices = async ({ span }) => {
    if (span.end < Date.parse("2026-10-15")) throw new Error("The archive is down");
    return { import: slots };
  };
  const home = homeWithPrices({ now, source: { fetchPrices } });
  const past = { search_start: "2026-10-01 00:00", search_end: "2026-10-02 00:00" };
  expect(await home.call("find_cheapest_block", { duration: 60, ...past })).toMatchObject({
    success: false,
    reason: "price_data_unavailable",
  });
  expect(await home.call("find_cheapest_block", { duration: 60 })).toMatchObject({
    window_found: true,
  });
});

test.each([
  [{}, "missing_field", "duration"],
  [{ duration: "sensor.none" }, "entity_not_found", "duration"],
  [{ duration: "sensor.left@constructor" }, "entity_attribute_not_found", "duration"],
  [{ duration: "sensor.away" }, "entity_state_unavailable", "duration"],
  [{ duration: "sensor.word" }, "entity_value_conversion_failed", "duration"],
  [{ duration: "input_number.swedish" }, "entity_value_conversion_failed", '"timmar"'],
  [{ duration: "sensor.wallbox" }, "entity_value_conversion_failed", '"kW"'],
  [{ duration: "sensor.huge" }, "invalid_field", "duration"],
  [{ duration: { weeks: 1 } }, "invalid_field", "duration"],
  [{ duration: 60, search_start: "01/02/2026 10:00" }, "invalid_field", "search_start"],
  [{ duration: 60, durration: 1 }, "unknown_field", "durration"],
  [{ duration: 60, entry_id: "Paris" }, "invalid_entry_id", "entry_id"],
  [[60], "invalid_field", "arguments"],
])("%j is refused with %s", async (args, error, field) => {
  expect(await block(args)).toEqual({
    success: false,
    error,
    message: expect.stringContaining(field),
  });
});

test.each([
  ["0.25", "€/kWh", false, 25],
  ["0.25", "EUR", false, 25],
  ["25", "ct/kWh", false, 25],
  ["25", "ct", true, 0.25],
  ["250", "EUR/MWh", "true", 0.25],
  ["25", undefined, false, 25],
  ["25", "kWh", false, undefined],
])("a price of %s %s, with use_base_unit %s, is %s", async (state, unit, use_base_unit, limit) => {
  const stateOf = async () => ({ state, attributes: { unit_of_measurement: unit } });
  const answer = await homeWithPrices({ slots, now, hass: { stateOf } }).call("plan_charging", {
    max_charge_power_w: 4000,
    current_soc_kwh: 1,
    target_soc_kwh: 3,
    max_cost_per_kwh: "input_number.limit",
    use_base_unit,
  });
  expect(answer._resolved?.max_cost_per_kwh.resolved_value).toBe(limit);
  expect(answer.error).toBe(limit ? undefined : "entity_value_conversion_failed");
});

test("without a home, that is the answer", async () => {
  const runner = new ActionRunner({ homes: () => [], clock: systemClock, log: silentLog });
  expect(await runner.run("get_price")).toMatchObject({ error: "no_entries_found" });
});

test("a flood of calls is refused until the next minute", async () => {
  const { call, clock } = homeWithPrices({ slots, now });
  for (let count = 0; count < 1200; count++) await call("nothing");
  expect(await call("nothing")).toMatchObject({ error: "too_many_requests" });
  await clock.advanceTo("2026-11-10T00:01:00+01:00");
  expect(await call("nothing")).toMatchObject({ error: "unknown_action" });
});

test.each(ACTIONS)("no odd value in any field breaks $name", async ({ name, fields, example }) => {
  const { call } = homeWithPrices({ slots, now });
  for (const field of Object.keys(fields)) {
    for (const value of [-1, 1e99, "x", true, [[]], { a: null }]) {
      const answer = await call(name, { ...example, [field]: value });
      expect(answer.error, `${field}: ${JSON.stringify(value)}`).not.toBe("internal_error");
    }
  }
});

test("the command exits with 0 when nothing is found, and 2 for bad input", async () => {
  const home = [
    "--prices",
    scratchFile("p.csv", priceCsv(slots)),
    "--zone",
    "Europe/Berlin",
    "--json",
  ];
  const run = (time, args) =>
    wattwhen("action", "find_cheapest_block", ...home, "--now", time, "--args", args);
  const found = await run(now, '{"duration": 120}');
  expect(found.json().window.start).toBe("2026-11-10T02:00:00+01:00");
  const none = await run("2026-11-11T23:30", '{"duration": 300}');
  expect([none.code, none.json().window_found]).toEqual([0, false]);
  const bad = await run(now, "{}");
  expect([bad.code, bad.json().error]).toEqual([2, "missing_field"]);
  expect(await run(now, "{duration")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--args"),
  });
});
