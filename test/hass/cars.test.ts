import { afterAll, beforeAll, expect, test } from "vitest";
import { mockHomes, NIGHT } from "./support/homes.ts";
import { startInstallation } from "./support/installation.ts";

let homes;
let installation;
let hass;

beforeAll(async () => {
  homes = await mockHomes();
  installation = await startInstallation();
  hass = installation.hass;
  const cars = [{ name: "Van", max_kw: 7.4, minimum_kwh: 5, mode: "off" }];
  const settings = { version: 1, homes: [{ ...homes.home("Leeds"), cars }] };
  await installation.startWattwhen({ settings, now: NIGHT });
});

afterAll(() => Promise.all([installation?.stop(), homes?.close()]));

async function choose(platform, part, action, data, state) {
  const entity_id = `${platform}.leeds_car_van_${part}`;
  await hass.call(`${platform}.${action}`, { entity_id, ...data });
  await hass.waitForState(entity_id, state);
}

test("a car's mode, departure and target are set from Home Assistant", async () => {
  await hass.waitForState("select.leeds_car_van_mode", "off");
  await choose("select", "mode", "select_option", { option: "planned" }, "planned");
  await hass.waitForState("sensor.leeds_car_van_planned_power", "7.4");
  await choose("text", "departure", "set_value", { value: "Friday 9:00" }, "fri 09:00");
  await choose("number", "target", "set_value", { value: 20 }, "20");
  await choose("text", "departure", "set_value", { value: "" }, "");
  await hass.waitForState("number.leeds_car_van_target", "unknown");
  expect(hass.problems()).toEqual([]);
});
