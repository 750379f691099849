import { describe, expect, test, vi } from "vitest";
import { at, homeWith, planRig } from "./rig.ts";

const PLUG = "switch.plug";
const POWER = "sensor.power";
const ROOM = "climate.room";
const WATTS = { unit_of_measurement: "W" };
const TANK = { device: PLUG, kind: "hot_water", mode: "split" };
const HEATING = { device: ROOM, kind: "heating", mode: "split" };
const room = (attributes = {}) => ({ [ROOM]: ["heat", { temperature: 21, ...attributes }] });
const targetOf = (rig) => rig.hass.get(ROOM).attributes.temperature;

describe("an appliance", () => {
  test("is switched on at its start, and left on after its run and a stop", async () => {
    const rig = await planRig({ device: PLUG }, { [PLUG]: "off" });
    await rig.runTo(at(6));
    await rig.home.stop();
    expect(rig.hass.calls).toEqual(["02:00 turn_on"]);
    expect(rig.reasons()).toEqual(["planned"]);
  });

  test("is switched off once its power has fallen, and a later programme is left alone", async () => {
    const states = { [PLUG]: "off", [POWER]: ["900", WATTS] };
    const rig = await planRig({ device: PLUG, power_entity: POWER }, states);
    await rig.runTo(at(4, 30));
    rig.hass.set(POWER, "unavailable");
    await rig.runTo(at(5));
    rig.hass.set(POWER, "1");
    await rig.runTo(at(6));
    rig.hass.set(PLUG, "on");
    await rig.runTo(at(7));
    expect(rig.hass.calls).toEqual(["02:00 turn_on", "05:20 turn_off"]);
    expect(rig.reasons()).toEqual(["planned", "power_fell"]);
  });

  test.each([
    [{ device: "button.start" }, "press"],
    [{ device: "script.start" }, "turn_on"],
    [{ on_actions: [{ action: "vacuum.start", entity_id: "vacuum.hall" }] }, "start"],
  ])("%j is started once a run, through a crash and a pause", async (plan, action) => {
    const rig = await planRig(plan, { "button.start": "unknown", "script.start": "off" });
    await rig.runTo(at(2, 30));
    await rig.start();
    await rig.override("pause");
    await rig.runTo(at(3));
    await rig.override("resume");
    await rig.runTo(at(27), 1_800_000);
    expect(rig.hass.calls).toEqual([`02:00 ${action}`, `02:00 ${action}`]);
  });

  test("runs now in place of its planned run, as the home's plan sees", async () => {
    const rig = await planRig({ device: PLUG, switch_off: true }, { [PLUG]: "off" });
    await rig.runTo(at(0, 10));
    await rig.override("now");
    const [{ fixed }] = rig.home.features.plans.demands(at(0, 10));
    expect(fixed[0]).toMatchObject({ start: at(0, 10), end: at(2, 10) });
    await rig.start();
    await rig.runTo(at(8));
    expect(rig.hass.calls).toEqual(["00:10 turn_on", "02:10 turn_off"]);
  });

  test("a second run today leaves tomorrow's as it is", async () => {
    const rig = await planRig({ device: "button.start" }, { "button.start": "unknown" });
    await rig.runTo(at(5), 1_800_000);
    await rig.override("now");
    await rig.runTo(at(27), 1_800_000);
    expect(rig.hass.calls).toEqual(["02:00 press", "05:00 press", "02:00 press"]);
  });

  test("skips one run, and a skip during the next switches it off", async () => {
    const rig = await planRig({ device: PLUG }, { [PLUG]: "off" });
    await rig.override("skip");
    await rig.start();
    await rig.runTo(at(25), 1_800_000);
    expect(rig.hass.calls).toEqual([]);
    await rig.runTo(at(26, 30));
    await rig.override("skip");
    expect(rig.hass.calls).toEqual(["02:00 turn_on", "02:30 turn_off"]);
  });

  test("runs after all when a skip is taken back", async () => {
    const rig = await planRig({ device: PLUG }, { [PLUG]: "off" });
    await rig.override("skip");
    await rig.override("resume");
    await rig.runTo(at(3));
    expect(rig.hass.calls).toEqual(["02:00 turn_on"]);
  });
});

describe("hot water", () => {
  test("follows its plan, and a toggle stands until the plan's next change", async () => {
    const rig = await planRig(TANK, { [PLUG]: "on" });
    await rig.runTo(at(1));
    rig.hass.set(PLUG, "on");
    await rig.runTo(at(1, 30));
    expect(rig.state().status).toBe("by_hand");
    await rig.runTo(at(5));
    expect(rig.hass.calls).toEqual(["00:00 turn_off", "04:00 turn_off"]);
  });

  test.each([
    ["a stop", (rig) => rig.home.stop()],
    ["a pause", (rig) => rig.override("pause")],
    ["its plan's removal", (rig) => rig.change()],
    ["its plan's removal during a crash", (rig) => rig.start([])],
    ["a change of device", (rig) => rig.change({ device: "switch.other" })],
  ])("is on after %s", async (_, act) => {
    const rig = await planRig(TANK, { [PLUG]: "on", "switch.other": "on" });
    expect(rig.hass.get(PLUG).state).toBe("off");
    await act(rig);
    await rig.runTo(at(0, 10));
    expect(rig.hass.get(PLUG).state).toBe("on");
  });

  test("stays on if it is switched on by hand against the guard", async () => {
    const rig = await planRig(TANK, { [PLUG]: "off" });
    vi.spyOn(rig.home.features.guard, "ask").mockReturnValue({ kw: 0 });
    await rig.runTo(at(2, 30));
    rig.hass.set(PLUG, "on");
    await rig.runTo(at(3));
    expect(rig.hass.calls).toEqual([]);
  });

  test("is on once the prices have run out", async () => {
    const rig = await planRig(TANK, { [PLUG]: "off" }, { hours: 8 });
    await rig.runTo(at(9));
    expect(rig.hass.calls.at(-1)).toBe("08:00 turn_on");
    expect(rig.state().reason).toBe("no_prices");
  });

  test.each([
    [2, 30, 3, ["02:30 turn_off", "03:00 turn_on", "04:30 turn_off"]],
    [3, 30, 5, ["03:30 turn_off", "05:00 turn_on", "05:30 turn_off"]],
    [3, 30, 9, ["03:30 turn_off", "07:25 turn_on", "07:55 turn_off"]],
  ])("makes up what the guard takes from %i:%i to %i", async (hour, minute, end, calls) => {
    const rig = await planRig(TANK, { [PLUG]: "off" });
    vi.spyOn(rig.home.features.guard, "ask").mockImplementation((load, now) => ({
      kw: now >= at(hour, minute) && now < at(end) ? load.neededKw : load.wantKw,
    }));
    await rig.runTo(at(9));
    expect(rig.hass.calls).toEqual(["02:00 turn_on", ...calls]);
  });

  test("makes up the time in which its switch ignored the order", async () => {
    const rig = await planRig(TANK, { [PLUG]: "off" });
    const obey = rig.hass.callAction;
    await rig.runTo(at(1, 55));
    rig.hass.callAction = async () => {};
    await rig.runTo(at(2, 18));
    rig.hass.callAction = obey;
    await rig.runTo(at(9));
    expect(rig.hass.calls).toEqual(["02:23 turn_on", "04:23 turn_off"]);
  });
});

describe("a thermostat", () => {
  test("is offset from one normal set point, through crashes and a run of the failsafe", async () => {
    const rig = await planRig(HEATING, room());
    for (let crash = 0; crash < 3; crash++) await rig.start();
    expect(targetOf(rig)).toBe(20);
    const [{ data }] = rig.failsafe.restores[0].writes;
    await rig.hass.callAction("climate", "set_temperature", data);
    expect(targetOf(rig)).toBe(21);
    await rig.runTo(at(3));
    await rig.start();
    expect(targetOf(rig)).toBe(22);
    await rig.home.stop();
    expect(targetOf(rig)).toBe(21);
  });

  test.each([23, 22])("takes the user's %i as normal, also for the failsafe", async (degrees) => {
    const rig = await planRig(HEATING, room());
    await rig.runTo(at(1));
    rig.hass.set(ROOM, "heat", { temperature: degrees });
    await rig.runTo(at(1, 55));
    expect(rig.hass.calls).toEqual(["00:00 set_temperature 20"]);
    expect(rig.failsafe.restores[0].writes[0].data.temperature).toBe(degrees);
    await rig.runTo(at(3));
    expect(targetOf(rig)).toBe(degrees + 1);
    await rig.change();
    expect(targetOf(rig)).toBe(degrees);
  });

  test("keeps a set point that was chosen while Wattwhen was down", async () => {
    const rig = await planRig(HEATING, room());
    rig.hass.watchers.clear();
    rig.hass.set(ROOM, "heat", { temperature: 18 });
    await rig.start();
    await rig.runTo(at(3));
    expect(rig.hass.calls.slice(1)).toEqual(["02:00 set_temperature 19"]);
  });

  test("does not lend its offset to a plan that takes it over", async () => {
    const rig = await planRig(HEATING, room());
    await rig.change({ name: "Other" });
    await rig.runTo(at(1));
    expect([rig.state().normalSetPoint, targetOf(rig)]).toEqual([21, 20]);
  });

  test("is left alone while it is switched off", async () => {
    const rig = await planRig(HEATING, room());
    rig.hass.set(ROOM, "off", { temperature: 5 });
    await rig.runTo(at(3));
    expect(rig.hass.calls).toHaveLength(1);
    rig.hass.set(ROOM, "heat", { temperature: 20 });
    await rig.runTo(at(3, 30));
    expect([rig.state().normalSetPoint, targetOf(rig)]).toEqual([21, 22]);
  });

  test.each([
    [{ temperature: 70 }, "°F", ["68", "72"]],
    [{ min_temp: 20.5, max_temp: 21.5 }, "°C", ["20.5", "21.5"]],
    [{ target_temp_step: 2 }, "°C", ["19", "23"]],
    [{ temperature: null, target_temp_low: 20, target_temp_high: 21 }, "°C", ["19 21", "20.5 21"]],
  ])("with %j in %s is set to %j", async (attributes, unit, targets) => {
    const rig = await planRig(HEATING, room(attributes), { unit });
    await rig.runTo(at(3));
    expect(rig.hass.calls.map((call) => call.split("set_temperature ")[1])).toEqual(targets);
  });

  test("a water heater is switched off, and back to the user's mode", async () => {
    const device = "water_heater.tank";
    const states = { [device]: ["eco", { operation_list: ["electric", "eco", "off"] }] };
    const rig = await planRig({ ...TANK, device, switch_by: "on_off" }, states);
    await rig.runTo(at(3));
    expect(rig.hass.calls).toEqual([
      "00:00 set_operation_mode off",
      "02:00 set_operation_mode eco",
    ]);
  });
});

test("a plan that switches nothing says so until an automation uses it", async () => {
  const rig = await planRig({}, {});
  expect(rig.state().isUnused).toBe(true);
  rig.hass.related["binary_sensor.renamed"] = { automation: ["automation.follow"] };
  await rig.runTo(at(0, 15));
  expect(rig.state().isUnused).toBe(false);
});

test("without Home Assistant, the home's plan warns that heating has no weather", async () => {
  const rig = await planRig({ weather_entity: "weather.home" }, {}, { hasHass: false });
  const { warnings } = await rig.home.features.homePlan.preview(at(0));
  expect(warnings.map(({ text }) => text)).toContain(
    "Load is planned without the weather, as no forecast of weather.home is known here.",
  );
});

describe("the settings", () => {
  const parse = (...plans) =>
    homeWith(plans.map((plan, index) => ({ name: `P${index}`, duration: "1h", ...plan })));

  test.each([
    [[TANK, { device: PLUG }], "already switched by the plan"],
    [[TANK, { on_actions: [{ action: "switch.turn_on", entity_id: PLUG }] }], "already switched"],
    [[{ device: "sensor.plug" }], "for anything else use on_actions"],
    [[{ ...TANK, raise_by: 2 }], "needs a climate or water_heater"],
    [[{ ...HEATING, lower_by: 10 }], "at most 5 °C"],
    [[{ device: "button.start", switch_off: true }], "is for a continuous appliance"],
  ])("refuse %j", (plans, message) => {
    expect(() => parse(...plans)).toThrow(message);
  });

  test("let two plans share a device that neither switches off", () => {
    expect(parse({ device: PLUG }, { device: PLUG }).plans).toHaveLength(2);
  });
});
