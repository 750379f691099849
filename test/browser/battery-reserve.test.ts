import { expect, test } from "vitest";
import { worldWithBattery } from "../support/battery-page.ts";
import { usageHome } from "../support/usage.ts";
import { expectText, openPanel, screenshot, sidewaysOverflow } from "./support/panel.ts";

test("the Battery page raises the reserve for a while, and ends that", async () => {
  const world = await worldWithBattery("2026-06-10T07:30:00+02:00");
  const sensors = { soc: "sensor.level", battery_power: "sensor.flow" };
  await world.start([usageHome({ battery: { sensors } })]);
  const page = await openPanel(world, { page: "battery" });
  const main = page.locator("main");
  await page.setViewportSize({ width: 375, height: 800 });
  await page.getByLabel("Keep at least").fill("70");
  await page.getByRole("button", { name: "Raise the reserve" }).click();
  await expectText(main, /Charging to the raised reserve of 70[\s\S]*keeps 70.% until/);
  await expect.poll(() => sidewaysOverflow(page)).toBeLessThanOrEqual(0);
  await screenshot(page, "battery-reserve");
  await page.getByRole("button", { name: "End now" }).click();
  await expectText(main, /keeps 10.%\. You can raise/);
});
