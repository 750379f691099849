import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { ACTIONS } from "../../src/actions/catalogue.ts";
import { HOUR } from "../../src/core/time/span.ts";
import { installActions } from "./support/actions.ts";
import { eventually } from "./support/client.ts";
import { mockHomes } from "./support/homes.ts";
import { startInstallation } from "./support/installation.ts";
import {
  batteryHome,
  DEAR_HOUR,
  DISCHARGING,
  FAILSAFE,
  pretendInverter,
  priceFile,
  SELF,
} from "./support/inverter.ts";

const BLUEPRINTS = readdirSync("blueprints").length;
const USED = "wattwhen/notify_tomorrow_prices.yaml";
const COST = "wattwhen:home_import_cost";
const sequence = [{ delay: 1 }];
const OWN_SCRIPTS = { mine: { sequence }, wattwhen_of_my_own: { sequence } };
const OWN_AUTOMATIONS = [{ id: "mine", alias: "Mine", triggers: [], actions: sequence }];

const discoveryOf = (id, name, unique_id) =>
  JSON.stringify({
    device: { identifiers: [id], name: id, manufacturer: name },
    origin: { name },
    components: { price: { platform: "sensor", unique_id, state_topic: `elsewhere/${id}` } },
  });
const FOREIGN_TOPICS = {
  "homeassistant/device/wattwhen_display/config": discoveryOf("display", "Other", "display"),
  "wattwhen/my-notes": "mine",
};
/** Of a home that an installation with another data folder left behind. */
const LEFTOVER_TOPICS = {
  "homeassistant/device/wattwhen_old/config": discoveryOf(
    "wattwhen_old",
    "Wattwhen",
    "wattwhen:old:price",
  ),
  "wattwhen/old/availability": "online",
  "wattwhen/old/price": "{}",
};

let installation;
let hass;
let homes;
let wattwhen;

async function removal(method, body) {
  const reply = await fetch(`${wattwhen.url}/api/removal`, { method, body: JSON.stringify(body) });
  return reply.json();
}

const fileOf = (name) => parse(readFileSync(join(hass.folder, name), "utf8"));
const blueprints = () => readdirSync(join(hass.folder, "blueprints/automation/wattwhen"));
const statistics = async () =>
  (await hass.send({ type: "recorder/get_statistics_metadata" })).map((one) => one.statistic_id);

async function retained() {
  const client = await installation.broker.connect();
  const found = {};
  client.on("message", (topic, payload, { retain }) => {
    if (retain) found[topic] = payload.toString();
  });
  await client.subscribeAsync("#");
  await sleep(1000);
  await client.endAsync();
  return found;
}

function importStatistic(statistic_id, source) {
  const metadata = { statistic_id, source, name: null, mean_type: 0, has_sum: true };
  return hass.send({
    type: "recorder/import_statistics",
    metadata: { ...metadata, unit_of_measurement: "kWh", unit_class: "energy" },
    stats: [9, 8, 7].map((hoursAgo, sum) => ({
      start: new Date(Date.parse(DEAR_HOUR) - hoursAgo * HOUR).toISOString(),
      sum,
    })),
  });
}

async function expectNothingOfOurs() {
  const registry = await hass.registry();
  const idsOf = (platform) =>
    registry.filter((entry) => entry.platform === platform).map(({ unique_id }) => unique_id);
  expect(idsOf("mqtt")).toEqual(["display"]);
  expect(idsOf("script").sort()).toEqual(Object.keys(OWN_SCRIPTS));
  expect(idsOf("automation")).toEqual(["mine"]);
  const devices = await hass.send({ type: "config/device_registry/list" });
  expect(devices.filter(({ manufacturer }) => manufacturer === "Wattwhen")).toEqual([]);
  const states = (await hass.states()).map(({ entity_id }) => entity_id);
  expect(states.filter((id) => /wattwhen|\.(home_(?!assistant)|berlin_|shed_)/.test(id))).toEqual([
    "script.wattwhen_of_my_own",
  ]);
  const { script } = await hass.send({ type: "get_services" });
  expect(Object.keys(script).filter((key) => key.startsWith("wattwhen"))).toEqual([
    "wattwhen_of_my_own",
  ]);
  expect(await retained()).toEqual(FOREIGN_TOPICS);
  expect(fileOf("scripts.yaml")).toEqual(OWN_SCRIPTS);
  expect(fileOf("automations.yaml")).toEqual(OWN_AUTOMATIONS);
  expect(blueprints()).toEqual([]);
  // Core has a sensor of its own, which gets statistics every five minutes.
  const kept = (await statistics()).filter((id) => !id.startsWith("sensor.backup_"));
  expect(kept).toEqual(["meter:grid"]);
  const notifications = await hass.notifications();
  expect(notifications.map(({ notification_id }) => notification_id)).toEqual(["wattwhen_mine"]);
}

beforeAll(async () => {
  homes = await mockHomes(DEAR_HOUR);
  installation = await startInstallation({
    configuration: pretendInverter(),
    files: {
      "prices.csv": priceFile(),
      "scripts.yaml": stringify(OWN_SCRIPTS),
      "automations.yaml": stringify(OWN_AUTOMATIONS),
    },
  });
  hass = installation.hass;
  const client = await installation.broker.connect();
  for (const [topic, payload] of Object.entries({ ...FOREIGN_TOPICS, ...LEFTOVER_TOPICS })) {
    await client.publishAsync(topic, payload, { retain: true, qos: 1 });
  }
  await client.endAsync();
  await importStatistic("meter:grid", "meter");
  await importStatistic("wattwhen:old_import_energy", "wattwhen");
  await hass.call("persistent_notification.create", {
    notification_id: "wattwhen_mine",
    message: "Hi",
  });

  const meters = { home_assistant: { import: "meter:grid" } };
  const home = { ...batteryHome(hass, { control: true }), meters };
  const refused = { ...homes.home("Berlin", { token: "mistyped-token-0123456789" }), name: "Shed" };
  const settings = { homes: [home, homes.home("Berlin"), refused] };
  wattwhen = await installation.startWattwhen({ settings, now: DEAR_HOUR });
  await installActions(hass);
  await hass.waitForState("input_select.mode", DISCHARGING);
  await importStatistic("sensor.berlin_price_today", "recorder");
  await eventually(async () => expect(await statistics()).toContain(COST), 120_000);
});
afterAll(() => Promise.all([installation?.stop(), homes?.close()]));

test("it says first what it will do, and changes nothing yet", async () => {
  const preview = await removal("GET");
  expect(preview).toMatchObject({
    batteries: ["Home"],
    automations: ["wattwhen_failsafe_home"],
    entities: expect.arrayContaining(["sensor.berlin_current_electricity_price"]),
    statistics: expect.arrayContaining([
      COST,
      "wattwhen:old_import_energy",
      "sensor.berlin_price_today",
    ]),
    edited: [],
    inUse: [],
  });
  expect(preview.scripts).toHaveLength(ACTIONS.length);
  expect(preview.blueprints).toHaveLength(BLUEPRINTS);
  expect(await hass.notifications()).toHaveLength(2);
  expect((await hass.state("input_select.mode")).state).toBe(DISCHARGING);
});

test("removing everything leaves nothing of ours, and the battery is safe before its failsafe goes", async () => {
  const changes = await hass.collectEvents("state_changed");
  await hass.waitForState("binary_sensor.berlin_peak_price_period", "on");
  expect(await removal("POST", { statistics: true })).toMatchObject({ batteries: ["Home"] });

  await expectNothingOfOurs();
  const history = changes.map(({ entity_id, new_state }) => `${entity_id} ${new_state?.state}`);
  const steps = [
    `input_select.mode ${SELF}`,
    `${FAILSAFE} undefined`,
    "binary_sensor.berlin_peak_price_period off",
    "binary_sensor.berlin_peak_price_period undefined",
  ];
  expect(history.filter((step) => steps.includes(step))).toEqual(steps);
  expect(hass.problems()).toEqual([]);
});

test("it stays removed after a stop, a crash and Home Assistant's birth message", async () => {
  for (const signal of ["SIGTERM", "SIGKILL"]) {
    await wattwhen.stop(signal);
    wattwhen = await installation.startWattwhen({ folder: wattwhen.folder, now: DEAR_HOUR });
    await eventually(() => expect(wattwhen.output()).toContain("Connected to Home Assistant"));
  }
  const client = await installation.broker.connect();
  await client.publishAsync("homeassistant/status", "online");
  await client.endAsync();
  const install = await fetch(`${wattwhen.url}/api/install`, { method: "POST" });
  expect((await install.json()).message).toContain("put it back");
  await sleep(5000);

  await expectNothingOfOurs();
  expect((await hass.state("input_select.mode")).state).toBe(SELF);
});

test("one press puts everything back", async () => {
  expect(await removal("DELETE")).toEqual({ success: true });

  await hass.waitForState("sensor.berlin_current_electricity_price", "45");
  await hass.waitForState("script.wattwhen_get_price", "off");
  expect(blueprints()).toHaveLength(BLUEPRINTS);
  await hass.waitForState("input_select.mode", DISCHARGING, 90_000);
  await hass.waitForState(FAILSAFE, "on");
  await eventually(async () => expect(await statistics()).toContain(COST), 90_000);
  expect(await hass.notifications()).toHaveLength(2);
});

test("a battery that cannot be made safe stops the removal, and keeps its failsafe", async () => {
  const entity_id = "input_select.mode";
  const { options } = (await hass.state(entity_id)).attributes;
  await hass.call("input_select.set_options", { entity_id, options: [DISCHARGING] });

  const { message } = await removal("POST", { statistics: true });
  expect(message).toContain("a device of Home did not return to its safe state");
  expect((await hass.state(FAILSAFE)).state).toBe("on");
  expect(blueprints()).toHaveLength(BLUEPRINTS);
  await hass.waitForState("sensor.berlin_current_electricity_price", "45");

  await wattwhen.stop("SIGKILL");
  await hass.waitForState("binary_sensor.wattwhen_online", "unavailable");
  await hass.call("automation.turn_off", { entity_id: FAILSAFE });
  await hass.call("automation.turn_on", { entity_id: FAILSAFE });
  await hass.call("input_select.set_options", { entity_id, options });
});

test("a deleted home's battery is made safe too, and what the user edited or uses stays", async () => {
  // The broker forgets the deleted homes' discovery messages, and Core keeps their entities.
  await hass.stop();
  await installation.broker.stop();
  await installation.broker.start();
  await hass.start();
  await hass.waitForState("input_select.mode", SELF);
  const script = "/api/config/script/config/wattwhen_get_price";
  await hass.rest("POST", script, { ...(await hass.rest("GET", script)), alias: "Edited" });
  await hass.rest("POST", "/api/config/automation/config/tell", {
    alias: "Tell",
    use_blueprint: { path: USED, input: { arrival_event: "event.any" } },
  });
  wattwhen = await installation.startWattwhen({ settings: { homes: [] }, now: DEAR_HOUR });
  await hass.waitForState("binary_sensor.wattwhen_online", "on");
  await hass.waitForState(FAILSAFE, { attributes: { current: 0 } });
  await hass.call("input_select.select_option", {
    entity_id: "input_select.mode",
    option: DISCHARGING,
  });

  expect(await removal("POST", { statistics: false })).toMatchObject({
    edited: ["wattwhen_get_price"],
    inUse: [{ path: USED, usedBy: ["automation.tell"] }],
    statistics: [],
  });
  expect((await hass.state("input_select.mode")).state).toBe(SELF);
  expect(Object.keys(fileOf("scripts.yaml"))).toEqual([
    ...Object.keys(OWN_SCRIPTS),
    "wattwhen_get_price",
  ]);
  expect(fileOf("automations.yaml").map(({ id }) => id)).toEqual(["mine", "tell"]);
  expect(blueprints()).toEqual(["notify_tomorrow_prices.yaml"]);
  expect((await hass.state("automation.tell")).state).toBe("on");
  expect(await statistics()).toContain(COST);
  const left = (await hass.registry()).filter(({ platform }) => platform === "mqtt");
  expect(left.map(({ unique_id }) => unique_id)).toEqual(["display"]);
});
