import { expect, test } from "vitest";
import { createWorld, eventually } from "../support/world.ts";
import { expectText, openPanel, screenshot, sidewaysOverflow } from "./support/panel.ts";

const CAR = {
  name: "Car <b>",
  id: "car",
  duration: "4h",
  mode: "split",
  to: "07:00",
  power_kw: 7.4,
};

async function startWorld() {
  const world = await createWorld("2026-11-10T15:00:00+01:00");
  await world.start([
    { name: "Home", zone: "Europe/Berlin", source: { type: "demo" }, plans: [CAR] },
  ]);
  return world;
}

test("a plan is created, edited and removed, and its sensor follows over MQTT", async () => {
  const world = await startWorld();
  const page = await openPanel(world, { page: "plans" });
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  await press("Dishwasher");
  await page.getByLabel("Done by").fill("21:00");
  await expectText(page.getByRole("alert"), "Duration is longer than the window of 60 minutes");
  await page.getByLabel("Done by").fill("07:00");
  await page.getByText("More settings").click();
  await page.getByLabel("Highest price").fill("45.5");
  await expectText(page.locator(".lane").first(), /Dishwasher\s+\d\d:\d\d–/);
  await screenshot(page, "plan-editor");
  await press("Save");
  await page.getByText("binary_sensor.home_plan_dishwasher").waitFor();
  await expectText(page.locator("main"), "2 h in one run, between 20:00 and 07:00, at 45.50");
  await eventually(() => expect(world.mqtt.entity("plan_dishwasher")).toBeDefined());
  expect(world.readSettings()).toContain("max_price: 0.455");
  await screenshot(page, "plans");

  await press("Edit: Dishwasher");
  await page.getByLabel("Duration", { exact: true }).selectOption("90");
  await press("Save");
  await eventually(() => expect(Number(world.mqtt.state("plan_dishwasher_duration"))).toBe(90));

  page.once("dialog", (dialog) => dialog.accept());
  await press("Remove: Dishwasher");
  await page.getByText("binary_sensor.home_plan_dishwasher").waitFor({ state: "detached" });
  expect(world.readSettings()).not.toContain("Dishwasher");
});

test("the form fits a phone", async () => {
  const page = await openPanel(await startWorld(), {
    page: "plans",
    width: 375,
    colorScheme: "dark",
  });
  await page.getByRole("button", { name: "Edit: Car <b>" }).click();
  await page.getByText("More settings").click();
  await page.getByText("Next run").waitFor();
  await screenshot(page, "plan-editor-phone");
  expect(await sidewaysOverflow(page)).toBe(0);
});

test("a guest sees the plans and cannot change them", async () => {
  const page = await openPanel(await startWorld(), { page: "plans", user: "guest", width: 375 });
  await expectText(page.locator("main"), /Car <b>\s+4 h in one or more runs, done by 07:00/);
  expect(await page.getByRole("button").count()).toBe(0);
  expect(await sidewaysOverflow(page)).toBe(0);
});

test("the form takes a deadline on a weekday", async () => {
  const world = await startWorld();
  const page = await openPanel(world, { page: "plans" });
  await page.getByRole("button", { name: "Edit: Car <b>" }).click();
  await page.getByLabel("Last day").selectOption({ label: "Friday" });
  await page.getByLabel("Done by").fill("06:30");
  await page.getByLabel("Not before").fill("22:00");
  await expectText(page.locator(".plan-sentence"), "between 22:00 and 06:30, done by Friday 06:30");
  await page.getByText(/Not all prices are published|rests on the price forecast/).waitFor();
  await screenshot(page, "plan-editor-weekday");
  await page.getByRole("button", { name: "Save", exact: true }).click();
  await eventually(() => expect(world.mqtt.state("plan_car_deadline")).toBe("fri 06:30"));
  expect(world.mqtt.entity("plan_car").attributes.window_end).toBe("2026-11-13T06:30:00+01:00");
});
