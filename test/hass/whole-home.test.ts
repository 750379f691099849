import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { eventually } from "./support/client.ts";
import { startInstallation } from "./support/installation.ts";
import { CHARGING, DISCHARGING, FAILSAFE, NUMBERS, SELF } from "./support/inverter.ts";
import {
  BATTERY_KW,
  NORMAL_DEGREES,
  pretendHome,
  priceFile,
  wholeHome,
} from "./support/whole-home.ts";

const WAIT = 45_000;
const LIMIT_W = 13_000;
const SAFE_A = 6;
const BATTERY_POWER = "sensor.plant_battery_power";

let installation;
let hass;
let resident;
let wattwhen;
let noise;

const numberOf = async (entityId) => Number((await hass.state(entityId)).state);
const expectState = (entityId, state) => hass.waitForState(entityId, state, WAIT);
const expectDegrees = (temperature) =>
  expectState("climate.living_room", { attributes: { temperature } });
const turn = (state, name) =>
  resident.call(`input_boolean.turn_${state}`, { entity_id: `input_boolean.${name}` });

async function startAt(clock, folder) {
  const settings = { version: 1, homes: [wholeHome(hass)] };
  wattwhen = await installation.startWattwhen({ settings, now: `2026-01-14T${clock}Z`, folder });
}

async function expectSafeStates() {
  await expectDegrees(NORMAL_DEGREES);
  await expectState("input_number.current", SAFE_A.toFixed(1));
  await expectState("switch.charger", "on");
  await expectState("input_select.mode", SELF);
  const limits = { ess_max_charging_limit: BATTERY_KW, ess_max_discharging_limit: BATTERY_KW };
  for (const [key, value] of Object.entries({ ...NUMBERS, ...limits })) {
    await expectState(`input_number.${key}`, value.toFixed(1));
  }
  // A programme is left to finish.
  expect(await hass.state("switch.dishwasher")).toMatchObject({ state: "on" });
}

beforeAll(async () => {
  installation = await startInstallation({ configuration: pretendHome() });
  hass = installation.hass;
  resident = await hass.addUser("resident");
  writeFileSync(join(hass.folder, "prices.csv"), priceFile());
  let beats = 0;
  const beat = () =>
    hass.call("input_number.set_value", { entity_id: "input_number.noise", value: beats++ % 10 });
  noise = setInterval(() => beat().catch(() => {}), 2000);
});
beforeEach(({ onTestFailed }) => onTestFailed(() => console.error(wattwhen?.output())));
afterAll(async () => {
  clearInterval(noise);
  resident?.close();
  await installation.stop();
});

test("before the cheap hour the thermostat is lowered, and the car and the dishwasher wait", async () => {
  await turn("on", "charger");
  await turn("on", "plugged_in");
  await startAt("01:59:35");
  await expectDegrees(NORMAL_DEGREES - 1);
  await expectState("switch.charger", "off");
  expect(await hass.state("switch.dishwasher")).toMatchObject({ state: "off" });
});

test("in the cheap hour all four follow the plan, within the connection's limit", async () => {
  await expectState("switch.dishwasher", "on");
  await expectDegrees(NORMAL_DEGREES + 1);
  await expectState("input_select.mode", CHARGING);
  await eventually(async () => {
    expect(await numberOf("sensor.charger_power")).toBeGreaterThan(3000);
    expect(await numberOf(BATTERY_POWER)).toBeGreaterThan(0);
    expect(await numberOf("sensor.grid_power")).toBeLessThanOrEqual(LIMIT_W);
  }, WAIT);
});

test("when the oven is switched on, the battery and then the car give way", async () => {
  const before = await numberOf("sensor.charger_power");
  await turn("on", "oven");
  // A charger that was just given a current takes no other for a minute.
  await eventually(async () => {
    expect(await numberOf("sensor.charger_power")).toBeLessThan(before);
    expect(await numberOf(BATTERY_POWER)).toBeLessThan(0);
    expect(await numberOf("sensor.grid_power")).toBeLessThanOrEqual(LIMIT_W);
  }, 2 * WAIT);
  expect(await hass.state("switch.dishwasher")).toMatchObject({ state: "on" });
  await expectDegrees(NORMAL_DEGREES + 1);
});

test("after kill -9, the failsafe puts each device in its safe state", async () => {
  await expectState("input_select.mode", DISCHARGING);
  await wattwhen.stop("SIGKILL");
  await expectSafeStates();
});

test("in the dear hours the car is stopped, and the battery supplies the home", async () => {
  await turn("off", "oven");
  await turn("off", "plugged_in");
  await startAt("17:00:10", wattwhen.folder);
  await expectState("switch.charger", "off");
  await expectDegrees(NORMAL_DEGREES - 1);
  await turn("on", "plugged_in");
  expect(await numberOf(BATTERY_POWER)).toBeLessThan(0);
});

test("a car that is started by hand goes on, and the battery does not drain into it", async () => {
  const calls = await hass.collectEvents("call_service");
  await resident.call("input_number.set_value", { entity_id: "input_number.current", value: 16 });
  await resident.call("switch.turn_on", { entity_id: "switch.charger" });
  await eventually(() => expect(wattwhen.output()).toMatch(/Car.* by hand/), WAIT);
  await eventually(async () => expect(await numberOf(BATTERY_POWER)).toBe(0), WAIT);
  expect(await numberOf("sensor.charger_power")).toBe(16 * 230);
  expect(calls.filter(({ service }) => service === "turn_off")).toEqual([]);
});

test("SIGTERM leaves each device in its safe state, without the failsafe", async () => {
  const runs = await hass.collectEvents("automation_triggered");
  await wattwhen.stop("SIGTERM");
  await expectSafeStates();
  await expectState(FAILSAFE, "off");
  expect(runs).toEqual([]);
  expect(hass.problems().filter((entry) => /failsafe/i.test(entry))).toEqual([]);
});
