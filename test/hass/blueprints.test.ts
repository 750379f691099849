import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { fingerprintOf, installBlueprints } from "../../src/hass/blueprints.ts";
import { CoreLink } from "../../src/hass/core-link.ts";
import { silentLog } from "../../src/system/log.ts";
import { Problems } from "../../src/system/problems.ts";
import { Secrets } from "../../src/system/secrets.ts";
import { AUTOMATIONS, HELPERS, SENSORS } from "./support/blueprint-automations.ts";
import { inHours, loadAutomations, startBlueprintHome } from "./support/blueprint-home.ts";
import { eventually } from "./support/client.ts";

const SHIPPED = readdirSync("blueprints").map((file) => `wattwhen/${file}`);
const PATIENCE_MS = 20_000;

let home;
let hass;

const set = (entityId, state, attributes) =>
  hass.rest("POST", `/api/states/${entityId}`, { state: String(state), attributes });
async function show(states) {
  for (const [name, state] of Object.entries(states)) await set(SENSORS[name], state);
}
const turn = (name, state) =>
  hass.call(`input_boolean.turn_${state}`, { entity_id: `input_boolean.${name}` });
const setValue = (entity_id, value) =>
  hass.call(`${entity_id.split(".")[0]}.set_value`, { entity_id, value });
const becomes = (name, state) => hass.waitForState(`input_boolean.${name}`, state, PATIENCE_MS);
const heatsTo = (entityId, temperature) =>
  hass.waitForState(entityId, { attributes: { temperature } }, PATIENCE_MS);
const memoryOf = async (name) => (await hass.state(`input_text.${name}`)).state;

/** Runs an automation to its end, as its next check would. */
const check = (name) => hass.call("automation.trigger", { entity_id: `automation.${name}` });
async function staysAfterCheck(name, state) {
  await check(name);
  expect((await hass.state(`input_boolean.${name}`)).state, name).toBe(state);
}

beforeAll(async () => {
  home = await startBlueprintHome(HELPERS);
  hass = home.hass;
  await eventually(async () => {
    const listed = await hass.send({ type: "blueprint/list", domain: "automation" });
    expect(Object.keys(listed)).toEqual(expect.arrayContaining(SHIPPED));
  });
  await loadAutomations(hass, AUTOMATIONS);
});
afterAll(() => home?.stop());

test("every blueprint that the add-on installs is in use here", () => {
  const used = new Set(AUTOMATIONS.map(({ use_blueprint }) => use_blueprint.path));
  expect([...used].sort()).toEqual(SHIPPED);
});

describe("following sensors", () => {
  test("the cheap wave outlasts its period, but not a cheap level", async () => {
    await show({ level: "cheap", trend: "falling", period: "off" });
    await staysAfterCheck("wave", "off");
    await show({ period: "on" });
    await becomes("wave", "on");
    await show({ trend: "rising", period: "off" });
    await staysAfterCheck("wave", "on");
    await show({ level: "normal" });
    await becomes("wave", "off");
    await show({ period: "on" });
    await becomes("wave", "on");
    await show({ period: "unavailable" });
    await becomes("wave", "off");
  });

  test("devices follow a plan, and its actions run once whatever restarts", async () => {
    const steps = await hass.collectEvents("programme");
    await show({ plan: "off" });
    await becomes("boiler", "off");
    await show({ plan: "unavailable" });
    await becomes("boiler", "on");
    await staysAfterCheck("pool", "off");
    await show({ plan: "on" });
    await becomes("pool", "on");
    await eventually(() => expect(steps).toEqual([{ step: "start" }]));
    await show({ plan: "unavailable" });
    await staysAfterCheck("pool", "on");
    await show({ plan: "on" });
    await check("programme");
    await show({ plan: "off" });
    await becomes("pool", "off");
    await becomes("boiler", "off");
    await eventually(() => expect(steps).toEqual([{ step: "start" }, { step: "finish" }]));
  });

  test("water is pre-heated in the period only", async () => {
    for (const after of ["off", "unavailable"]) {
      await show({ period: "on" });
      await heatsTo("water_heater.tank", 65);
      await heatsTo("climate.cylinder", 65);
      await becomes("cylinder", "on");
      await show({ period: after });
      await heatsTo("water_heater.tank", 55);
      await becomes("cylinder", "off");
    }
  });

  test("a device pauses only while prices are high and rising", async () => {
    for (const change of [{ trend: "stable" }, { level: "cheap" }, { trend: "unavailable" }]) {
      await show({ trend: "rising", level: "expensive" });
      await becomes("pump", "off");
      await show(change);
      await becomes("pump", "on");
    }
  });

  test("a pause waits for the shortest run, and ends at the longest", async () => {
    await show({ trend: "rising", level: "expensive" });
    await staysAfterCheck("freezer", "on");
    await turn("freezer", "off");
    await staysAfterCheck("freezer", "on");
  });

  test("the heat pump moves only when both trends agree", async () => {
    await show({ trend: "rising", longTrend: "strongly_rising" });
    await heatsTo("climate.house", 21.5);
    await becomes("house", "on");
    await show({ trend: "falling" });
    await heatsTo("climate.house", 20.5);
    await show({ longTrend: "falling" });
    await heatsTo("climate.house", 19.5);
    await becomes("house", "off");
    await show({ longTrend: "unavailable" });
    await heatsTo("climate.house", 20.5);
  });

  test("a battery charges in the period of a volatile day, or under the limit", async () => {
    await show({ price: 20, volatility: "low", period: "on" });
    await staysAfterCheck("battery", "off");
    await show({ volatility: "high" });
    await becomes("battery", "on");
    await show({ period: "off" });
    await becomes("battery", "off");
    await show({ price: 4.9 });
    await becomes("battery", "on");
    await show({ price: 5 });
    await becomes("battery", "off");
    await becomes("scooter", "off");
    await show({ price: "unavailable" });
    await becomes("scooter", "on");
    await staysAfterCheck("battery", "off");
  });

  test("a short absence of Wattwhen switches nothing", async () => {
    await show({ level: "normal", period: "on" });
    await becomes("patient_wave", "on");
    await show({ period: "unavailable" });
    await becomes("wave", "off");
    await hass.waitForState("automation.patient_wave", { attributes: { current: 1 } });
    await becomes("patient_wave", "on");
    await show({ period: "off" });
    await becomes("patient_wave", "off");
  });
});

describe("notifying", () => {
  const told = (events, messages) =>
    eventually(() => expect(events.map(({ message }) => message)).toEqual(messages), PATIENCE_MS);

  test("a cheap window is told once, with its end", async () => {
    const events = await hass.collectEvents("told_window");
    await show({ period: "off" });
    await set(SENSORS.period, "on", { end: "2026-01-14T05:00:00+01:00" });
    for (const period of ["unavailable", "on", "off", "on"]) await show({ period });
    await told(events, [
      "A cheap period has begun. It lasts until 05:00.",
      "A cheap period has begun.",
    ]);
  });

  test("each drop below zero is told once", async () => {
    const events = await hass.collectEvents("told_negative");
    for (const price of [3, 0, -1.5, -2, "unavailable", -2, 1, -4]) {
      await set(SENSORS.price, price, { unit_of_measurement: "ct/kWh" });
    }
    await told(events, ["The price is now -1.5 ct/kWh.", "The price is now -4 ct/kWh."]);
  });

  test("tomorrow's prices are told once, by default in Home Assistant itself", async () => {
    const day = { price_min: 8, price_max: 31.5, price_mean: 20, unit: "ct/kWh" };
    const arrival = new Date(Date.now() - 1000).toISOString();
    await set(SENSORS.arrival, inHours(-20).toISO(), { ...day, price_min: 1 });
    await set(SENSORS.arrival, arrival, day);
    await show({ arrival: "unavailable" });
    await set(SENSORS.arrival, arrival, day);
    await hass.waitForState("automation.tomorrow", { attributes: { current: 0 } });
    const messages = async () =>
      (await hass.notifications())
        .filter(({ title }) => title === "Tomorrow's electricity prices")
        .map(({ message }) => message);
    await expect.poll(messages).toEqual(["From 8 to 31.5 ct/kWh, with a mean of 20."]);
  });
});

describe("asking the add-on", () => {
  test("an appliance starts when now is cheapest, and waits when it is not", async () => {
    await staysAfterCheck("dishwasher", "off");
    await turn("loaded", "on");
    await becomes("dishwasher", "on");
    await staysAfterCheck("dryer", "off");
  });

  test("a car charges up to its target when now is cheapest, and waits when it is not", async () => {
    await setValue("input_number.charge", 70);
    await becomes("car", "on");
    await staysAfterCheck("van", "off");
    await setValue("input_number.charge", 80);
    await becomes("car", "off");
  });

  test("a car that cannot be full in time charges at once, while it is plugged in", async () => {
    await setValue("input_number.charge", 1);
    await becomes("van", "on");
    await turn("plugged_in", "off");
    await becomes("van", "off");
    await setValue("input_number.charge", 70);
    await turn("plugged_in", "on");
    await staysAfterCheck("van", "off");
  });

  test("without the add-on, the car charges and an appliance takes its last chance", async () => {
    await home.wattwhen.stop();
    await hass.waitForState("binary_sensor.wattwhen_online", "unavailable");
    // Readings that come faster than the wait for Wattwhen must not put off charging.
    let readings = 0;
    await eventually(async () => {
      await setValue("input_number.charge", 70 + (readings++ % 2));
      expect(await hass.state("input_boolean.van")).toMatchObject({ state: "on" });
    }, PATIENCE_MS);
    await staysAfterCheck("dryer", "off");
    await turn("late", "on");
    await becomes("washer", "on");
    await setValue("input_number.charge", 80);
    await becomes("van", "off");
  });
});

describe("after Home Assistant restarts", () => {
  let begun;

  beforeAll(async () => {
    await show({ period: "on", trend: "rising", level: "expensive" });
    await becomes("wave", "on");
    await becomes("pump", "off");
    await becomes("cylinder", "on");
    begun = await memoryOf("dishwasher");
    await turn("dishwasher", "off");
    await turn("late", "off");
    // The washer's run ends while its automation is off, which it is until the restart.
    await hass.call("automation.turn_off", { entity_id: "automation.washer" });
    await setValue("input_text.washer", `running, began ${inHours(-4).toISO()}`);
    await becomes("washer", "on");
    await hass.restart();
  });

  test("devices whose sensors are gone return to their safe state", async () => {
    await becomes("wave", "off");
    await becomes("pump", "on");
    await heatsTo("climate.cylinder", 55);
  });

  test("a begun run goes on unmoved, ends on time and is not repeated", async () => {
    await becomes("dishwasher", "on");
    expect(begun).toMatch(/^running, began /);
    expect(await memoryOf("dishwasher")).toBe(begun);

    await home.installation.startWattwhen({ folder: home.wattwhen.folder });
    await hass.waitForState("binary_sensor.wattwhen_online", "on");
    await setValue("input_text.dishwasher", `running, began ${inHours(-1).toISO()}`);
    await becomes("dishwasher", "off");
    await staysAfterCheck("dishwasher", "off");

    await setValue("input_text.dishwasher", `done, began ${inHours(-24).toISO()}`);
    await staysAfterCheck("dishwasher", "on");
  });

  test("a run whose end was missed is switched off", async () => {
    await becomes("washer", "off");
    await expect.poll(() => memoryOf("washer")).toMatch(/^done, began /);
  });

  test("no blueprint has made Core complain", () => {
    expect(hass.problems().filter((entry) => /automation|template/i.test(entry))).toEqual([]);
  });
});

describe("installing again", () => {
  const path = "wattwhen/cheap_wave.yaml";
  const shipped = readFileSync("blueprints/cheap_wave.yaml", "utf8");
  const older = shipped.replace("mode: restart", "mode: queued");
  const file = () => join(hass.folder, "blueprints/automation", path);
  let core;
  let saved;

  const note = { read: () => saved, write: (value) => (saved = value) };
  const install = (restoreDeleted = false) => installBlueprints(core, note, { restoreDeleted });
  const save = (yaml) =>
    hass.send({ type: "blueprint/save", domain: "automation", path, yaml, allow_override: true });

  beforeAll(async () => {
    await loadAutomations(hass, []);
    const problems = new Problems(silentLog, new Secrets());
    core = new CoreLink({ url: hass.url, token: hass.token, log: silentLog, problems });
    core.start();
    await eventually(() => expect(core.connected).toBe(true));
  });
  afterAll(() => core?.stop());

  test("recognises its own, even with no record of them, and writes nothing", async () => {
    expect(await install()).toEqual({ written: [], leftAlone: [] });
    expect(Object.keys(saved)).toEqual(SHIPPED);
  });

  test("replaces its own older version", async () => {
    await save(older);
    saved[path] = fingerprintOf(older);
    expect(await install()).toEqual({ written: [path], leftAlone: [] });
    expect(readFileSync(file(), "utf8")).toContain("mode: restart");
  });

  test.each([
    ["logic", "mode: queued", "mode: single"],
    ["default", "default: 120", "default: 60"],
    ["selector", "max: 240", "max: 900"],
    ["syntax", "blueprint:", "blueprint: ["],
  ])("keeps an edit to the %s, even one that Core has not loaded", async (_, before, after) => {
    await save(older);
    saved[path] = fingerprintOf(older);
    const edited = older.replace(before, after);
    writeFileSync(file(), edited);
    expect(await install(true)).toEqual({ written: [], leftAlone: [path] });
    expect(readFileSync(file(), "utf8")).toBe(edited);
  });

  test("brings back a deleted one only when asked", async () => {
    rmSync(file());
    expect(await install()).toEqual({ written: [], leftAlone: [] });
    expect(await install(true)).toEqual({ written: [path], leftAlone: [] });
  });
});
