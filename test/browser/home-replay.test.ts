import { expect, test } from "vitest";
import { saveReadings, usageHome } from "../support/usage.ts";
import { createWorld } from "../support/world.ts";
import { expectText, openPanel, screenshot, sidewaysOverflow } from "./support/panel.ts";

const week = (kwhAt) => Array.from({ length: 7 * 24 }, (_, at) => kwhAt(at % 24));

test("the Plans page says what planning would have saved, and what it does not know", async () => {
  const world = await createWorld("2026-06-10T07:30:00+02:00");
  const plans = [{ name: "Hot water", duration: "2h", mode: "split", power_kw: 3 }];
  await world.start([{ ...usageHome(), plans }]);
  saveReadings(world.service.coordinator.homes[0], "2026-06-03T00:00:00+02:00", {
    home: week(() => 0.6),
    solar: week((hour) => Math.max(0, 5 - Math.abs(hour - 13))),
  });
  const page = await openPanel(world, { page: "plans" });
  await page.setViewportSize({ width: 375, height: 800 });
  await page.getByRole("button", { name: "Work it out" }).click();
  await expectText(
    page.locator("main"),
    /Planning would have saved[\s\S]*Deadlines missed\s*0\s*0[\s\S]*no record of when your devices ran/,
  );
  await screenshot(page, "home-replay-phone");
  expect(await sidewaysOverflow(page)).toBe(0);
});
