import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { HOUR } from "../../src/core/time/span.ts";
import { mockHomes, NIGHT } from "./support/homes.ts";
import { startInstallation } from "./support/installation.ts";

const PLANS = [
  { name: "Dishwasher", duration: "2h", from: "20:00", to: "07:00", prefer: "latest" },
  { name: "Pump", duration: "1h", rolling_hours: 6 },
];

test("a plan's entities appear, and its duration and deadline can be set", async () => {
  const homes = await mockHomes();
  const installation = await startInstallation();
  onTestFinished(() => Promise.all([installation.stop(), homes.close()]));
  const { hass } = installation;
  const settings = { version: 1, homes: [{ ...homes.home("Leeds"), plans: PLANS }] };
  const wattwhen = await installation.startWattwhen({ settings, now: NIGHT });
  const startsAt = (time) =>
    hass.waitForState("sensor.leeds_plan_dishwasher_next_start", `2026-01-14T${time}:00+00:00`);
  const set = (entity_id, value) =>
    hass.call(`${entity_id.split(".")[0]}.set_value`, { entity_id, value });

  await startsAt("03:00");
  await hass.waitForState("binary_sensor.leeds_plan_dishwasher", "off");
  await hass.waitForState("sensor.leeds_plan_dishwasher_cost", {
    state: "0.21",
    attributes: { unit_of_measurement: "GBP" },
  });
  await hass.waitForState("number.leeds_plan_pump_window", "6");

  await set("number.leeds_plan_dishwasher_duration", 60);
  await startsAt("04:00");
  await set("text.leeds_plan_dishwasher_deadline", "4:30");
  await startsAt("03:30");
  await hass.waitForState("text.leeds_plan_dishwasher_deadline", "04:30");
  const [saved] = parse(readFileSync(wattwhen.settingsFile, "utf8")).homes[0].plans;
  expect(saved).toMatchObject({ duration: 60, to: "4:30" });
  expect(hass.problems()).toEqual([]);
}, 300_000);

/** Four weeks up to the end of NIGHT's Wednesday. Nights are cheap, and the weekend's far cheaper. */
function pricesWithCheapWeekends() {
  const first = Date.parse("2025-12-18T00:00:00+01:00");
  const rows = Array.from({ length: 28 * 24 }, (_, hour) => {
    const start = new Date(first + hour * HOUR);
    const nightPrice = [0, 6].includes(start.getUTCDay()) ? 0.05 : 0.25;
    return `${start.toISOString()},${[2, 3].includes(start.getUTCHours()) ? nightPrice : 0.3}`;
  });
  return ["start,price", ...rows].join("\n");
}

test("a five-day plan waits for the cheaper night, and takes a weekday as its deadline", async () => {
  const installation = await startInstallation();
  onTestFinished(() => installation.stop());
  const { hass } = installation;
  const source = { type: "file", path: join(hass.folder, "prices.csv"), currency: "EUR" };
  writeFileSync(source.path, pricesWithCheapWeekends());
  const plans = [
    { name: "Car", duration: "2h", rolling_hours: 120 },
    { name: "Van", duration: "2h", to: "07:00" },
  ];
  const settings = {
    version: 1,
    homes: [{ name: "Berlin", zone: "Europe/Berlin", source, plans }],
  };
  await installation.startWattwhen({ settings, now: NIGHT });
  const weekendNight = expect.stringMatching(/^2026-01-1[78]T02:00/);

  await hass.waitForState("sensor.berlin_plan_car_next_start", { state: weekendNight });
  await hass.waitForState("binary_sensor.berlin_plan_car", {
    state: "off",
    attributes: { values_incomplete: true, target_times: [{ price: null, forecast: true }] },
  });
  await hass.waitForState("number.berlin_plan_car_window", "120");

  await hass.waitForState("sensor.berlin_plan_van_next_start", "2026-01-14T02:00:00+00:00");
  const entity_id = "text.berlin_plan_van_deadline";
  await hass.call("text.set_value", { entity_id, value: "Monday 7:00" });
  await hass.waitForState(entity_id, "mon 07:00");
  await hass.waitForState("sensor.berlin_plan_van_next_start", { state: weekendNight });
  expect(hass.problems()).toEqual([]);
}, 300_000);
