import { expect, test } from "vitest";
import { homeWithPrices } from "../support/actions.ts";
import { ORDINARY_DAY, repeat, slotsFrom } from "../support/prices.ts";

const slots = slotsFrom("2026-01-12T23:00Z", repeat(ORDINARY_DAY, 3));
const now = Date.parse("2026-01-13T16:05Z");
const plans = ["Dish washer", "Big van"].map((name) => ({ name, duration: "2h" }));
const cars = [
  { id: "blue", name: "Big van", max_kw: 7.4 },
  { name: "Zoe", max_kw: 7.4 },
];

function homeWith(settings = { plans, cars }) {
  const { home, call } = homeWithPrices({ slots, now, settings });
  const ask = (device, override) => call("override_device", { device, override });
  return { ask, snapshot: () => home.snapshot(now) };
}

test("a plan is overridden by its name, and a car by its id", async () => {
  const { ask, snapshot } = homeWith();
  expect(await ask(" dish Washer", "pause")).toMatchObject({ success: true, kind: "plan" });
  expect(await ask("zoe", "pause")).toMatchObject({ success: true, kind: "car", device: "zoe" });
  expect(snapshot().plans.map(({ override }) => override?.kind)).toEqual(["pause", undefined]);
  expect(snapshot().cars.map(({ override }) => override?.kind)).toEqual([undefined, "pause"]);
  await ask("Dish washer", "resume");
  expect(snapshot().plans[0].override).toBeUndefined();
});

test("a name that a plan and a car share is refused, and their ids are offered", async () => {
  const { ask } = homeWith();
  expect((await ask("Big van", "pause")).message).toContain("one of big_van, blue");
  expect(await ask("blue", "pause")).toMatchObject({ success: true, kind: "car" });
});

test("what cannot be done is refused with its cause", async () => {
  const { ask } = homeWith();
  expect(await ask("oven", "now")).toMatchObject({ error: "invalid_field" });
  expect(await ask("zoe", "later")).toMatchObject({ error: "invalid_field" });
  expect((await homeWith({}).ask("zoe", "now")).message).toContain("this home has none");
});
