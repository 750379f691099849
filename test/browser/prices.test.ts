import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { mockTibber } from "../support/tibber.ts";
import { createWorld } from "../support/world.ts";
import { expectText, openPanel, screenshot, sidewaysOverflow } from "./support/panel.ts";

const MAX_FIRST_LOAD_BYTES = 150_000;

const priceChart = (page) => page.getByRole("slider", { name: "Price chart" });

async function openPrices(options = {}, name = "Home") {
  const world = await createWorld("2026-11-10T14:05:00+01:00");
  const { settings: source } = await world.supplier(mockTibber);
  await world.start([
    { name, source },
    { name: "Cabin", source: { type: "demo" } },
  ]);
  return openPanel(world, options);
}

test("pointing and the arrow keys tell why a slot is or is not in a period", async () => {
  const page = await openPrices();
  const [chart, why] = [priceChart(page), page.locator(".explanation")];
  await expectText(page.locator(".outlook"), /30\.00.*Next best period\s+02:00–05:00\s+Tomorrow/s);
  await expectText(why, /Today 14:00–14:15.*Not a best period/s);

  const { width } = await chart.boundingBox();
  await chart.hover({ position: { x: (width * 26.125) / 48, y: 100 } });
  await expectText(why, /Tomorrow 02:00–02:15\s+15\.00.*In a best period/s);
  await screenshot(page, "prices");
  await chart.press("ArrowLeft");
  await expectText(why, /Tomorrow 01:45–02:00\s+30\.00.*Not a best period\. The price is not/s);
  await chart.press("End");
  await expectText(why, "Tomorrow 23:45–00:00");
});

test("a past day can be opened, and left again", async () => {
  const page = await openPrices({ user: "guest" });
  await page.getByLabel("Day", { exact: true }).fill("2026-10-25");
  await expectText(page.locator(".explanation"), /Sun,? 25 Oct 00:00–00:15/);
  expect(await priceChart(page).getAttribute("aria-valuemax")).toBe("99");
  await page.getByRole("button", { name: "Day after" }).click();
  await page.getByRole("heading", { name: /Mon,? 26 Oct/ }).waitFor();
  await page.getByRole("button", { name: "Today" }).click();
  await page.getByRole("heading", { name: "Today · Tomorrow" }).waitFor();
});

test("a phone needs no sideways scrolling, and a home's name stays text", async () => {
  const name = "<b>The house at the end of the long lane</b>";
  const page = await openPrices({ width: 375, colorScheme: "dark" }, name);
  await expectText(page.locator(".footnote"), name);
  await page.locator(".plot canvas").first().waitFor();
  await screenshot(page, "prices-phone");
  expect(await sidewaysOverflow(page)).toBe(0);
  const { x, width } = await page.getByRole("link", { name: "Settings" }).boundingBox();
  const tabs = await page.getByRole("navigation").boundingBox();
  expect(Math.floor(x + width)).toBeLessThanOrEqual(tabs.x + tabs.width);
});

test("a reply that takes longer than the refresh is waited for", async () => {
  const page = await openPrices();
  await page.clock.install();
  const held = [];
  await page.route(/api\/homes\/home\/prices$/, (route) => held.push(route));
  await page.reload();
  await expect.poll(() => held.length, { timeout: 20_000 }).toBe(1);
  await page.clock.runFor(20_000);
  await held[0].continue();
  await expectText(page.locator(".outlook"), "30.00");
});

test("Home Assistant's theme wins over the system's, and is followed when it changes", async () => {
  const page = await openPrices({ framed: true, colorScheme: "light" });
  const card = page.frameLocator("iframe").locator(".card").first();
  const look = () =>
    card.evaluate((element) => {
      const { backgroundColor, colorScheme } = getComputedStyle(element);
      return [backgroundColor, colorScheme];
    });
  expect(await look()).toEqual(["rgb(255, 255, 255)", "normal"]);
  await page.evaluate(() => {
    document.documentElement.style.cssText =
      "--card-background-color: rgb(10, 20, 30); --primary-text-color: #eee";
  });
  await expect.poll(look).toEqual(["rgb(10, 20, 30)", "dark"]);
});

test("the first load is at most 150 KB gzipped", async ({ annotate }) => {
  const page = await openPrices();
  await page.locator(".plot canvas").first().waitFor();
  const urls = await page.evaluate(() => [
    location.href,
    ...performance.getEntriesByType("resource").map(({ name }) => name),
  ]);
  expect(urls).toContainEqual(expect.stringMatching(/api\/homes\/home\/prices$/));
  let bytes = 0;
  for (const url of new Set(urls)) bytes += gzipSync(await (await fetch(url)).arrayBuffer()).length;
  await annotate(`${bytes} bytes gzipped`);
  expect(bytes).toBeLessThanOrEqual(MAX_FIRST_LOAD_BYTES);
});

test("the explanation names the most hours a day, and the distance on a flat day", async () => {
  const ramp = (from, step, length) => Array.from({ length }, (_, index) => from + step * index);
  const prices = [...ramp(0.2, 0.001, 12), ...ramp(0.4, 0.001, 12), ...ramp(0.127, 0.0004, 24)];
  const world = await createWorld("2026-11-10T14:05:00+01:00");
  const midnight = Date.parse("2026-11-10T00:00+01:00");
  const { settings: source } = await world.supplier(mockTibber, {
    priceAt: (start) => prices[Math.floor((start - midnight) / 3_600_000)] ?? 0.3,
  });
  await world.start([{ name: "Home", source }]);
  const page = await openPanel(world);
  const why = page.locator(".explanation");
  await expectText(
    why,
    /below the limit of 40\.70.*“Most hours a day” sets that limit.* 5 dearest/s,
  );
  await screenshot(page, "prices-max-hours");
  await priceChart(page).press("End");
  await expectText(why, /too flat for a peak.*“Distance from the mean”/s);
});
