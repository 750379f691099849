import { expect, test } from "vitest";
import { parse } from "yaml";
import { worldWithBattery } from "../support/battery-page.ts";
import { DUBLIN, mockForecastSolar } from "../support/solar.ts";
import { saveReadings, usageHome } from "../support/usage.ts";
import { createWorld } from "../support/world.ts";
import { expectText, openPanel, screenshot, sidewaysOverflow } from "./support/panel.ts";

const NOW = "2026-06-10T09:00:00+02:00";
const HOME = { name: "Home", zone: "Europe/Berlin", source: { type: "demo" } };
const CAR = {
  name: "Car",
  max_kw: 7.4,
  min_kw: 1.4,
  departures: [{ at: "07:00", energy_kwh: 20 }],
};
const DISHWASHER = { name: "Dishwasher", duration: "2h", from: "08:00", to: "22:00" };

const rowOf = (page, name) =>
  page.locator(".timeline-row").filter({ has: page.getByText(name, { exact: true }) });
const firstRunOf = (page, name) => rowOf(page, name).locator(".timeline-bar").first();
const cardOf = (page, name) =>
  page.locator("section").filter({ has: page.getByRole("heading", { name, exact: true }) });
const rowNames = (page) => page.locator(".timeline-name strong").allInnerTexts();
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

async function toDarkPhone(page) {
  await page.emulateMedia({ colorScheme: "dark" });
  await page.setViewportSize({ width: 375, height: 800 });
  await expect.poll(() => sidewaysOverflow(page)).toBeLessThanOrEqual(0);
}

test("a car and a water heater are set up, and the timeline says why they run", async () => {
  const world = await worldWithBattery(NOW);
  const { url } = await world.supplier(() => mockForecastSolar(world.clock));
  const forecasts = [{ type: "forecast_solar", base_url: url }];
  await world.start([
    {
      ...HOME,
      grid: { import_limit_kw: 11 },
      solar: { ...DUBLIN, planes: [{ kwp: 4 }], forecasts },
      battery: { capacity_kwh: 10, sensors: { soc: "sensor.level", battery_power: "sensor.flow" } },
    },
  ]);
  const page = await openPanel(world, { page: "plans" });
  await press(page, "Car");
  await page.getByLabel("Energy to add").fill("30");
  await press(page, "Save");
  await press(page, "Water heater");
  await press(page, "Save");
  await expect
    .poll(() => rowNames(page), { timeout: 20_000 })
    .toEqual(["Price", "Sun", "Car", "Water heater", "Battery", "Grid"]);
  await expectText(cardOf(page, "Your home's plan"), /Planned cost\s+€\d[\s\S]*Saving\s+€\d/);
  await expectText(rowOf(page, "Grid"), /Limit 11\skW/);
  await expectText(cardOf(page, "Car"), /Leaves tomorrow 07:00\s+Expected charge: 30\skWh of 30/);
  for (const name of ["Car", "Water heater"]) {
    await expectText(cardOf(page, name), /\d\d:\d\d–[\s\S]*Cost\s+-?€[\s\S]*starting at once/);
  }
  await expectText(cardOf(page, "Battery"), /20\s% charged/);

  const why = page.locator(".timeline-why");
  await rowOf(page, "Water heater").locator(".timeline-bar.tone-sun").first().hover();
  await expectText(why, /Water heater Today \d\d:\d\d–\d\d:\d\d\s+Spare sun/);
  await screenshot(page, "home-plan");

  await toDarkPhone(page);
  await rowOf(page, "Car").locator(".timeline-bar.tone-run").first().click();
  await expectText(why, /Car .*\s+(Cheapest before 07:00|A cheaper time would pass your 11\skW)/);
  await screenshot(page, "home-plan-phone");
});

test("a guest reads the reasons by keyboard and finger, and can change nothing", async () => {
  const world = await createWorld(NOW);
  const { tariff } = usageHome();
  const demand = { name: "Peak", type: "demand", price: "9 EUR/kW/month" };
  const rates = [
    { hours: "02:00-05:00", price: "0.10 EUR/kWh" },
    { hours: "22:00-24:00", price: "0.20 EUR/kWh" },
    { price: "0.30 EUR/kWh" },
  ];
  await world.start([
    usageHome({
      tariff: { ...tariff, charges: [{ type: "time_of_use", name: "Energy", rates }, demand] },
      grid: { keep_under_peak: true },
      cars: [
        { ...CAR, name: "Car <b>", id: "car", departures: [{ at: "07:00", energy_kwh: 22.5 }] },
      ],
      plans: [{ ...DISHWASHER, once: true }],
    }),
  ]);
  const hours = Array.from({ length: 33 }, (_, hour) => (hour === 18 ? 5 : 0.3));
  saveReadings(world.service.coordinator.homes[0], "2026-06-09T00:00:00+02:00", { import: hours });
  await world.skipTo("2026-06-10T09:15:00+02:00");
  const page = await openPanel(world, { page: "plans", user: "guest", width: 375 });
  await expectText(rowOf(page, "Grid"), /Billed peak 5\skW/);
  expect(await rowNames(page)).toEqual(["Price", "Car <b>", "Dishwasher", "Grid"]);
  await expectText(cardOf(page, "Car <b>"), "Mode: Planned");
  expect(await page.locator(".plan-list button, .plan-starters").count()).toBe(0);

  const timeline = page.getByRole("slider", { name: "Timeline" });
  const spokenAfter = async (hours) => {
    for (let passed = 0; passed < hours; passed += 2) await timeline.press("PageUp");
    return timeline.getAttribute("aria-valuetext");
  };
  expect(await spokenAfter(14)).toMatch(
    /^Today 23:15–23:30, Car <b>: A cheaper time would pass your 5\skW peak, Price 20/,
  );
  expect(await spokenAfter(4)).toMatch(/Car <b>: Cheapest before 07:00, .*Grid 5\skW import$/);
  await screenshot(page, "home-plan-peak");
  await timeline.press("Home");
  await expectText(page.locator(".timeline-why"), "Touch a run");

  // A finger that lands just beside the run still means it, and the answer stays when it lifts.
  const { x, y } = await firstRunOf(page, "Car <b>").boundingBox();
  const touch = { pointerType: "touch", clientX: x - 8, clientY: y + 5 };
  await rowOf(page, "Car <b>").dispatchEvent("pointerdown", touch);
  await timeline.dispatchEvent("pointerleave", touch);
  await expectText(page.locator(".timeline-why"), /^Car <b> /);
  expect(await sidewaysOverflow(page)).toBe(0);
});

test("the cards set a car's mode and departure and arm a plan, and the page says what gave way", async () => {
  const world = await createWorld(NOW);
  await world.start([{ ...HOME, cars: [CAR], plans: [{ ...DISHWASHER, once: true }] }]);
  const page = await openPanel(world, { page: "plans", expectedStatuses: [400] });
  const [car, dishwasher] = [cardOf(page, "Car"), cardOf(page, "Dishwasher")];
  await expectText(dishwasher, "only when you ask");
  await press(page, "Run once: Dishwasher");
  await expectText(dishwasher, /\d\d:\d\d–\d\d:\d\d\s+Today/);
  await firstRunOf(page, "Dishwasher").waitFor();
  await press(page, "Cancel this run: Dishwasher");
  await expectText(dishwasher, "only when you ask");

  await press(page, "One-off departure");
  await page.getByLabel("Leaves at").fill("2026-06-09T20:00");
  await press(page, "Save");
  await expectText(page.getByRole("alert"), "must lie within the next");
  await page.getByLabel("Leaves at").fill("2026-06-10T20:00");
  await press(page, "Save");
  await expectText(
    car,
    /Leaves today 20:00, this once[\s\S]*14\.8\skWh of 20[\s\S]*too little time/,
  );
  await expectText(cardOf(page, "Your home's plan").getByRole("status"), /Car.*5\.2/);
  await screenshot(page, "home-plan-gave-way");
  await press(page, "Back to the usual times");
  await expectText(car, "Leaves tomorrow 07:00");

  await press(page, "Off");
  await expectText(car, "None planned");
  expect(parse(world.readSettings()).homes[0].cars[0].mode).toBe("off");
});
