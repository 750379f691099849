import { expect, test } from "vitest";
import { forgetHeldDevices } from "../../../src/features/devices/held-devices.ts";
import { translator } from "../../../src/system/translate.ts";
import { devicesRig, switchAdapter } from "./rig.ts";

const OFF = { mode: "off" };
const FAILSAFE = "automation.failsafe";
const IDS = ["a", "b", "c"];

/** Three heaters, all held off. */
async function heatersRig() {
  const each = (entryOf) => Object.fromEntries(IDS.map(entryOf));
  const rig = devicesRig(
    each((id) => [`switch.${id}`, "on"]),
    each((id) => [id, switchAdapter(`switch.${id}`, { safeMode: "on" })]),
  );
  await rig.run(each((id) => [id, OFF]));
  return Object.assign(rig, { heaters: () => IDS.map((id) => rig.get(`switch.${id}`)) });
}

test("devices that start together share one failsafe, which each leaves as it is handed back", async () => {
  const rig = await heatersRig();
  expect(rig.heaters()).toEqual(["off", "off", "off"]);
  expect(rig.covered).toEqual(["switch.a", "switch.b", "switch.c"]);
  await rig.run({ a: undefined, b: undefined });
  expect([rig.covered, rig.get(FAILSAFE)]).toEqual([["switch.c"], "on"]);
  await rig.run({ c: undefined });
  expect(rig.heaters()).toEqual(["on", "on", "on"]);
  expect([rig.devices.isEngaged, rig.get(FAILSAFE)]).toEqual([false, "off"]);
});

test("a stop restores them all, and switches the failsafe off", async () => {
  const rig = await heatersRig();
  expect(await rig.stop()).toBe(0);
  expect([...rig.heaters(), rig.get(FAILSAFE)]).toEqual(["on", "on", "on", "off"]);
});

test("a hung device holds up no other, and the failsafe stays on for it", async () => {
  const rig = await heatersRig();
  const { obey } = rig;
  rig.obey = (id, state) => (id === "switch.a" ? new Promise(() => {}) : obey(id, state));
  expect(await rig.stop()).toBeLessThanOrEqual(8);
  expect([...rig.heaters(), rig.get(FAILSAFE), rig.triggered]).toEqual([
    "off",
    "on",
    "on",
    "on",
    1,
  ]);
});

test("a device that its owner could not restore keeps its failsafe, and is tried again", async () => {
  const rig = await heatersRig();
  const { a } = rig.controls;
  delete rig.controls.a;
  rig.set("switch.a", "unavailable");
  const stopped = a.stop();
  await rig.run({ b: undefined, c: undefined }, 1);
  await stopped;
  expect([rig.covered, rig.get(FAILSAFE)]).toEqual([["switch.a"], "on"]);
  rig.set("switch.a", "off");
  await rig.run({}, 6);
  expect([...rig.heaters(), rig.get(FAILSAFE)]).toEqual(["on", "on", "on", "off"]);
});

test("a device deleted while Wattwhen was down stays covered until it is handed back", async () => {
  const rig = await heatersRig();
  rig.set("switch.a", "unavailable");
  rig.start(["b", "c"]);
  await rig.run({}, 10);
  expect(rig.covered).toContain("switch.a");
  rig.set("switch.a", "off");
  await rig.run({}, 6);
  expect(rig.heaters()).toEqual(["on", "off", "off"]);
  expect(rig.covered).toEqual(["switch.b", "switch.c"]);
  expect(rig.devices.log(1)[0].text).toBe(
    "a: set to its safe state. The device is no longer in the settings.",
  );
});

test("the devices of a deleted home can be forgotten", async () => {
  const rig = await heatersRig();
  forgetHeldDevices(rig.store, "home");
  rig.start();
  expect(rig.devices.isEngaged).toBe(false);
});

test("one log has every device, and a busy one pushes out none of the battery's entries", () => {
  const { devices, store } = devicesRig({}, {});
  const change = {
    at: 0,
    reason: "paused",
    values: {},
    simulated: false,
    success: true,
    writes: 1,
  };
  store.batteryLog.add("home", { ...change, mode: "hold" });
  devices.record({ id: "plug", name: "Plug" }, { ...change, mode: "off" });
  expect(devices.log(9).map(({ text }) => text)).toEqual([
    "Plug: set to off. Control is paused.",
    "Battery: set to hold. Control is paused.",
  ]);
  expect(devices.log(1, translator("nl"))[0].text).toBe(
    "Plug: op uit gezet. De aansturing is gepauzeerd.",
  );
  const entry = { ...change, mode: "on", device: { id: "plug", name: "Plug" } };
  for (let count = 0; count < 2001; count++) store.batteryLog.add("home", entry);
  expect(store.batteryLog.latestOfAll("home", 9999)).toHaveLength(2001);
  expect(store.batteryLog.latest("home", 9)).toMatchObject([{ mode: "hold" }]);
}, 30_000);
