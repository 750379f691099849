import { expect, test } from "vitest";
import { parse } from "yaml";
import { chargerStandIn } from "../support/chargers.ts";
import { equippedWorld, ownEntity } from "../support/equipped-world.ts";
import { eventually } from "../support/world.ts";
import { expectText, openPanel, screenshot, sidewaysOverflow } from "./support/panel.ts";

const NOW = "2026-11-10T19:00:00+01:00";
const HOME = { name: "Home", zone: "Europe/Berlin", source: { type: "demo" } };
const named = (friendly_name, state, unit_of_measurement) => [
  state,
  { friendly_name, unit_of_measurement },
];

async function visit(options, home = {}, pageId = "plans") {
  const world = await equippedWorld(NOW, options);
  await world.start([{ ...HOME, ...home }]);
  const page = await openPanel(world, { page: pageId });
  return {
    world,
    page,
    main: page.locator("main"),
    press: (name) => page.getByRole("button", { name, exact: true }).click(),
    field: (label) => page.getByLabel(label, { exact: true }),
    saved: () => parse(world.readSettings()).homes[0],
    async look(name) {
      await screenshot(page, name);
      await page.setViewportSize({ width: 375, height: 800 });
      await expect.poll(() => sidewaysOverflow(page)).toBeLessThanOrEqual(0);
      await screenshot(page, `${name}-phone`);
      await page.setViewportSize({ width: 1200, height: 800 });
    },
  };
}

/** Lets time pass in steps, each time until Home Assistant's answers have arrived. */
async function runUntil(world, isReached, { stepMs, limit, each = () => {} }) {
  while (!(await isReached()) && world.clock.now() < Date.parse(limit)) {
    each();
    if (stepMs < 60_000) await world.advanceTo(world.clock.now() + stepMs);
    else await world.skipTo(new Date(world.clock.now() + stepMs).toISOString());
    await world.request("/api/setup/detected");
    await world.service.coordinator.idle();
  }
}

test("a detected charger is tested, and then charges the car by its departure", async () => {
  const charger = chargerStandIn("peblar");
  const { world, page, main, press, field, saved, look } = await visit({ chargers: [charger] });
  await expectText(main, "Found: Peblar");
  await press("Car");
  expect(await field("Charger").inputValue()).toBe("peblar");
  await expectText(main, "never been tried on a real Peblar");
  await field("Charging power").fill("11");
  await look("control-car-form");
  await press("Save");
  await expectText(main, "Simulation: nothing is sent");
  expect(saved().cars[0].charger).toEqual({ preset: "peblar" });
  expect(charger.calls).toEqual([]);

  await press("Test: Car");
  await press("Start the test: Car");
  await expectText(main, "Arming the failsafe");
  const path = "/api/homes/home/device-tests/car_car";
  const hasEnded = async () => (await world.request(path)).body.report.phase === "ended";
  await runUntil(world, hasEnded, { stepMs: 5000, limit: "2026-11-10T19:10:00+01:00" });
  await expectText(main, /Charge: Works[\s\S]*Measured 4.1[\s\S]*Stop: Works[\s\S]*has ended/);
  expect(charger.box).toMatchObject({ isAllowed: true, currentA: 16 });
  expect(world.isFailsafeOn()).toBe(false);
  for (const method of ["GET", "POST", "DELETE"]) {
    expect((await world.request(path, { method, user: "guest" })).status).toBe(403);
  }
  await look("control-test");

  await press("Edit: Car");
  await field("Let Wattwhen control the charger").check();
  await press("Save");
  await expectText(main, "Wattwhen controls the charger");
  await eventually(() => expect(charger.box.isCharging).toBe(false));
  expect(world.isFailsafeOn()).toBe(true);
  // The cheap hours are after midnight.
  await world.skipTo("2026-11-11T01:00:00+01:00");
  const stepMs = 5 * 60_000;
  let kwh = 0;
  const each = () => {
    kwh += charger.deliver(stepMs);
  };
  await runUntil(world, () => false, { stepMs, each, limit: "2026-11-11T06:55:00+01:00" });
  expect(kwh).toBeGreaterThanOrEqual(9.9);
  expect(kwh).toBeLessThan(12);
  await page.reload();
  await expectText(page.locator(".control-log"), "Car: set to charging at 16 A");
  await press("Show earlier ones");
  await expectText(page.locator(".control-log"), "charging at 6 A. This is a test.");
  await press("Pause: Car");
  await expectText(main, "Paused until");
});

test("from Dishwasher to a switched plug, which can be started, paused and looked up", async () => {
  const { world, page, press, field, saved, look } = await visit(
    {
      entities: {
        "switch.plug_7": named("Kitchen plug", "off"),
        "switch.own": named("Wattwhen pause", "off"),
        "climate.hall": named("Hall", "heat"),
        "sensor.plug_7_power": named("Kitchen plug power", "0", "W"),
      },
      registry: [
        ownEntity("switch.own", "home", "plan_pump_pause"),
        ownEntity("binary_sensor.pump", "home", "plan_pump"),
        ownEntity("binary_sensor.fan", "home", "plan_fan"),
      ],
      commands: {
        "search/related": ({ item_id }) =>
          item_id === "binary_sensor.fan" ? { automation: ["automation.fan"] } : {},
      },
    },
    { plans: ["Pump", "Fan"].map((name) => ({ name, duration: "1h" })) },
  );
  const card = (name) =>
    page.locator("section").filter({ has: page.locator(`h2:text-is("${name}")`) });
  await expectText(card("Pump"), "This plan switches nothing");
  expect(await card("Fan").innerText()).not.toContain("switches nothing");

  await press("Dishwasher");
  expect(await page.locator(".device-form label").first().innerText()).toBe("Switch this device");
  await field("Switch this device").selectOption({ label: "Kitchen plug" });
  const offered = await field("Switch this device").locator("option").allInnerTexts();
  expect(offered.slice(1)).toEqual(["Kitchen plug"]);
  await field("Switch off when the run ends").check();
  await look("control-plan-form");
  await press("Save");
  await expectText(card("Dishwasher"), "Switches Kitchen plug");
  expect(saved().plans[2]).toMatchObject({ device: "switch.plug_7", switch_off: true });

  const isOn = () => world.stateOf("switch.plug_7") === "on";
  expect(isOn()).toBe(false);
  const night = { stepMs: 15 * 60_000, limit: "2026-11-11T07:15:00+01:00" };
  await runUntil(world, isOn, night);
  expect(isOn()).toBe(true);
  await runUntil(world, () => !isOn(), night);
  expect(isOn()).toBe(false);

  await page.reload();
  await press("Start now: Dishwasher");
  await eventually(() => expect(isOn()).toBe(true));
  await expectText(card("Dishwasher"), "Started by hand");
  await expectText(page.locator(".control-log"), /Dishwasher: set to on/);
  await press("Skip: Pump");
  await expectText(card("Pump"), "Skipped this time");
  await look("control-plans");

  const guest = await openPanel(world, { page: "plans", user: "guest" });
  await expectText(guest.locator("main"), "Skipped this time");
  expect(await guest.getByRole("button", { name: /Start now|Pause/ }).count()).toBe(0);
});

test("of several chargers one is chosen by name, and what must be enabled is named", async () => {
  const chargers = ["garage", "drive"].map((name) => chargerStandIn("peblar", { name }));
  const off = chargers[1].registry.find((one) => one.translation_key === "charge");
  off.disabled_by = "user";
  const names = chargers.map(({ deviceId }, index) => ({ id: deviceId, name: `Box ${index}` }));
  const commands = { "config/device_registry/list": () => names };
  const { main, press, field, saved } = await visit({ chargers, commands });
  await press("Car");
  expect(await field("Charger").inputValue()).toBe("none");
  await field("Charger").selectOption({ label: "Peblar" });
  await field("Which Peblar?").selectOption({ label: "Box 1" });
  await expectText(main, `Enable these entities in Home Assistant first: ${off.entity_id}`);
  await press("Save");
  await eventually(() =>
    expect(saved().cars[0].charger).toEqual({ preset: "peblar", device: "device_drive" }),
  );
});

test("a battery starts from the inverter found and the Energy settings, and is held by hand", async () => {
  const energy_sources = [
    { type: "grid", stat_rate: "sensor.grid" },
    { type: "battery", stat_rate: "sensor.flow", stat_soc: "sensor.level", capacity: 13.5 },
  ];
  const { main, press, field, saved, look, page } = await visit(
    {
      entities: {
        "sensor.grid": named("Grid", "300", "W"),
        "sensor.flow": named("Flow", "0", "W"),
        "sensor.level": named("Level", "60", "%"),
      },
      registry: [
        {
          entity_id: "select.modus",
          platform: "foxess_modbus",
          unique_id: "foxess_modbus_work_mode",
        },
      ],
      commands: { "energy/get_prefs": () => ({ energy_sources }) },
    },
    {},
    "battery",
  );
  await press("Set up");
  await expectText(main, "Found: Fox ESS");
  await press("Next");
  await expectText(main, "never been tried on a real Fox ESS");
  await look("control-inverter");
  await press("Next");
  await page.getByLabel("This home has solar panels").waitFor();
  await press("Next");
  await press("Save");
  await press("Charge, hold or export until…");
  expect(saved().battery).toMatchObject({
    capacity_kwh: 13.5,
    inverter: { preset: "fox" },
    sensors: {
      soc: "sensor.level",
      grid_power: "sensor.grid",
      battery_power: "sensor.flow",
      battery_positive: "discharging",
    },
  });
  await field("Battery mode").selectOption("hold");
  await field("Until").fill("2026-11-10T22:30");
  await press("Save");
  await expectText(main, /Set by hand: Hold until .*22:30/);
  await look("control-battery");
  await press("Follow the plan");
  await page.getByText("Set by hand:").waitFor({ state: "detached" });
});
