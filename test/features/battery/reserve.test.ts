import { expect, test } from "vitest";
import { HOUR } from "../../../src/core/time/span.ts";
import { COMPLETE, ORDINARY } from "../../entities/homes.ts";
import { homeWithPrices } from "../../support/actions.ts";
import {
  at,
  batteryRig,
  CEILING,
  CHARGING,
  FLOOR,
  MODE,
  SELF,
  SOC,
} from "../../support/battery.ts";
import { statesOf } from "../../support/snapshot.ts";

async function raised(battery, { days = 2, now = at(0, 17) } = {}) {
  const rig = await batteryRig({ now, battery, days });
  rig.hass.set(SOC, 40);
  await rig.start();
  rig.home.setBatteryReserve({ percent: 70, until: now + 3 * HOUR });
  await rig.runTo(now + HOUR / 30);
  return rig;
}

test.each(["optimal", "rules"])(
  "%s charges to a raised reserve at any price, holds it, and lets it end",
  async (strategy) => {
    const rig = await raised({ strategy });
    expect([rig.hass.get(MODE), rig.hass.get(CEILING)]).toEqual([CHARGING, "70"]);
    expect(rig.state).toMatchObject({
      reason: "reserve.charge",
      reserve: { percent: 70, until: at(0, 20) },
    });
    const { plan } = rig.state;
    const lowest = (from, to) =>
      Math.min(...plan.filter(({ end }) => end > from && end <= to).map((step) => step.socPercent));
    expect(lowest(at(0, 18), at(0, 20))).toBeGreaterThan(69.9);
    expect(lowest(at(0, 20), at(2, 0))).toBeLessThan(65);

    rig.hass.set(SOC, 70);
    await rig.runTo(at(0, 18));
    expect([rig.state.mode, rig.hass.get(MODE), rig.hass.get(FLOOR)]).toEqual(["hold", SELF, "69"]);
    await rig.runTo(at(0, 20, 20));
    expect(rig.state.reserve).toEqual({ percent: 10, usualPercent: 10, hours: 24 });
    expect(rig.state.mode).toBe("self_consumption");
    expect(rig.hass.get(FLOOR)).toBe("10");
    expect(rig.log().map(({ reason }) => reason)).not.toContain("inverter_changed");
  },
);

test("it outlives a restart, and is given to the home's plan", async () => {
  const rig = await raised({});
  await rig.start();
  await rig.runTo(at(0, 17, 10));
  expect(rig.hass.get(MODE)).toBe(CHARGING);
  expect(rig.home.features.battery.effective(at(0, 17, 10))).toMatchObject({
    site: { reservePercent: 70 },
    socPercent: 40,
  });
});

test("without grid charging it only holds, and paused it sends nothing", async () => {
  expect((await raised({ grid_charging: false })).state).toMatchObject({
    mode: "hold",
    reason: "reserve.hold",
  });
  expect((await raised({ paused: true })).hass.writes).toEqual([]);
});

test("it is kept when the prices have run out", async () => {
  const rig = await raised({}, { days: 1, now: at(1, 1) });
  expect(rig.hass.get(MODE)).toBe(CHARGING);
});

test("a reserve of 0 ends it at once", async () => {
  const rig = await raised({});
  rig.home.setBatteryReserve({ percent: 0 });
  await rig.runTo(at(0, 17, 4));
  expect(rig.state).toMatchObject({ mode: "export", reserve: { percent: 10 } });
});

test("the action raises it for a day unless told otherwise, and names what is wrong", async () => {
  const now = "2026-01-15T00:00:00+01:00";
  const home = homeWithPrices({ slots: [], now, settings: { battery: { max_percent: 90 } } });
  const set = (args) => home.call("set_battery_reserve", args);
  expect(await set({ percent: 100 })).toMatchObject({
    reserve_percent: 90,
    until: "2026-01-16T00:00:00+01:00",
  });
  expect((await set({ percent: 50, duration: 90 })).until).toBe("2026-01-15T01:30:00+01:00");
  expect((await set({ percent: 50, until: "2026-01-14 12:00" })).message).toMatch("future");
  expect((await set({ percent: 50, until: "2026-01-16 12:00", duration: 60 })).message).toMatch(
    "not both",
  );
  expect(await set({ percent: 0 })).toMatchObject({ reserve_percent: 10, until: null });
  const without = homeWithPrices({ slots: [], now });
  expect((await without.call("set_battery_reserve", { percent: 50 })).error).toBe("no_battery");
});

test("its entities show it and change it", () => {
  const reserve = { percent: 70, usualPercent: 10, hours: 24, until: at(0, 20) };
  const states = statesOf({ ...ORDINARY, battery: { ...COMPLETE.battery, reserve } });
  expect([states.battery_reserve.state, states.battery_reserve_hours.state]).toEqual([70, 24]);
  expect(Date.parse(states.battery_reserve_until.state)).toBe(at(0, 20));
  const changes = [];
  const controls = { setBatteryReserve: (change) => changes.push(change) };
  states.battery_reserve.description.command("80", controls);
  states.battery_reserve_hours.description.command("48", controls);
  expect(changes).toEqual([{ percent: 80 }, { hours: 48 }]);
});
