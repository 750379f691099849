import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stateTopic } from "../../src/hass/topics.ts";
import { wattwhen } from "../support/command.ts";
import { mockTibber } from "../support/tibber.ts";
import { createWorld, eventually } from "../support/world.ts";

const DISHWASHER = { name: "Dishwasher", duration: "2h", from: "20:00", to: "07:00", power_kw: 2 };
const night = (clock) => `2026-11-11T${clock}:00+01:00`;
const priceAt = (start) => ([1, 2].includes(new Date(start).getUTCHours()) ? 0.1 : 0.3);

async function homeWith(plan, now = "2026-11-10T21:00:00+01:00") {
  const world = await createWorld(now);
  const supplier = await world.supplier(mockTibber, { priceAt });
  const homes = (changes) => [
    { name: "Home", source: supplier.settings, plans: [{ ...plan, ...changes }] },
  ];
  await world.start(homes());
  const expectState = (key, state) =>
    eventually(() => expect(world.mqtt.state(`plan_dishwasher${key}`)).toBe(state));
  return { world, mqtt: world.mqtt, homes, expectState };
}

test("a plan starts on the dot, and neither a restart nor an edit moves it", async () => {
  const { world, mqtt, homes, expectState } = await homeWith(DISHWASHER, night("01:58"));
  await expectState("_next_start", night("02:00"));
  await expectState("_cost", 0.4);
  await expectState("", "off");
  await world.advanceTo(night("02:00"));
  await expectState("", "on");

  await world.skipTo(night("03:10"));
  await world.restart(homes({ duration: "30min", seek: "dearest", use_forecast: false }));
  await expectState("_duration", 30);
  expect(mqtt.entity("plan_dishwasher")).toMatchObject({
    state: "on",
    attributes: { frozen: true, target_times: [{ start: night("02:00"), end: night("04:00") }] },
  });
  await world.skipTo(night("04:00"));
  await expectState("", "off");
  await expectState("_next_start", "2026-11-12T06:30:00+01:00");
});

test("a plan that is removed in mid-run turns off before it goes", async () => {
  const { world, mqtt, homes, expectState } = await homeWith(DISHWASHER, night("01:58"));
  await world.skipTo(night("02:00"));
  await expectState("", "on");
  await world.restart([{ ...homes()[0], plans: [] }]);
  await world.skipTo(night("02:01"));
  await eventually(() => {
    const [last, cleared] = mqtt.on(stateTopic("home", "plan_dishwasher")).slice(-2);
    expect([JSON.parse(last).state, cleared]).toEqual(["off", ""]);
  });
});

test("duration and deadline are entities that write the settings", async () => {
  const { world, mqtt, expectState } = await homeWith(DISHWASHER);
  await expectState("_deadline", "07:00");
  await eventually(() => expect(mqtt.discovery()).toBeDefined());
  expect(mqtt.discovery().components.plan_dishwasher_deadline).toMatchObject({
    platform: "text",
    default_entity_id: "text.home_plan_dishwasher_deadline",
  });
  await mqtt.command("plan_dishwasher_deadline", "03:00");
  await expectState("_next_start", night("01:00"));
  await mqtt.command("plan_dishwasher_duration", "60.0");
  await expectState("_next_start", night("02:00"));
  expect(world.readSettings()).toMatch(/duration: "?60\b[\s\S]*to: "?03:00/);

  await mqtt.command("plan_dishwasher_duration", "600");
  await eventually(() => expect(world.logged(/longer than the window/)).toHaveLength(1));
  expect(mqtt.state("plan_dishwasher_duration")).toBe(60);
});

test("the states command shows a plan", async () => {
  const { folder } = await createWorld(night("00:00"));
  const path = join(folder, "demo.yaml");
  const home = { name: "Home", zone: "UTC", source: { type: "demo" }, plans: [DISHWASHER] };
  writeFileSync(path, JSON.stringify({ version: 1, homes: [home] }));
  const result = await wattwhen(
    "states",
    "--settings",
    path,
    "--now",
    "2026-11-10T18:00Z",
    "--json",
  );
  expect(result.json()["binary_sensor.home_plan_dishwasher"].attributes).toMatchObject({
    window_end: "2026-11-11T07:00:00+00:00",
    overall_duration_minutes: 120,
    values_incomplete: false,
  });
});

test("renaming a plan leaves its entity ids alone", async () => {
  const { world, mqtt } = await homeWith(DISHWASHER);
  world.writeSettings(world.readSettings().replace("name: Dishwasher", "name: Dishes"));
  await world.restart();
  await eventually(() =>
    expect(mqtt.discovery().components.plan_dishwasher.name).toBe("Plan Dishes"),
  );
});
