import { expect, test } from "vitest";
import { parse } from "yaml";
import { createWorld, eventually } from "../support/world.ts";

const PLANS = "/api/homes/home/plans";
const PREVIEW = "/api/homes/home/plan-preview";
const SETTINGS = `version: 1
homes:
  - name: Home
    zone: Europe/Berlin
    source: { type: demo }
    plans:
      # The one in the kitchen
      - name: Dishwasher
        duration: 1:30 # eco programme
        from: "20:00"
        to: "07:00" # before breakfast
        max_price: 0.57
`;

async function start(settings = SETTINGS) {
  const world = await createWorld("2026-11-10T15:00:00+01:00");
  await world.start(settings);
  return {
    world,
    send: (method, path, body, user) => world.request(path, { method, body, user }),
    list: async (user) => (await world.request(PLANS, { user })).body.plans,
    saved: () => parse(world.readSettings()).homes[0].plans,
  };
}

test("everybody sees the plans, and only an admin tries or changes one", async () => {
  const { send, list } = await start();
  const [plan] = await list("guest");
  expect(plan).toMatchObject({
    entityId: "binary_sensor.home_plan_dishwasher",
    draft: { duration: 90, from: "20:00", to: "07:00", max_price: 57 },
  });
  for (const [method, path] of [
    ["POST", PLANS],
    ["POST", PREVIEW],
    ["PUT", `${PLANS}/dishwasher`],
    ["DELETE", `${PLANS}/dishwasher`],
  ]) {
    expect((await send(method, path, plan.draft, "guest")).status).toBe(403);
  }
});

test("an edit keeps the comments, the id and the spelling of what did not change", async () => {
  const { world, send, list } = await start();
  const before = world.readSettings();
  const [{ draft }] = await list();
  const changes = { name: "Dishes", id: "other", to: "06:30", max_price: 28.7 };
  await send("PUT", `${PLANS}/dishwasher`, { ...draft, ...changes });
  expect(world.readSettings()).toBe(
    before.replace("Dishwasher", "Dishes").replace("07:00", "06:30").replace("0.57", "0.287"),
  );
});

test("a field that comes through a merge key can be cleared", async () => {
  const merged = `${SETTINGS.replace("- name: Dishwasher", "- &night\n        name: Dishwasher")}      - { <<: *night, name: Dryer, id: dryer }\n`;
  const { send, list } = await start(merged);
  const [, { draft }] = await list();
  await send("PUT", `${PLANS}/dryer`, { ...draft, max_price: undefined });
  expect((await list()).map((plan) => plan.draft.max_price)).toEqual([57, undefined]);
});

test("a new plan is written without its defaults, and runs as its preview said", async () => {
  const { send, list, saved } = await start();
  const draft = { name: "Car", duration: 240, mode: "split", seek: "cheapest", to: "07:00" };
  const { outlook } = (await send("POST", PREVIEW, draft)).body;
  expect(saved()).toHaveLength(1);
  await send("POST", PLANS, draft);
  expect(saved()[1]).toEqual({
    name: "Car",
    id: "car",
    duration: "4h",
    mode: "split",
    to: "07:00",
  });
  expect(outlook.booking.cost).toBeGreaterThan(0);
  expect((await list())[1].booking).toEqual(outlook.booking);
});

test("a fault is given with its field, and nothing is saved", async () => {
  const { world, send } = await start();
  const before = world.readSettings();
  for (const [fields, key, message] of [
    [{ from: "06:00", to: "07:00" }, "duration", "longer than the window"],
    [{ min_price: 20, max_price: 10 }, "min_price", "is above"],
    [{ max_price: "15" }, "max_price", "must be a price"],
    [{ name: "Dishwasher" }, "name", "clashes"],
    [{ colour: "red" }, "plan", "colour is not known"],
  ]) {
    const draft = { name: "Car", duration: 120, ...fields };
    expect((await send("POST", PREVIEW, draft)).body).toEqual({
      faults: { [key]: expect.stringContaining(message) },
    });
    expect((await send("POST", PLANS, draft)).body.message).toContain(message);
  }
  expect((await send("DELETE", `${PLANS}/car`)).status).toBe(404);
  expect(world.readSettings()).toBe(before);
});

test("a new plan does not take over the run of a removed one of the same name", async () => {
  const { world, send, list } = await start();
  const [{ draft, booking }] = await list();
  await world.skipTo(new Date(booking.runs[0].start).toISOString());
  expect((await list())[0].frozen).toBe(true);
  expect((await send("POST", `${PREVIEW}/dishwasher`, draft)).body.outlook.frozen).toBe(true);
  const discovered = () => JSON.stringify(world.mqtt.discovery());
  await eventually(() => expect(discovered()).toContain("home_plan_dishwasher"));
  await send("DELETE", `${PLANS}/dishwasher`);
  // Discovery messages are a few seconds apart.
  await world.advanceTo(new Date(world.clock.now() + 5000).toISOString());
  await eventually(() => expect(discovered()).not.toContain("home_plan_dishwasher"));
  expect(await list()).toEqual([]);
  await send("POST", PLANS, { ...draft, from: "12:00", to: "16:00" });
  expect((await list())[0].frozen).toBe(false);
  expect(world.readSettings()).toMatch(/^ +- name: Dishwasher$/m);
});

test("a plan that borrows from a removed one keeps what it borrowed", async () => {
  const { send, saved } = await start(`version: 1
homes:
  - name: Home
    source: { type: demo }
    plans:
      - { name: Washer, duration: &cycle 2h }
      - { name: Dryer, duration: *cycle }
`);
  expect((await send("DELETE", `${PLANS}/washer`)).status).toBe(200);
  expect(saved()).toEqual([{ id: "dryer", name: "Dryer", duration: "2h" }]);
});

const HEATING = `${SETTINGS}      - name: Heating
        kind: heating
        duration: 12h
        mode: split
        days: mon-sat
        longest_pause: 180min
        always_below: 0.05
        device: switch.heat_pump
        weather_entity: weather.home
        heating_curve: { -10: 16h, 15: 2h } # measured
`;

test("an edit leaves the curve and the device alone, and clears what was emptied", async () => {
  const { world, send, list } = await start(HEATING);
  const before = world.readSettings();
  const [, { draft }] = await list();
  expect(draft).toMatchObject({ longest_pause: 180, always_below: 5 });
  await send("PUT", `${PLANS}/heating`, { ...draft, days: undefined, always_below: 7 });
  expect(world.readSettings()).toBe(before.replace(/.*mon-sat\n/, "").replace("0.05", "0.07"));
});

test("a curve is saved from its points, and refused if one lacks its temperature", async () => {
  const { send, list } = await start(HEATING);
  const [, { draft }] = await list();
  const points = [
    { celsius: -7.5, minutes: 630 },
    { celsius: 16, minutes: 0 },
  ];
  await send("PUT", `${PLANS}/heating`, { ...draft, heating_curve: points.toReversed() });
  expect((await list())[1].draft.heating_curve).toEqual(points);
  const blank = { ...draft, heating_curve: [{ minutes: 900 }, ...points] };
  const { faults } = (await send("POST", `${PREVIEW}/heating`, blank)).body;
  expect(Object.keys(faults)).toEqual(["heating_curve"]);
});

test("a rolling plan can be given a deadline instead", async () => {
  const { send, list } = await start(
    `${SETTINGS}      - { name: Pump, duration: 1h, rolling_hours: 8 }\n`,
  );
  const [, { draft }] = await list();
  await send("PUT", `${PLANS}/pump`, { ...draft, rolling_hours: undefined, to: "07:00" });
  const [, changed] = await list();
  expect([changed.draft.to, changed.draft.rolling_hours]).toEqual(["07:00", undefined]);
});
