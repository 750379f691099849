import { expect, onTestFinished, test } from "vitest";
import { at, DISHWASHER, homeIn, roofWith } from "../features/home-plan/homes.ts";
import { mockForecastSolar } from "../support/solar.ts";
import { installActions } from "./support/actions.ts";
import { startInstallation } from "./support/installation.ts";

const START = "sensor.home_plan_dishwasher_next_start";

test("a sunny forecast moves a plan from the night into the day, and plan_home answers", async () => {
  const sun = await mockForecastSolar({ now: () => at(0) });
  const installation = await startInstallation();
  onTestFinished(() => Promise.all([installation.stop(), sun.close()]));
  const { hass } = installation;
  const home = homeIn(hass.folder, { plans: [DISHWASHER] });
  const wattwhen = await installation.startWattwhen({
    settings: { version: 1, homes: [home] },
    now: new Date(at(0)).toISOString(),
  });
  await hass.waitForState(START, "2026-06-10T02:00:00+00:00");

  wattwhen.writeSettings({ version: 1, homes: [{ ...home, solar: roofWith(sun.settings) }] });
  await hass.waitForState(START, { state: expect.stringMatching(/^2026-06-10T(0[5-9]|1\d)/) });
  await hass.waitForState("sensor.home_planned_saving", {
    attributes: { unit_of_measurement: "EUR" },
  });

  await installActions(hass);
  const reply = await hass.ask("script.wattwhen_plan_home", {});
  const running = reply.plan.filter(({ devices }) => devices.dishwasher > 0);
  expect(running.length).toBeGreaterThanOrEqual(8);
  expect(running.every(({ solar_kw }) => solar_kw >= 1.5)).toBe(true);
  expect(reply.cost).toBeLessThan(reply.unplanned_cost);
  expect(hass.problems()).toEqual([]);
}, 300_000);
