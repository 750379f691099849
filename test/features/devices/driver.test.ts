import { describe, expect, test } from "vitest";
import { writeOf } from "../../../src/features/devices/adapter.ts";
import { subscribeToStates } from "../../../src/hass/entity-states.ts";
import { adapterWith, devicesRig, switchAdapter, turn } from "./rig.ts";

const [ON, OFF] = [{ mode: "on" }, { mode: "off" }];
const PLUG = "switch.plug";

describe("a device without a safe state", () => {
  const plugRig = () => devicesRig({ [PLUG]: "off" }, { plug: switchAdapter(PLUG) });

  test("needs no failsafe, and is left as it is", async () => {
    const rig = plugRig();
    await rig.run({ plug: ON });
    expect(rig.devices.isEngaged).toBe(false);
    await rig.stop();
    expect(rig.writes).toEqual(["switch.plug turn_on"]);
    expect(rig.get("automation.failsafe")).toBeUndefined();
  });

  test("is still switched when it comes back after a long absence", async () => {
    const rig = plugRig();
    rig.set(PLUG, "unavailable");
    await rig.run({ plug: ON }, 20);
    expect(rig.controls.plug.fault).toContain("switch.plug is unavailable");
    rig.set(PLUG, "off");
    await rig.run({}, 5);
    expect([rig.get(PLUG), rig.controls.plug.fault]).toEqual(["on", undefined]);
  });
});

describe("a one-shot write", () => {
  const press = { action: "button.press", data: { entity_id: "button.start" }, once: true };
  const washer = adapterWith(["button.start"], ({ mode }) => (mode === "on" ? [press] : []));
  const washerRig = () => devicesRig({ "button.start": "unknown" }, { washer });

  test("is sent once a run, whatever restarts or interrupts it", async () => {
    const rig = washerRig();
    await rig.run({ washer: { ...ON, runId: 1 } }, 10);
    rig.start();
    await rig.run({ washer: OFF }, 1);
    await rig.run({ washer: { ...ON, runId: 1 } }, 10);
    expect(rig.writes).toHaveLength(1);
    expect(rig.devices.log(9)).toHaveLength(1);
    await rig.run({ washer: { ...ON, runId: 2 } });
    expect(rig.writes).toHaveLength(2);
  });

  test("is not tried again when it may have gone through", async () => {
    const rig = washerRig();
    rig.obey = () => Promise.reject(new Error("no answer"));
    await rig.run({ washer: ON }, 30);
    expect(rig.devices.log(9)).toMatchObject([{ success: false }]);
    rig.start();
    await rig.run({}, 30);
    expect(rig.writes).toHaveLength(1);
  });

  test("waits for a button that is unavailable", async () => {
    const rig = washerRig();
    rig.set("button.start", "unavailable");
    await rig.run({ washer: ON }, 3);
    expect(rig.writes).toEqual([]);
    rig.set("button.start", "unknown");
    await rig.run({}, 10);
    expect(rig.writes).toEqual(["button.start press"]);
  });
});

describe("a least time between writes", () => {
  const [AMPS, CHARGE] = ["number.amps", "switch.charge"];
  const amps = (value) => ({
    ...writeOf("number.set_value", { entity_id: AMPS, value }),
    paced: true,
  });
  const writesOf = ({ mode, currentA = 6 }) =>
    mode === "off" ? [turn(CHARGE, "off")] : [amps(currentA), turn(CHARGE, "on")];
  const at = (currentA) => ({ car: { mode: "on", currentA } });
  function carRig(rules = {}, cap = undefined) {
    const all = { minWriteSeconds: 900, stopMode: "off", ...rules };
    const car = adapterWith([AMPS, CHARGE], writesOf, all);
    return devicesRig({ [AMPS]: 6, [CHARGE]: "off" }, { car }, cap);
  }

  test("holds across a restart, and the newest current is then written", async () => {
    const rig = carRig();
    await rig.run(at(10), 5);
    await rig.run(at(8), 5);
    rig.start();
    await rig.run(at(7), 2);
    await rig.run(at(12), 2.5);
    expect(rig.get(AMPS)).toBe("10");
    await rig.run({}, 0.5);
    expect(rig.writes).toEqual(["number.amps 10", "switch.charge turn_on", "number.amps 12"]);
    expect(rig.controls.car.fault).toBeUndefined();
  });

  test("never delays a stop, and a start only if the old current is too high", async () => {
    const rig = carRig();
    await rig.run(at(10), 1);
    await rig.run({ car: OFF });
    await rig.run(at(8), 1);
    expect(rig.get(CHARGE)).toBe("off");
    await rig.run(at(16));
    expect([rig.get(CHARGE), rig.get(AMPS)]).toEqual(["on", "10"]);
    await rig.run({}, 13);
    expect(rig.get(AMPS)).toBe("16");
  });

  test("never delays the safe state", async () => {
    const rig = carRig({ safeMode: "safe" });
    await rig.run(at(16), 1);
    await rig.stop();
    expect(rig.writes.slice(-1)).toEqual(["number.amps 6"]);
  });

  test.each([
    [true, "write_cap"],
    [false, undefined],
  ])("repeats that count (%s) use up the cap, yet a stop is sent", async (counts, override) => {
    const rules = { safeMode: "safe", keepAliveSeconds: 90, minWriteSeconds: 0 };
    const rig = carRig({ ...rules, countsKeepAlive: counts }, 10);
    await rig.run(at(16), 10);
    expect(rig.controls.car.override).toBe(override);
    await rig.run({ car: OFF });
    expect(rig.get(CHARGE)).toBe("off");
  });
});

describe("a change to a device", () => {
  async function runningRig(byHand, safeMode = undefined) {
    const rig = devicesRig({ [PLUG]: "off" }, { plug: switchAdapter(PLUG, { byHand, safeMode }) });
    await rig.run({ plug: { ...ON, runId: 1 } }, 3);
    return rig;
  }

  test.each([
    ["user", "anna", "off"],
    ["user", undefined, "on"],
    ["user", "wattwhen", "on"],
    ["toggle", undefined, "off"],
    [undefined, "anna", "on"],
  ])("under the rule %s, made by %s, leaves it %s", async (byHand, userId, state) => {
    const rig = await runningRig(byHand);
    rig.set(PLUG, "off", userId);
    await rig.run({}, 10);
    expect([rig.get(PLUG), rig.controls.plug.isManual]).toEqual([state, state === "off"]);
  });

  test("by hand is logged, outlasts a restart, and ends with the next order", async () => {
    const rig = await runningRig("toggle");
    rig.set(PLUG, "off");
    expect(rig.devices.log(1)[0].text).toMatch(/^plug: switch.plug was changed by hand/);
    rig.start();
    await rig.run({}, 10);
    expect(rig.get(PLUG)).toBe("off");
    await rig.run({ plug: { ...ON, runId: 2 } });
    expect(rig.get(PLUG)).toBe("on");
  });

  test("by a power cut is put back", async () => {
    const rig = await runningRig("toggle");
    rig.set(PLUG, "unavailable");
    rig.set(PLUG, "off");
    await rig.run({}, 3);
    expect(rig.get(PLUG)).toBe("on");
  });

  test("by the failsafe, as Home Assistant starts, is put back", async () => {
    const rig = await runningRig("toggle", "on");
    await rig.run({ plug: OFF }, 3);
    rig.set("automation.failsafe", "on", undefined, { current: 1 });
    rig.set(PLUG, "on");
    await rig.run({}, 3);
    expect(rig.get(PLUG)).toBe("off");
  });

  test("by hand does not pass to the device that replaces it", async () => {
    const adapters = { plug: switchAdapter(PLUG, { byHand: "toggle" }) };
    const rig = devicesRig({ [PLUG]: "off", "switch.new": "off" }, adapters);
    await rig.run({ plug: ON });
    rig.set(PLUG, "off");
    adapters.plug = switchAdapter("switch.new", { byHand: "toggle" });
    rig.start();
    await rig.run();
    expect(rig.get("switch.new")).toBe("on");
  });

  test("by hand does not keep a heater off when Wattwhen stops", async () => {
    const rig = await runningRig("toggle", "on");
    rig.set(PLUG, "off", "anna");
    await rig.run({}, 5);
    expect(rig.get(PLUG)).toBe("off");
    await rig.stop();
    expect(rig.get(PLUG)).toBe("on");
  });

  test("names its user until Home Assistant names another, or none", async () => {
    const changes = [
      { id: "2", user_id: "anna" },
      "3",
      { id: "4", parent_id: "3" },
      { user_id: null },
    ];
    const events = [
      { a: { [PLUG]: { s: "on", c: "1" } } },
      ...changes.map((c) => ({ c: { [PLUG]: { "+": { c } } } })),
    ];
    const users = [];
    const core = { subscribe: async (_, listener) => events.forEach(listener) };
    await subscribeToStates(core, [PLUG], (changed) => users.push(changed.get(PLUG).userId));
    expect(users).toEqual([undefined, "anna", "anna", "anna", undefined]);
  });
});
