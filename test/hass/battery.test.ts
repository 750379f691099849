import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { Connection } from "../../src/store/connection.ts";
import { startInstallation } from "./support/installation.ts";
import {
  batteryHome,
  CHARGING,
  CHEAP_HOUR,
  DEAR_HOUR,
  DISCHARGING,
  FAILSAFE,
  NUMBERS,
  pretendInverter,
  priceFile,
  SELF,
} from "./support/inverter.ts";

const ONLINE = "binary_sensor.renamed_by_the_user";
const OLD_FAILSAFE = "automation.wattwhen_battery_failsafe_home";
const FAILSAFE_CONFIG = "/api/config/automation/config/wattwhen_failsafe_home";
const WAIT = 20_000;

let installation;
let hass;
let wattwhen;
let calls;

const settingsWith = (battery) => ({ version: 1, homes: [batteryHome(hass, battery)] });

const expectMode = (option) => hass.waitForState("input_select.mode", option, WAIT);
const writes = () => calls.filter(({ domain }) => ["switch", "select", "number"].includes(domain));

async function expectSelfConsumption() {
  await expectMode(SELF);
  for (const [key, value] of Object.entries(NUMBERS)) {
    await hass.waitForState(`input_number.${key}`, value.toFixed(1), WAIT);
  }
}

beforeAll(async () => {
  installation = await startInstallation({ configuration: pretendInverter() });
  hass = installation.hass;
  writeFileSync(join(hass.folder, "prices.csv"), priceFile());
  calls = await hass.collectEvents("call_service");
});
afterAll(() => installation.stop());

test("simulation decides to export, and writes nothing", async () => {
  wattwhen = await installation.startWattwhen({ settings: settingsWith({}), now: DEAR_HOUR });
  await vi.waitFor(() => expect(wattwhen.output()).toContain("would be set to export"), WAIT);
  await hass.waitForState("binary_sensor.wattwhen_online", "on", WAIT);
  expect(writes()).toEqual([]);
  expect((await hass.states()).map(({ entity_id }) => entity_id)).not.toContain(FAILSAFE);
});

test("control switches the failsafe on before its first write, and exports", async () => {
  await hass.send({
    type: "config/entity_registry/update",
    entity_id: "binary_sensor.wattwhen_online",
    new_entity_id: ONLINE,
  });
  wattwhen.writeSettings(settingsWith({ control: true }));
  await expectMode(DISCHARGING);
  const armedAt = calls.findIndex(
    (one) => one.domain === "automation" && one.service === "turn_on",
  );
  expect(armedAt).toBeGreaterThanOrEqual(0);
  expect(armedAt).toBeLessThan(calls.indexOf(writes()[0]));
  await hass.waitForState(FAILSAFE, "on");
});

test("a pause hands the inverter back, and the failsafe leaves it alone", async () => {
  wattwhen.writeSettings(settingsWith({ control: true, paused: true }));
  await expectSelfConsumption();
  await hass.waitForState(FAILSAFE, "off", WAIT);
  wattwhen.writeSettings(settingsWith({ control: true }));
  await expectMode(DISCHARGING);
});

test("SIGTERM leaves self-consumption", async () => {
  await wattwhen.stop("SIGTERM");
  expect(await hass.state("input_select.mode")).toMatchObject({ state: SELF });
  await expectSelfConsumption();
  await hass.waitForState(FAILSAFE, "off");
});

test("after kill -9 in the middle of charging, the failsafe restores self-consumption", async () => {
  const settings = settingsWith({ control: true });
  wattwhen = await installation.startWattwhen({ settings, now: CHEAP_HOUR });
  await expectMode(CHARGING);
  await wattwhen.stop("SIGKILL");
  await expectSelfConsumption();
});

test("the failsafe also acts when Home Assistant starts without Wattwhen", async () => {
  await hass.call("input_select.select_option", {
    entity_id: "input_select.mode",
    option: DISCHARGING,
  });
  await hass.call("input_boolean.turn_off", { entity_id: "input_boolean.remote" });
  await hass.restart();
  await expectSelfConsumption();
  expect(hass.problems().filter((entry) => /failsafe/i.test(entry))).toEqual([]);
});

/** The data folder and the failsafe as the first release left them, in the middle of charging. */
async function leaveAsFirstRelease(folder) {
  const { notes, automation } = JSON.parse(
    readFileSync("test/hass/support/first-release-battery.json", "utf8"),
  );
  mkdirSync(folder);
  const connection = new Connection();
  connection.exec(readFileSync("test/compatibility/fixtures/store-1.sql", "utf8"));
  for (const [key, value] of Object.entries(notes)) {
    connection.run("INSERT INTO notes VALUES (?, ?)", [key, JSON.stringify(value)]);
  }
  connection.run("VACUUM INTO ?", [join(folder, "wattwhen.db")]);
  connection.close();
  await hass.rest("POST", FAILSAFE_CONFIG, automation);
  await hass.waitForState(FAILSAFE, { attributes: { friendly_name: automation.alias } }, WAIT);
  await hass.send({
    type: "config/entity_registry/update",
    entity_id: FAILSAFE,
    new_entity_id: OLD_FAILSAFE,
  });
  await hass.waitForState(OLD_FAILSAFE, { state: "on", attributes: { current: 0 } }, WAIT);
  await hass.call("input_select.select_option", {
    entity_id: "input_select.mode",
    option: CHARGING,
  });
}

test("a battery set up under the first release stays under control after the update", async () => {
  const folder = join(hass.folder, "first-release");
  await leaveAsFirstRelease(folder);
  const changes = await hass.collectEvents("state_changed");
  const settings = settingsWith({ control: true });
  wattwhen = await installation.startWattwhen({ folder, settings, now: DEAR_HOUR });
  await expectMode(DISCHARGING);
  // The forced mode that was left behind ends first, by us or by the old failsafe as we come online.
  const modes = () =>
    changes
      .filter(({ entity_id }) => entity_id === "input_select.mode")
      .map(({ new_state }) => new_state.state);
  await vi.waitFor(() => expect(modes().slice(-2)).toEqual([SELF, DISCHARGING]), WAIT);
  expect(await hass.rest("GET", FAILSAFE_CONFIG)).toMatchObject({
    alias: "Wattwhen: failsafe (Home)",
  });
  const failsafes = (await hass.states()).filter(({ entity_id }) => /failsafe/.test(entity_id));
  expect(failsafes).toMatchObject([{ entity_id: OLD_FAILSAFE, state: "on" }]);
  await wattwhen.stop("SIGKILL");
  await expectSelfConsumption();
});
