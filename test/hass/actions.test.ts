import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { stringify } from "yaml";
import { ACTIONS } from "../../src/actions/catalogue.ts";
import { installActions, pressInstall } from "./support/actions.ts";
import { eventually } from "./support/client.ts";
import { mockHomes, NIGHT } from "./support/homes.ts";
import { startInstallation } from "./support/installation.ts";

const BLOCK = "script.wattwhen_find_cheapest_block";
const BLOCK_CONFIG = "/api/config/script/config/wattwhen_find_cheapest_block";
const BERLIN = { entry_id: "Berlin" };
const RANGE = { start_time: "2026-01-14 02:00", end_time: "2026-01-14 04:00" };

const asking = (action, data, tag) => [
  { action, data, response_variable: "answer" },
  { event: "answered", event_data: { tag, answer: "{{ answer }}" } },
];
const on = (event_type, actions) => ({
  id: event_type,
  triggers: [{ trigger: "event", event_type }],
  actions,
});
const CROWD = Array.from({ length: 30 }, (_, index) => 15 * (index + 1));
const AUTOMATIONS = [
  ...ACTIONS.map(({ name, example }) => {
    const data = { ...example, ...BERLIN, ...(name === "get_price" && RANGE) };
    return on(`ask_${name}`, asking(`script.wattwhen_${name}`, data, name));
  }),
  // One run, so that all thirty calls share a context.
  on("ask_at_once", [
    {
      parallel: CROWD.map((duration) => ({
        sequence: asking(BLOCK, { ...BERLIN, duration }, duration),
      })),
    },
  ]),
];

let homes;
let installation;
let wattwhen;
let hass;
let answers;

beforeAll(async () => {
  homes = await mockHomes();
  installation = await startInstallation({
    recorder: { exclude: { event_types: ["answered"] } },
    configuration:
      "input_number:\n  hours: { min: 0, max: 30, initial: 2, unit_of_measurement: h }\n",
    files: { "automations.yaml": stringify(AUTOMATIONS, { version: "1.1" }) },
  });
  hass = installation.hass;
  const settings = homes.settingsFor("Berlin", "London");
  settings.homes[0].plans = [{ name: "Dishwasher", duration: "2h", once: true }];
  settings.homes[0].cars = [{ name: "Car", max_kw: 7.4 }];
  settings.homes[0].battery = {};
  wattwhen = await installation.startWattwhen({ settings, now: NIGHT });
  answers = await hass.collectEvents("answered");
  await installActions(hass);
});

afterAll(() => Promise.all([installation?.stop(), homes?.close()]));

const fire = (event_type) => hass.send({ type: "fire_event", event_type });
const answerTo = (tag) => eventually(() => answers.find((event) => event.tag === tag).answer);
const scriptsFile = () => readFileSync(join(hass.folder, "scripts.yaml"), "utf8");

test("each action has named, typed fields in the editor", async () => {
  const { script } = await hass.send({ type: "get_services" });
  for (const { name, fields } of ACTIONS) {
    const offered = script[`wattwhen_${name}`].fields;
    expect(Object.keys(offered).sort()).toEqual([...Object.keys(fields), "entry_id"].sort());
    for (const field of Object.values(offered)) expect(Object.keys(field.selector)).toHaveLength(1);
  }
  expect(script.wattwhen_find_cheapest_block.fields.duration).toMatchObject({
    name: "Duration",
    required: true,
    selector: { duration: {} },
  });
});

test.each(ACTIONS)("an automation gets the response of $name", async ({ name, bare }) => {
  await fire(`ask_${name}`);
  const answer = await answerTo(name);
  expect(answer).toMatchObject(
    bare ? { type: expect.stringMatching(/^custom:/) } : { success: true },
  );
});

test("a user who is no administrator can call an action", async () => {
  const guest = await hass.addUser("guest");
  const { window } = await guest.ask(BLOCK, { ...BERLIN, duration: { hours: 2 } });
  guest.close();
  expect(window).toMatchObject({ start: "2026-01-14T03:00:00+01:00", price_mean: 15 });
});

test("thirty calls at once each get their own reply", async () => {
  await fire("ask_at_once");
  for (const duration of CROWD) {
    expect((await answerTo(duration)).duration_minutes_requested).toBe(duration);
  }
});

test("a field can name an entity", async () => {
  const answer = await hass.ask(BLOCK, { ...BERLIN, duration: "input_number.hours" });
  expect(answer).toMatchObject({
    duration_minutes: 120,
    _resolved: { duration: { raw_value: "2.0" } },
  });
  const missing = await hass.ask(BLOCK, { ...BERLIN, duration: "input_number.none" });
  expect(missing).toMatchObject({ success: false, error: "entity_not_found" });
});

test.each([
  [BERLIN, "missing_field", "duration"],
  [{ ...BERLIN, duration: "soon" }, "invalid_field", "duration"],
  [{ duration: 60 }, "multiple_entries_no_entry_id", "entry_id"],
  [{ duration: 60, entry_id: "Paris" }, "invalid_entry_id", "entry_id"],
  [
    { ...BERLIN, duration: 60, search_start: "2026-01-15 10:00", search_end: "2026-01-14 10:00" },
    "end_before_start",
    "search_",
  ],
])("bad input %j is answered with %s", async (data, error, field) => {
  expect(await hass.ask(BLOCK, data)).toEqual({
    success: false,
    error,
    message: expect.stringContaining(field),
  });
});

test("a large reply arrives whole, and one that no template could hold is refused", async () => {
  const fortnight = { ...BERLIN, start_time: "2025-12-31 00:00", end_time: "2026-01-14 00:00" };
  expect((await hass.ask("script.wattwhen_get_price", fortnight)).price_info).toHaveLength(14 * 96);
  const columns = { start_time_field: "a", array_fields: "{a}".repeat(100) };
  const wordy = { ...BERLIN, output_format: "array_of_arrays", ...columns };
  expect(await hass.ask("script.wattwhen_get_chartdata", wordy)).toMatchObject({
    error: "response_too_large",
  });
});

test("Core has nothing to complain about", () => {
  expect(hass.problems()).toEqual([]);
});

test("installing again leaves an edited script alone, and brings back a deleted one", async () => {
  await hass.rest("POST", BLOCK_CONFIG, {
    ...(await hass.rest("GET", BLOCK_CONFIG)),
    alias: "Mine",
  });
  await hass.rest("DELETE", "/api/config/script/config/wattwhen_get_price");
  await pressInstall(hass);
  await eventually(() =>
    expect(wattwhen.output()).toContain("edited: wattwhen_find_cheapest_block."),
  );
  expect(scriptsFile()).toContain("alias: Mine");
  expect(scriptsFile()).toContain("wattwhen_get_price:");
});

test("a stopped add-on is reported without a wait, also after its entity was renamed", async () => {
  const entity_id = "binary_sensor.wattwhen_online";
  await hass.send({
    type: "config/entity_registry/update",
    entity_id,
    new_entity_id: "binary_sensor.up",
  });
  await hass.waitForState("binary_sensor.up", "on");
  expect(await hass.ask(BLOCK, { ...BERLIN, duration: 60 })).toMatchObject({ success: true });

  await wattwhen.stop("SIGKILL");
  await hass.waitForState("binary_sensor.up", "unavailable");
  const requests = await hass.collectEvents("wattwhen_request");
  expect(await hass.ask(BLOCK, { ...BERLIN, duration: 60 })).toMatchObject({
    success: false,
    error: "unavailable",
  });
  expect(requests).toEqual([]);
  await hass.send({
    type: "config/entity_registry/update",
    entity_id: "binary_sensor.up",
    new_entity_id: entity_id,
  });
});

test("a start sweeps old replies, leaves scripts.yaml alone, and names a missing include", async () => {
  const line = "script: !include scripts.yaml";
  const configuration = join(hass.folder, "configuration.yaml");
  writeFileSync(configuration, readFileSync(configuration, "utf8").replace(line, ""));
  await hass.call("script.reload");
  const commented = `# Mine\n${scriptsFile()}`;
  writeFileSync(join(hass.folder, "scripts.yaml"), commented);
  const replies = new Map();
  const client = await installation.broker.connect();
  client.on("message", (topic, payload) => replies.set(topic, payload.length));
  await client.subscribeAsync("wattwhen/_reply/+");
  await eventually(() => expect(replies.size).toBeGreaterThan(0));

  await installation.startWattwhen({ folder: wattwhen.folder, now: NIGHT });
  await eventually(async () =>
    expect(await hass.notifications()).toContainEqual(
      expect.objectContaining({
        message: expect.stringContaining("script wattwhen: !include scripts.yaml"),
      }),
    ),
  );
  expect(Math.max(...replies.values())).toBe(0);
  expect(scriptsFile()).toBe(commented);
  await client.endAsync();
});
