import { expect, test } from "vitest";
import { HOUR } from "../../../src/core/time/span.ts";
import { COMPLETE, ORDINARY } from "../../entities/homes.ts";
import { homeWithPrices } from "../../support/actions.ts";
import {
  at,
  batteryRig,
  CEILING,
  CHARGING,
  EXPORTING,
  FLOOR,
  MODE,
  SELF,
  SOC,
} from "../../support/battery.ts";
import { statesOf } from "../../support/snapshot.ts";

async function started(battery = {}, now = at(0, 17)) {
  const rig = await batteryRig({ now, battery });
  rig.hass.set(SOC, 50);
  await rig.start();
  return rig;
}

test("a charge is kept at any price and through a restart, stops when full, and ends by itself", async () => {
  const rig = await started({ max_percent: 90 });
  rig.home.overrideBattery({ mode: "charge", until: at(0, 17, 30) });
  await rig.runTo(at(0, 17, 1));
  expect([rig.hass.get(MODE), rig.hass.get(CEILING)]).toEqual([CHARGING, "90"]);
  expect(rig.log().at(-1).reason).toBe("guard.battery.override_charge");
  await rig.start();
  await rig.runTo(at(0, 17, 10));
  expect(rig.hass.get(MODE)).toBe(CHARGING);
  rig.hass.set(SOC, 90);
  await rig.runTo(at(0, 17, 11));
  expect(rig.state.mode).toBe("hold");
  await rig.runTo(at(0, 17, 31));
  expect([rig.state.override, rig.hass.get(MODE)]).toEqual([{ hours: 2 }, EXPORTING]);
});

test("an export goes down to a raised reserve, and ends there", async () => {
  const rig = await started({}, at(0, 10));
  rig.home.setBatteryReserve({ percent: 30 });
  rig.home.overrideBattery({ mode: "export" });
  await rig.runTo(at(0, 10, 1));
  expect([rig.hass.get(MODE), rig.hass.get(FLOOR)]).toEqual([EXPORTING, "30"]);
  expect(rig.state.override.until).toBe(at(0, 12));
  rig.hass.set(SOC, 30);
  await rig.runTo(at(0, 10, 2));
  expect([rig.state.override.mode, rig.state.mode]).toEqual([undefined, "hold"]);
});

test("without a state of charge it gives way to self-consumption, and resume ends it", async () => {
  const rig = await started();
  rig.home.overrideBattery({ mode: "charge" });
  rig.hass.set(SOC, "unavailable");
  await rig.runTo(at(0, 17, 1));
  expect([rig.state.reason, rig.hass.get(MODE)]).toEqual(["no_soc", SELF]);
  rig.home.overrideBattery({ mode: "resume" });
  expect(rig.state.override).toEqual({ hours: 2 });
});

test.each([
  [{}, { mode: "hold", until: at(0, 16) }, /in the future/],
  [{}, { mode: "hold", until: at(0, 17) + 49 * HOUR }, /within 48 hours/],
  [{}, { hours: 0 }, /0.25 to 48 hours/],
  [{ grid_charging: false }, { mode: "charge" }, /mode charge/],
  [{ reserve_percent: 50 }, { mode: "export" }, /at its reserve/],
  [{ paused: true }, { mode: "hold" }, /paused/],
])("with %j, %j is refused", async (battery, change, message) => {
  const rig = await started(battery);
  expect(() => rig.home.overrideBattery(change)).toThrow(message);
  expect(rig.state.override).toEqual({ hours: 2 });
});

test("the action lasts two hours unless told otherwise, and names what is wrong", async () => {
  const now = "2026-01-15T00:00:00+01:00";
  const home = homeWithPrices({ slots: [], now, settings: { battery: {} } });
  const set = (args) => home.call("override_battery", args);
  expect(await set({ mode: "hold" })).toMatchObject({
    until: "2026-01-15T02:00:00+01:00",
    status: "simulating",
  });
  expect((await set({ mode: "charge", duration: 90 })).until).toBe("2026-01-15T01:30:00+01:00");
  expect((await set({ mode: "hold", until: "2026-01-14 12:00" })).message).toMatch("future");
  expect((await set({ mode: "hold", until: "2026-01-15 12:00", duration: 60 })).message).toMatch(
    "not both",
  );
  expect((await set({ mode: "resume" })).until).toBeNull();
  const without = homeWithPrices({ slots: [], now });
  expect((await without.call("override_battery", { mode: "hold" })).error).toBe("no_battery");
});

test("its entities show it and change it", () => {
  const override = { mode: "hold", until: at(0, 20), hours: 2 };
  const states = statesOf({ ...ORDINARY, battery: { ...COMPLETE.battery, override } });
  expect([states.battery_override.state, states.battery_override_hours.state]).toEqual(["hold", 2]);
  expect(Date.parse(states.battery_override_until.state)).toBe(at(0, 20));
  const changes = [];
  const controls = { overrideBattery: (change) => changes.push(change) };
  const choose = (option) => states.battery_override.description.command(option, controls);
  choose("export");
  choose("plan");
  states.battery_override_hours.description.command("0.5", controls);
  expect(() => choose("boost")).toThrow("one of plan, charge");
  expect(changes).toEqual([{ mode: "export" }, { mode: "resume" }, { hours: 0.5 }]);
});
