import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DAY, HOUR } from "../../src/core/time/span.ts";
import { wattwhen } from "../support/command.ts";
import { mockTibber } from "../support/tibber.ts";
import { createWorld, eventually } from "../support/world.ts";

const today = (clock) => `2026-11-10T${clock}:00+01:00`;
const PLANS = [
  { name: "Car", duration: "2h", to: "07:00" },
  { name: "Van", duration: "2h", to: "07:00", use_forecast: false },
];
const FREE_HOURS = [{ start: today("10:00"), end: today("12:00") }];
const LAST_HOURS = [{ start: "2026-11-11T05:00:00+01:00", price: null }];

function priceAt(start) {
  const isNegative = start >= Date.parse(today("10:00")) && start < Date.parse(today("12:00"));
  return isNegative ? -0.05 : 0.3 + (Math.floor(start / HOUR) % 5) / 500;
}

test("a plan due tomorrow runs in this morning's negative hours", async () => {
  const world = await createWorld(today("09:50"));
  const supplier = await world.supplier(mockTibber, { priceAt });
  await world.start([{ name: "Home", source: supplier.settings, plans: PLANS }]);
  const expectPlan = (id, state, attributes) =>
    eventually(() => expect(world.mqtt.entity(`plan_${id}`)).toMatchObject({ state, attributes }));

  await world.advanceTo(today("09:58"));
  const planned = { target_times: FREE_HOURS, values_incomplete: true, uses_forecast: true };
  await expectPlan("car", "off", planned);
  await world.advanceTo(today("10:00"));
  await expectPlan("car", "on", planned);
  await expectPlan("van", "off", { target_times: LAST_HOURS, uses_forecast: false });

  await world.skipTo(today("11:00"));
  await world.restart();
  await expectPlan("car", "on", { target_times: FREE_HOURS, frozen: true });
  await world.skipTo(today("12:00"));
  await expectPlan("car", "off", { window_end: "2026-11-12T07:00:00+01:00" });
});

test("the states command plans the same on twenty days of a price file", async () => {
  const { folder } = await createWorld(today("08:00"));
  const first = Date.parse(today("00:00")) - 20 * DAY;
  const rows = Array.from({ length: 21 * 24 }, (_, hour) => first + hour * HOUR).map(
    (start) => `${new Date(start).toISOString()},${priceAt(start).toFixed(3)}`,
  );
  const [prices, settings] = [join(folder, "prices.csv"), join(folder, "file.yaml")];
  writeFileSync(prices, ["start,price", ...rows].join("\n"));
  const source = { type: "file", path: prices, currency: "EUR" };
  const home = { name: "Home", zone: "Europe/Berlin", source, plans: PLANS };
  writeFileSync(settings, JSON.stringify({ version: 1, homes: [home] }));

  const result = await wattwhen(
    "states",
    "--settings",
    settings,
    "--now",
    today("08:00"),
    "--json",
  );
  const runsOf = (id) => result.json()[`binary_sensor.home_plan_${id}`].attributes.target_times;
  expect(runsOf("car")).toMatchObject(FREE_HOURS);
  expect(runsOf("van")).toMatchObject(LAST_HOURS);
});
