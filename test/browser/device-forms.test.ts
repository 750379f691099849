import { expect, test } from "vitest";
import { parse } from "yaml";
import { createWorld, eventually } from "../support/world.ts";
import { expectText, openPanel, screenshot, sidewaysOverflow } from "./support/panel.ts";

const STATES = [
  ["weather.home", { friendly_name: "Forecast Home", temperature_unit: "°C" }, "cloudy"],
  ["sensor.car_level", { unit_of_measurement: "%" }, "50"],
  ["sensor.charger_power", { unit_of_measurement: "kW" }, "0"],
  ["binary_sensor.car_plug", {}, "on"],
].map(([entity_id, attributes, state]) => ({ entity_id, attributes, state }));

async function visit(width, language = "en") {
  const world = await createWorld("2026-11-10T15:00:00+01:00", {
    config: { time_zone: "Europe/Berlin", currency: "EUR", language, state: "RUNNING" },
    commands: { get_states: () => STATES },
  });
  await world.start([{ name: "Home", zone: "Europe/Berlin", source: { type: "demo" } }]);
  const page = await openPanel(world, { page: "plans", width });
  return {
    page,
    press: (name) => page.getByRole("button", { name, exact: true }).click(),
    field: (label) => page.getByLabel(label, { exact: true }),
    saved: () => parse(world.readSettings()).homes[0],
  };
}

const offeredBy = (field) =>
  field.evaluate((input) => [...input.list.options].map(({ value }) => value));

test("a car is set up in percent, with its faults beside their fields, and edited", async () => {
  const { page, press, field, saved } = await visit(1200);
  await press("Car");
  await field("Set targets in").selectOption("percent");
  await expectText(page.getByRole("alert").first(), "Charge sensor is needed");
  expect(await offeredBy(field("Charge sensor"))).toEqual(["sensor.car_level"]);
  await field("Charge sensor").fill("sensor.car_level");
  await field("Battery size").fill("60");
  await field("Minimum charge").fill("20");
  await field("Friday").uncheck();
  await press("Add a departure");
  await field("Target").last().fill("120");
  await expectText(page.locator("main"), "Target must be from 1 to 100");
  await field("Plug sensor").fill("binary_sensor.car_plug");
  await page.getByText("More settings").click();
  await field("Highest price").fill("35");
  await screenshot(page, "car-form");
  await field("Target").last().fill("90");
  await press("Save");
  await press("Edit: Car");
  expect(saved().cars).toEqual([
    {
      name: "Car",
      id: "car",
      max_kw: 7.4,
      max_price: 0.35,
      minimum_percent: 20,
      capacity_kwh: 60,
      soc_entity: "sensor.car_level",
      plugged_entity: "binary_sensor.car_plug",
      departures: [
        { days: "mon, tue, wed, thu", at: "07:00", percent: 80 },
        { days: "weekends", at: "10:00", percent: 90 },
      ],
    },
  ]);

  await press("Set limits");
  await field("Import limit").fill("11");
  await page.keyboard.press("Enter");
  await eventually(() => expect(saved().grid).toEqual({ import_limit_kw: 11 }));
  await expectText(page.locator("main"), "Import limit: 11");
  await field("Set targets in").selectOption("kwh");
  await press("Save");
  await eventually(() =>
    expect(saved().cars[0].departures[1]).toEqual({
      days: "weekends",
      at: "10:00",
      energy_kwh: 10,
    }),
  );
  expect(saved().cars[0]).not.toHaveProperty("minimum_percent");
});

test("heating follows the weather along an edited curve, and the sentence says so", async () => {
  const { page, press, field, saved } = await visit(1200);
  const sentence = page.locator(".plan-sentence");
  await press("Heating");
  await expectText(sentence, "1 h 30 min to 24 h in one or more runs, longer the colder it is");
  await field("Heat for").first().selectOption("60");
  await expectText(page.getByRole("alert"), "must not heat longer when it is warmer");
  await field("Heat for").first().selectOption("1200");
  await page.getByText("More settings").click();
  await field("Also run whenever the price is under").fill("5");
  await expectText(sentence, /to 20 h .* never off for more than 3 h, and also .* under 5.00/);
  await screenshot(page, "heating-form");
  await press("Save");
  await eventually(() =>
    expect(saved().plans?.[0]).toMatchObject({
      kind: "heating",
      longest_pause: "3h",
      always_below: 0.05,
      weather_entity: "weather.home",
      heating_curve: "-15: 20h, 0: 12h, 15: 90min",
    }),
  );
});

test("a dishwasher waits to be armed, on business days", async () => {
  const { page, press, field, saved } = await visit(375);
  await press("Dishwasher");
  await field("Only when armed").check();
  await field("Saturday").uncheck();
  await field("Sunday").uncheck();
  await page.getByText("More settings").click();
  await field("Skip the holidays of").selectOption({ label: "Norway" });
  await expectText(
    page.locator(".plan-sentence"),
    "Monday to Friday except on public holidays, once each time it is armed",
  );
  await screenshot(page, "dishwasher-form-phone");
  await press("Save");
  await eventually(() =>
    expect(saved().plans?.[0]).toMatchObject({ once: true, days: "business_days", holidays: "NO" }),
  );
});

test("each starter fits a phone in German, and can be saved as it is", async () => {
  const { page, press, saved } = await visit(375, "de");
  for (const name of ["Auto", "Warmwasser", "Heizung"]) {
    await press(name);
    if (name === "Heizung") await page.getByText("Heizkurve").waitFor();
    else await page.locator("summary").click();
    await screenshot(page, `form-phone-${name.toLowerCase()}`);
    expect(await sidewaysOverflow(page)).toBe(0);
    await press("Speichern");
    await page.locator(".device-form").waitFor({ state: "detached" });
  }
  expect(saved().cars).toHaveLength(1);
  expect(saved().plans.map(({ kind }) => kind)).toEqual(["hot_water", "heating"]);
});
