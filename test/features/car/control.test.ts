import { expect, test } from "vitest";
import { homeWithCharger } from "./wallbox.ts";

const METERED = { grid: { power_entity: "sensor.grid" } };
const named = (calls, action) => calls.filter((call) => call.action === action);

test("a car starts in simulation, which logs and sends nothing", async () => {
  const { passTo, calls, log } = await homeWithCharger("11T02:55", { car: { control: undefined } });
  await passTo("11T03:05");
  expect(calls).toEqual([]);
  expect(log()[0]).toBe(
    "Car (simulation): would be set to charging at 16 A. The plan charges now.",
  );
});

test("it charges in the cheapest hour, stops at the target, and ends in the safe state", async () => {
  const { passTo, charger, calls, home, problems } = await homeWithCharger("11T02:30");
  await passTo("11T02:58");
  expect(charger.kwh).toBeLessThan(0.1);
  await passTo("11T04:30");
  expect(charger).toMatchObject({ isOn: false, kwh: expect.closeTo(11, 0) });
  expect(calls.length).toBeLessThanOrEqual(3);
  expect([...problems]).toEqual([]);
  await home().stop();
  expect(charger).toMatchObject({ isOn: true, currentA: 6 });
});

test("a charger with a lower limit is planned for longer, and never asked for more", async () => {
  const { passTo, charger, calls } = await homeWithCharger("11T01:55", { maxA: 10 });
  await passTo("11T04:05");
  expect(charger.kwh).toBeGreaterThan(10.7);
  expect(Math.max(10, ...calls.map(({ value }) => value ?? 0))).toBe(10);
});

test("plugging in starts a late car at once, and pauses one that starts by itself", async () => {
  const late = await homeWithCharger("11T06:30", { isPlugged: false });
  await late.change({ isPlugged: true });
  expect(late.powerKw()).toBeCloseTo(11.04);

  const early = await homeWithCharger("10T18:00", { isPlugged: false });
  await early.change({ isPlugged: true });
  await early.switchBy(undefined, true);
  await early.passTo("10T18:01");
  expect(early.charger.isOn).toBe(false);
});

test("it follows the surplus after a minute, and holds 6 A for three minutes of cloud", async () => {
  const options = { settings: METERED, car: { mode: "solar" } };
  const { change, passTo, charger } = await homeWithCharger("10T12:00", options);
  await change({ houseKw: -4 });
  await passTo("10T12:03");
  expect(charger.isOn).toBe(false);
  await change({ houseKw: -7 });
  expect(charger.isOn).toBe(false);
  await passTo("10T12:04");
  expect(charger).toMatchObject({ isOn: true, currentA: 10 });
  await passTo("10T12:10");
  await change({ houseKw: -1 });
  await passTo("10T12:12:30");
  expect(charger).toMatchObject({ isOn: true, currentA: 6 });
  await passTo("10T12:13");
  expect(charger.isOn).toBe(false);
});

test("a grid sensor that sticks during surplus charging means the safe state", async () => {
  const options = { settings: METERED, houseKw: -7 };
  const { stuck, passTo, charger, status } = await homeWithCharger("10T12:00", options);
  await passTo("10T12:02");
  stuck.add("sensor.grid");
  await passTo("10T12:08");
  expect(status().control).toMatchObject({ mode: "safe", reason: "no_reading" });
  expect(charger).toMatchObject({ isOn: true, currentA: 6 });
});

test("a lost sensor means the safe current, and the target is still met", async () => {
  const { lost, passTo, charger } = await homeWithCharger("11T05:30", {
    car: { safe_current_a: 7 },
  });
  lost.add("sensor.power");
  await passTo("11T05:35");
  expect(charger).toMatchObject({ isOn: true, currentA: 7 });
  await passTo("11T07:00");
  expect(charger.kwh).toBeGreaterThan(10.9);
});

test("a power sensor that stays up after the charger has stopped is not believed", async () => {
  const { stuck, passTo, status } = await homeWithCharger("11T03:00", {
    car: { departures: [{ at: "07:00", energy_kwh: 1 }] },
  });
  stuck.add("sensor.power");
  await passTo("11T03:20");
  expect(status().control).toMatchObject({ mode: "safe", reason: "no_reading" });
});

test("a sleeping car is woken, and one that stays asleep is reported once", async () => {
  const woken = await homeWithCharger("11T03:00", { sleeps: 2 });
  await woken.passTo("11T03:10");
  expect([woken.powerKw() > 0, woken.notices]).toEqual([true, []]);

  const { passTo, notices, calls } = await homeWithCharger("11T03:00", {
    sleeps: 99,
    car: { notify: "notify.phone" },
  });
  await passTo("11T04:30");
  expect(notices).toEqual([expect.stringContaining("plugged in but does not charge")]);
  expect(named(calls, "notify.phone")).toHaveLength(1);
});

test("a car that stops at its own limit is finished", async () => {
  const { passTo, charger, status, notices } = await homeWithCharger("11T03:00", { roomKwh: 2 });
  await passTo("11T03:30");
  expect(status()).toMatchObject({ control: { reason: "full" }, warnings: [] });
  expect([charger.isOn, notices]).toEqual([false, []]);
});

test("a car that will not be ready is reported, and charges on past its departure", async () => {
  const { passTo, charger, notices, status } = await homeWithCharger("11T06:30");
  await passTo("11T07:10");
  expect(status().control.reason).toBe("overdue");
  expect(notices[0]).toBe("Car will be 5.5 kWh short of its target: there is not enough time.");
  await passTo("11T07:45");
  expect(charger).toMatchObject({ isOn: false, kwh: expect.closeTo(11, 0) });
});

test("a car that is not plugged in is reported once, also across a restart", async () => {
  const options = { isPlugged: false, car: { notify: "notify.phone" } };
  const { passTo, restart, change, notices, calls } = await homeWithCharger("10T18:50", options);
  await passTo("10T18:59");
  expect(notices).toEqual([]);
  await passTo("10T19:05");
  await restart();
  await passTo("10T19:10");
  await change({ isPlugged: true });
  await passTo("10T19:15");
  expect(notices).toEqual(["Car is not plugged in, and must charge before it leaves.", undefined]);
  expect(named(calls, "notify.phone")).toHaveLength(1);
});

test("it gives way to an oven, and stops while its current may not be changed", async () => {
  const settings = { grid: { ...METERED.grid, import_limit_kw: 14 } };
  const { passTo, change, powerKw } = await homeWithCharger("11T03:00", { settings });
  await passTo("11T03:05");
  await change({ houseKw: 6 });
  expect(powerKw()).toBeGreaterThan(4);
  expect(powerKw()).toBeLessThanOrEqual(8);
  await passTo("11T03:05:30");
  await change({ houseKw: 8.5 });
  expect(powerKw()).toBe(0);
});

test("a change by hand stands until the plan's next change", async () => {
  const { passTo, switchBy, charger, status } = await homeWithCharger("11T02:45");
  await passTo("11T02:47");
  await switchBy("anna", true);
  await passTo("11T02:58");
  expect([charger.isOn, status().control.status]).toEqual([true, "by_hand"]);
  await passTo("11T04:10");
  expect([charger.isOn, status().control.status]).toEqual([false, "controlling"]);
});

test("now, skip and pause reach the charger and the plan, and outlast a restart", async () => {
  const { command, charger, status, restart, entity, passTo } = await homeWithCharger("10T20:00");
  await command("now");
  expect(charger).toMatchObject({ isOn: true, currentA: 16 });
  await command("skip");
  expect(charger.isOn).toBe(false);
  expect(entity("next_start").state).toMatch(/^2026-06-12T0/);
  await command("pause", "ON");
  await restart();
  await passTo("10T20:02");
  expect([entity("pause").state, status().runs, charger.isOn]).toEqual(["on", [], false]);
  await command("pause", "OFF");
  expect(entity("next_start").state).toMatch(/^2026-06-11T0[23]/);
});

test("now charges past a target that is met, until the car leaves", async () => {
  const car = { departures: [{ at: "07:00", energy_kwh: 0 }] };
  const { command, charger, change, status } = await homeWithCharger("10T20:00", { car });
  await command("now");
  expect(charger.isOn).toBe(true);
  await change({ isPlugged: false });
  expect(status().override).toBeUndefined();
});

test("the home's plan says when it has to guess a car's charge", async () => {
  const car = {
    capacity_kwh: 60,
    soc_entity: "sensor.soc",
    departures: [{ at: "07:00", percent: 80 }],
  };
  const { home } = await homeWithCharger("10T20:00", { car });
  expect(
    home()
      .features.homePlan.state()
      .warnings.map(({ text }) => text),
  ).toContain("The charge of Car is not known, so it is taken to need 10 kWh.");
});

test("a stop at a quarter hour waits for the home's new plan", async () => {
  const car = { max_price: 0.15, departures: [{ at: "07:00", energy_kwh: 20 }] };
  const { passTo, tickAt, change, status, charger } = await homeWithCharger("11T03:55", { car });
  await passTo("11T03:59:30");
  await tickAt("11T04:00");
  expect(status().control.mode).toBe("charge");
  await change();
  expect(charger.isOn).toBe(false);
});

test("a car that a lost grid sensor holds back is told short by what it will lack", async () => {
  const settings = { grid: { ...METERED.grid, import_limit_kw: 17 } };
  const car = { departures: [{ at: "07:00", energy_kwh: 20 }] };
  const home = await homeWithCharger("11T05:00", { settings, car });
  home.lost.add("sensor.grid");
  await home.change();
  await home.passTo("11T05:20");
  expect(home.notices.filter(Boolean)).toEqual([
    expect.stringMatching(/11\.7 kWh short of its target: the grid sensor is missing/),
  ]);
  expect(home.status().warnings).toMatchObject([{ cause: "grid_sensor" }]);
});
