import { describe, expect, it } from "vitest";
import { CHARGER_PRESETS } from "../../../src/core/cars/charger-settings.ts";
import { chargerAdapter } from "../../../src/features/car/chargers/adapter.ts";
import { chargerProfile } from "../../../src/features/car/chargers/profile.ts";
import { chargerSensorIds, readCharger } from "../../../src/features/car/chargers/reader.ts";
import {
  detectChargers,
  loadCharger,
  resolveCharger,
} from "../../../src/features/car/chargers/resolve.ts";
import { ChargerSetup } from "../../../src/features/car/chargers/setup.ts";
import { Driver } from "../../../src/features/devices/driver.ts";
import { DriverMemory } from "../../../src/features/devices/driver-memory.ts";
import { EntityWatcher } from "../../../src/home/entity-watcher.ts";
import { carChargerSchema } from "../../../src/settings/car-charger.ts";
import { silentLog } from "../../../src/system/log.ts";
import { chargerStandIn, hassWithChargers } from "../../support/chargers.ts";
import { fakeClock } from "../../support/clock.ts";

const START = "2026-06-01T18:00:00Z";
const WITHOUT_CURRENT = ["zappi", "ohme"];

const load = (settings, ...chargers) =>
  loadCharger(hassWithChargers(fakeClock(START), ...chargers), carChargerSchema.parse(settings), 8);

async function driven(kind, options = {}, settingsOf = () => ({ preset: kind })) {
  const clock = fakeClock(START);
  const charger = chargerStandIn(kind, options);
  const hass = hassWithChargers(clock, charger);
  const { setup, fault } = await load(settingsOf(charger), charger);
  expect(fault).toBeUndefined();
  expect(ChargerSetup.parse(JSON.parse(JSON.stringify(setup)))).toStrictEqual(setup);
  const failures = [];
  const driver = new Driver(chargerAdapter(setup), {
    hass,
    clock,
    log: { ...silentLog, unexpected: (what, error) => failures.push(`${what}: ${error}`) },
    memory: new DriverMemory({ read() {}, write() {} }),
    mayWrite: () => true,
    countWrite() {},
    report: ({ error }) => error && failures.push(error),
    isFailsafeActing: () => false,
    wake() {},
  });
  const sensors = new EntityWatcher(chargerSensorIds(setup), hass, clock);
  const settle = () => new Promise(setImmediate);
  /** Keeps the order up, and returns the current that the car then draws. */
  async function order(mode, currentA, minutes = 20) {
    for (let tick = 0; tick < minutes * 2; tick++) {
      driver.applyOrder({ mode, currentA, reason: "planned", values: {} }, clock.now());
      await settle();
      await clock.advanceTo(clock.now() + 30_000, settle);
    }
    expect(failures).toEqual([]);
    return charger.box.drawnA;
  }
  const read = () => readCharger(setup, (id) => sensors.get(id));
  return { charger, setup, driver, order, read };
}

describe.each(CHARGER_PRESETS)("%s", (kind) => {
  const at = (amperes) => (WITHOUT_CURRENT.includes(kind) ? 16 : amperes);

  it.each([false, true])(
    "goes through every mode (all entities enabled: %s)",
    async (enableAll) => {
      const { order, driver, charger } = await driven(kind, { enableAll });
      expect(chargerProfile({ preset: kind }).takesCurrent).toBe(!WITHOUT_CURRENT.includes(kind));
      expect(await order("stop")).toBe(0);
      expect(await order("charge", 10)).toBe(at(10));
      expect(await order("charge", 13.9)).toBe(at(13));
      const { length } = charger.calls;
      await order("charge", 13.9);
      expect(charger.calls).toHaveLength(length);
      expect(await order("stop")).toBe(0);
      expect(await order("charge", 13)).toBe(at(13));
      expect(await order("safe")).toBe(at(8));
      expect(await order("stop")).toBe(0);
      expect(await order("safe")).toBe(at(8));
      expect(driver.isRestored).toBe(true);
    },
  );

  it("never asks for more than the charger's limit", async () => {
    const { order, charger } = await driven(kind, { enableAll: true }, () => ({
      preset: kind,
      max_current_a: kind === "keba" ? 16 : 20,
    }));
    await order("charge", 6);
    await order("charge", 50);
    expect(charger.box.currentA).toBe(16);
  });

  it("reaches the safe state from its actions alone, as the failsafe sends them", async () => {
    const { order, charger, setup } = await driven(kind);
    await order("stop");
    for (const { action, data, isAwaited } of chargerAdapter(setup).recipe({ mode: "safe" })
      .writes) {
      charger.call(action, data);
      if (isAwaited) await new Promise(setImmediate);
    }
    await new Promise(setImmediate);
    expect(charger.box.drawnA).toBe(at(8));
  });

  it("takes the safe current at once after a restart in mid-charge", async () => {
    expect(await (await driven(kind)).order("safe", undefined, 1)).toBe(at(8));
  });

  it.each(["unplugged", "full"])("has no fault in any mode while the car is %s", async (how) => {
    const { order, driver, charger } = await driven(kind);
    if (how === "full") charger.set({ isFull: true });
    else charger.unplug();
    for (const mode of ["charge", "stop", "safe"]) await order(mode, 10);
    expect(driver.isRestored).toBe(true);
  });

  it("stops a car that starts when it is plugged in", async () => {
    const { order, charger } = await driven(kind, { isPlugged: false });
    await order("stop");
    charger.plugIn();
    expect(await order("stop", undefined, 1)).toBe(0);
  });

  it("reads the plug, the power and the energy, and never takes a stop for a full car", async () => {
    const { order, charger, read } = await driven(kind, { enableAll: true });
    charger.deliver(3_600_000);
    expect(read()).toMatchObject({ isPlugged: true, isFinished: false });
    expect(read().powerKw).toBeCloseTo(11.04);
    expect(read().sessionKwh).toEqual(kind === "ohme" ? undefined : expect.closeTo(11.04));
    await order("stop");
    expect(read()).toMatchObject({ isPlugged: true, isFinished: false, powerKw: 0 });
    await order("charge", 10);
    charger.set({ isFull: true });
    expect(read().isFinished).toBe(!["wallbox", "ocpp", "peblar", "keba"].includes(kind));
    charger.unplug();
    expect(read()).toMatchObject({ isPlugged: false, isFinished: false });
    charger.set({ isOffline: true });
    expect(read()).toEqual({});
  });
});

describe("caveats", () => {
  it("changes Zaptec's current once in 15 minutes, on the charger and not the installation", async () => {
    const { order, charger } = await driven("zaptec");
    await order("charge", 8, 1);
    expect(await order("charge", 12, 13)).toBe(8);
    expect(await order("charge", 12, 2)).toBe(12);
    const targets = new Set(charger.calls.map(({ data }) => data.entity_id));
    expect([...targets]).toEqual([charger.idOf("charger_max_current")]);
  });

  it("never leaves an Easee at the current that resuming sets", async () => {
    const { order } = await driven("easee", { enableAll: true });
    await order("charge", 8, 0.5);
    await order("stop", undefined, 0.5);
    for (let tick = 0; tick < 4; tick++) expect(await order("charge", 8, 0.5)).toBeLessThan(9);
    expect(await order("charge", 8, 0.5)).toBe(8);
  });

  it("gives each OCPP transaction its own profile, on the right connector", async () => {
    const { order, charger } = await driven("ocpp", { connector: 2 });
    await order("charge", 10);
    charger.unplug();
    charger.plugIn();
    expect(await order("charge", 10, 1)).toBe(10);
    expect(charger.calls.map(({ data }) => data.custom_profile.transactionId)).toEqual([1, 2]);
  });

  it("gives the connectors of an OCPP charger different profile ids", async () => {
    const ids = [];
    for (const connector of [1, 2]) {
      const { order, charger } = await driven("ocpp", { connector });
      await order("safe", undefined, 1);
      ids.push(...charger.calls.map(({ data }) => data.custom_profile.chargingProfileId));
    }
    expect(ids).toEqual([12, 11, 22, 21]);
  });

  it.each(["tesla_fleet", "teslemetry"])(
    "leaves a car alone away from home (%s)",
    async (platform) => {
      const { order, charger, read } = await driven("tesla", { platform });
      charger.set({ place: "not_home" });
      for (const mode of ["stop", "charge", "safe"]) await order(mode, 10);
      expect(charger.calls).toEqual([]);
      expect(read()).toMatchObject({ isPlugged: false, powerKw: 0, socPercent: 40 });
      charger.set({ place: "unknown" });
      expect(read()).toEqual({ socPercent: 40 });
    },
  );
});

describe("finding a charger", () => {
  it("tells all ten apart in one registry", () => {
    const registry = CHARGER_PRESETS.flatMap((name) => chargerStandIn(name, { name }).registry);
    const found = detectChargers(registry);
    expect(found.map(({ preset }) => preset)).toEqual(CHARGER_PRESETS);
    expect(found.flatMap(({ missing, mustEnable }) => [...missing, ...mustEnable])).toEqual([]);
  });

  it("asks which of several is meant, and takes a device or any of its entities", async () => {
    const both = ["left", "right"].map((name) => chargerStandIn("zaptec", { name }));
    expect((await load({ preset: "zaptec" }, ...both)).fault).toMatchObject({
      kind: "several",
      entityIds: ["sensor.left_2", "sensor.right_2"],
    });
    for (const device of ["device_right", "sensor.right_2", "number.right_4"]) {
      const { setup } = await load({ preset: "zaptec", device }, ...both);
      expect(setup.entityIds.current).toBe(both[1].idOf("charger_max_current"));
    }
    expect((await load({ preset: "zaptec", device: "x" }, ...both)).fault.kind).toBe("not_found");
  });

  it("names a missing integration, and an entity that must be enabled", async () => {
    const charger = chargerStandIn("peblar");
    expect((await load({ preset: "easee" }, charger)).fault.message).toMatch(/has no Easee/);
    const id = charger.idOf("charge");
    charger.registry.find(({ entity_id }) => entity_id === id).disabled_by = "user";
    const { fault } = await load({ preset: "peblar" }, charger);
    expect(fault.message).toBe(`Enable ${id} in Home Assistant`);
  });

  it("does not guess a limit that cannot be read", async () => {
    const charger = chargerStandIn("go_e");
    charger.set({ isOffline: true });
    expect((await load({ preset: "go_e" }, charger)).fault.kind).toBe("unavailable");
  });
});

describe("a mapped charger", () => {
  const [switch_entity, current_entity] = ["switch.garage_1", "number.garage_2"];
  const modes = {
    charge: [
      { action: "number.set_value", entity_id: current_entity, data: { value: "{current_a}" } },
      { action: "switch.turn_on", target: { entity_id: switch_entity } },
    ],
    stop: [{ action: "switch.turn_off", entity_id: switch_entity }],
  };

  it.each([
    [{ switch_entity }, [0, 16, 0, 16]],
    [{ switch_entity, current_entity }, [0, 10, 0, 8]],
    [{ modes }, [0, 10, 0, 8]],
    [{ modes, max_current_a: 7 }, [0, 7, 0, 7]],
    [{ modes: { ...modes, safe: modes.stop } }, [0, 10, 0, 0]],
  ])("goes through every mode: %#", async (settings, expected) => {
    const { order } = await driven("plain", {}, () => settings);
    const drawn = [];
    for (const mode of ["stop", "charge", "stop", "safe"]) drawn.push(await order(mode, 10));
    expect(drawn).toEqual(expected);
  });

  it.each([
    [{ min: 0, max: 11000, unit_of_measurement: "W" }, "must be in A, not W"],
    [{ min: 8, max: 16 }, "must go down to 6 A"],
    [{ min: 0, max: 5 }, "limited to 5 A"],
  ])("refuses a number with %j", (attributes, message) => {
    const stateOf = () => ({ state: "5", attributes, updatedAt: 0 });
    const { fault } = resolveCharger({ switch_entity, current_entity }, 6, [], stateOf);
    expect(fault.message).toContain(message);
  });

  it("names an entity that does not exist", async () => {
    const { fault } = await load({ switch_entity: "switch.typo" }, chargerStandIn("plain"));
    expect(fault.message).toBe("Home Assistant has no entity switch.typo");
  });

  it.each([
    [{}, "needs a preset, a switch_entity or modes"],
    [{ preset: "easee", switch_entity }, "cannot go with preset"],
    [{ modes, current_entity }, "needs a switch_entity"],
    [{ switch_entity: "sensor.charger" }, "must be a switch"],
    [{ modes: { charge: modes.charge } }, "must be a list"],
    [{ modes: { ...modes, stop: modes.charge } }, "cannot use {current_a}"],
    [{ modes: { ...modes, safe: [{ action: "a.b", data: { c: "{{ 6 }}" } }] } }, "only braces"],
  ])("refuses %j", (settings, message) => {
    expect(carChargerSchema.safeParse(settings).error.issues[0].message).toContain(message);
  });
});
