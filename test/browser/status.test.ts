import { json } from "node:stream/consumers";
import { expect, test } from "vitest";
import { mockTibber, TIBBER_TOKEN } from "../support/tibber.ts";
import { createWorld } from "../support/world.ts";
import { expectText, openPanel, screenshot, sidewaysOverflow } from "./support/panel.ts";

/** A home whose token Tibber refuses, in a Home Assistant that lacks MQTT and our actions. */
async function openTroubled(options) {
  const world = await createWorld("2026-11-10T11:05:00+01:00");
  const tibber = await world.supplier(mockTibber);
  tibber.set({ token: "another-token" });
  await world.start([{ name: "Home", source: tibber.settings }]);
  const commands = { get_config: () => ({ components: [] }), get_services: () => ({}) };
  world.supervisor.set({ commands });
  const page = await openPanel(world, { page: "status", ...options });
  return { world, tibber, page, main: page.getByRole("main") };
}

test("an administrator sees what is wrong, fetches again and downloads diagnostics", async () => {
  const { world, tibber, page, main } = await openTroubled({ expectedStatuses: [422] });
  await expectText(main, /Needs attention.*Home: .*token.*Last fetch\s+Never/s);
  await expectText(main, /MQTT integration: Not set up.*loses any comments/s);
  await screenshot(page, "status");

  tibber.set({ token: TIBBER_TOKEN });
  await page.getByRole("button", { name: "Fetch now" }).click();
  await expectText(main, "is asked again at 11:06");
  await world.advanceTo("2026-11-10T11:06:00+01:00");
  await world.skipTo("2026-11-10T11:20:00+01:00");
  await page.getByRole("button", { name: "Fetch now" }).click();
  await expectText(main, /Last fetch\s+Today 11:20.*Due at 13:00/s);
  expect(await main.innerText()).not.toContain("Needs attention");

  // The mock Supervisor has no Core behind it.
  await page.getByRole("button", { name: "Install actions and blueprints" }).click();
  await expectText(main, "Installing the actions failed");

  const saving = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download diagnostics" }).click();
  const download = await saving;
  expect(download.suggestedFilename()).toBe("wattwhen-diagnostics.json");
  expect((await json(await download.createReadStream())).homes[0].source).toBe("tibber");
});

test("on a phone, every page under Settings is in view", async () => {
  const { page } = await openTroubled({ width: 375 });
  const tabs = page.getByRole("navigation", { name: "Settings" });
  expect(await tabs.evaluate((row) => row.scrollWidth - row.clientWidth)).toBe(0);
});

test("another user, on a phone, sees the state but no buttons", async () => {
  const { page, main } = await openTroubled({ user: "guest", width: 375, colorScheme: "dark" });
  await expectText(main, /An administrator can see the details.*MQTT broker: Connected/s);
  await screenshot(page, "status-phone");
  expect(await main.locator("button, a").count()).toBe(0);
  expect(await sidewaysOverflow(page)).toBe(0);
});
