import { expect, test } from "vitest";
import { clockMinutesAt, dateAt, weekdayOf } from "../../src/core/time/days.ts";
import { DAY, MINUTE } from "../../src/core/time/span.ts";
import { mockTibber, TIBBER_TOKEN } from "../support/tibber.ts";
import { standInForOpenMeteo } from "../support/weather-hosts.ts";
import { createWorld } from "../support/world.ts";
import { expectText, openPanel, screenshot, sidewaysOverflow } from "./support/panel.ts";

const NOW = "2026-11-10T14:05:00+01:00";
const ZONE = "Europe/Berlin";
const SWITCH = "Use the weather to forecast prices";

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const credit = (page) => page.getByRole("link", { name: "Weather data by Open-Meteo.com" });
const wait = (world, minutes) => world.advanceTo(world.clock.now() + minutes * MINUTE);

/** Dear evenings and cheap Sundays, and no day quite like the last. */
function priceAt(start) {
  const date = dateAt(start, ZONE);
  const hour = clockMinutesAt(start, ZONE) / 60;
  const shape = 0.1 * Math.exp(-(((hour - 18) / 2.5) ** 2)) - 0.04 * Math.cos((hour - 3) / 3.82);
  return 0.28 + shape - (weekdayOf(date) === 7 ? 0.09 : 0) + 0.01 * Math.sin(date * 2);
}

async function startTibber(forecast) {
  const world = await createWorld(NOW);
  const meteo = await standInForOpenMeteo(world);
  const { settings: source } = await world.supplier(mockTibber, { priceAt });
  await world.start([{ name: "Home", source, forecast }]);
  await wait(world, 5);
  return { world, meteo };
}

test("the week view sets the forecast apart, and names the cheapest day and night", async () => {
  const { world } = await startTibber();
  const page = await openPanel(world, { user: "guest" });
  const [week, readout] = [page.locator(".week"), page.locator(".readout")];
  await expectText(week, /Day that looks cheapest\s+Sunday,? 15 Nov\s+about \d.*\(forecast\)/);
  await expectText(week, /Night that looks cheapest\s+Sat 14 to Sun,? 15 Nov\s+22:00–07:00/);
  await expectText(week, /without weather.*Not known yet.*range is provisional/s);
  expect(await week.getByRole("link").count()).toBe(0);
  await expectText(readout, /Thu,? 12 Nov 00:00–01:00\s+Forecast\s+about .*likely \d.* to \d/s);
  await screenshot(page, "week");
  await week.getByRole("slider").press("ArrowLeft");
  await expectText(readout, /^Tomorrow 23:00–00:00\s+Published\s+[\d.]+\sct\/kWh$/);
});

test("on a phone, it shows past errors and the credit, and says when the weather is out", async () => {
  const { world, meteo } = await startTibber({ weather: true });
  const skipDays = async (days) => {
    for (let day = 0; day < days; day++)
      await world.skipTo(new Date(world.clock.now() + DAY).toISOString());
  };
  await skipDays(8);
  const page = await openPanel(world, { width: 375, colorScheme: "dark" });
  const week = page.locator(".week");
  expect(await credit(page).getAttribute("href")).toBe("https://open-meteo.com/");
  await expectText(
    week.getByRole("table"),
    /Forecast(\s+\d+\.\d){7}\s+Same hour last week(\s+\d+\.\d){7}/,
  );
  const chart = week.getByRole("slider");
  const { width } = await chart.boundingBox();
  await chart.click({ position: { x: (width * 4.52) / 9, y: 100 } });
  await expectText(page.locator(".readout"), /Sun,? 22 Nov 1[23]:00.*Forecast/s);
  await screenshot(page, "week-phone");
  expect(await sidewaysOverflow(page)).toBe(0);

  meteo.fail(503);
  await skipDays(3);
  await page.reload();
  await expectText(week, "This forecast is without weather: Open-Meteo has sent no fresh data");
  expect(await credit(page).count()).toBe(0);
  await screenshot(page, "week-outage");
});

test("the weather is offered at set-up, and nothing is sent before it is chosen", async () => {
  const world = await createWorld(NOW);
  const meteo = await standInForOpenMeteo(world);
  await world.supplier(mockTibber);
  await world.start([]);
  const page = await openPanel(world, { width: 375 });
  await page.getByRole("button", { name: /^Tibber/ }).click();
  await page.getByLabel("Access token").fill(TIBBER_TOKEN);
  await press(page, "Next");
  expect(await page.getByLabel(SWITCH).isChecked()).toBe(false);
  await page.getByLabel(SWITCH).check();
  await expectText(page.locator("main"), /fixed points.*position is never sent.*Weather data by/s);
  expect(await page.getByLabel("Price zone", { exact: true }).count()).toBe(0);
  await screenshot(page, "weather-setup");
  expect(meteo.requests).toEqual([]);
  await press(page, "Add home");
  await press(page, "Not now");
  await wait(world, 1);
  expect(meteo.requests.length).toBeGreaterThan(0);
});

test("a home waits for its history, and is later given weather for a zone that is asked for", async () => {
  const world = await createWorld(NOW);
  await standInForOpenMeteo(world);
  await world.start([{ name: "Home", zone: ZONE, source: { type: "demo" } }]);
  const page = await openPanel(world, { colorScheme: "dark" });
  const week = page.locator(".week");
  await expectText(week, "No forecast yet: it needs 14 days of prices");
  await wait(world, 5);
  await page.reload();
  await week.getByRole("link", { name: "Set up weather" }).click();
  await press(page, "Cancel");
  await press(page, "Weather");
  await page.getByLabel(SWITCH).check();
  await page.getByLabel("Price zone", { exact: true }).selectOption("Netherlands (NL)");
  await screenshot(page, "weather-zone");
  await press(page, "Save");
  await page.getByLabel(SWITCH).waitFor({ state: "detached" });
  expect(world.readSettings()).toMatch(/weather: true\s+zone: NL/);

  await wait(world, 1);
  await page.getByRole("link", { name: "Prices" }).click();
  await credit(page).waitFor();
  const shown = async () =>
    Number(/about ([\d.]+)/.exec(await page.locator(".readout").innerText())[1]);
  const paid = await shown();
  await press(page, "Export");
  await expect.poll(shown).toBeCloseTo(paid - 14, 1);
  await screenshot(page, "week-export");
});
