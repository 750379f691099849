import fc from "fast-check";
import { expect, test } from "vitest";
import { ACTIONS } from "../../src/actions/catalogue.ts";
import { MINUTE } from "../../src/core/time/span.ts";
import { homeWithPrices } from "../support/actions.ts";
import { ORDINARY_DAY, repeat, slotsFrom } from "../support/prices.ts";
import { fuzz, mutatedValue, oddValue } from "./mutations.ts";
import { expectFinite } from "./soundness.ts";

const slots = slotsFrom("2026-01-12T23:00Z", repeat(ORDINARY_DAY, 3));
const SETTER = ACTIONS.find(({ name }) => name === "set_price_event");
const DEVICES = {
  set_car_departure: { cars: [{ name: "Car", max_kw: 7.4 }] },
  override_device: { plans: [{ name: "Dishwasher", duration: "2h" }] },
  arm_plan: { plans: [{ name: "Dishwasher", duration: "2h", once: true }] },
  override_battery: { battery: {} },
  set_battery_reserve: { battery: {} },
};

test.each(ACTIONS)("$name answers odd arguments with finite numbers or a refusal", (action) => {
  const settings = DEVICES[action.name] ?? {};
  const { call, clock } = homeWithPrices({ slots, now: "2026-01-14T13:05Z", settings });
  const { name, example, fields } = action;
  const names = fc.constantFrom("entry_id", ...Object.keys(fields));
  const inputs = fc.oneof(
    mutatedValue(example),
    fc
      .dictionary(names, oddValue, { minKeys: 1, maxKeys: 2 })
      .map((odd) => ({ ...example, ...odd })),
  );
  return fuzz({ sample: example, inputs, runs: 80 }, async (args) => {
    // However many runs are asked for, they stay below the limit of calls a minute.
    await clock.advanceTo(clock.now() + MINUTE / 1000);
    if (name === "remove_price_event" && args === example) await call(SETTER.name, SETTER.example);
    const response = await call(name, args);
    expectFinite(response);
    if (args === example) expect(response.error).toBeUndefined();
    expect(response.error ?? "").not.toMatch(/internal_error|timeout|too_many_requests/);
  });
});
