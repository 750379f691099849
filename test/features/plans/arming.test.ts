import { expect, test } from "vitest";
import { createWorld, eventually } from "../../support/world.ts";
import { at, DISHWASHER, homeIn } from "../home-plan/homes.ts";

test("a plan is armed from its switch, stays so over a restart, and runs once", async () => {
  const world = await createWorld(at(0));
  const homes = [homeIn(world.folder, { plans: [{ ...DISHWASHER, once: true }] })];
  await world.start(homes);
  const expectState = (key, state) =>
    eventually(() => expect(world.mqtt.state(`plan_dishwasher${key}`)).toBe(state));
  await expectState("_armed", "off");
  await world.mqtt.command("plan_dishwasher_armed", "ON");
  await expectState("_next_start", "2026-06-10T02:00:00+00:00");
  await world.restart(homes);
  await world.skipTo("2026-06-10T02:00:00Z");
  await expectState("", "on");
  await world.skipTo("2026-06-10T04:00:00Z");
  await expectState("_armed", "off");
  await expectState("_next_start", null);
});
