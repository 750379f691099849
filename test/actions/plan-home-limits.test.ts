import { expect, test } from "vitest";
import { sum } from "../../src/core/numbers.ts";
import { HOUR } from "../../src/core/time/span.ts";
import { batterySchema, sensorsOf } from "../../src/settings/battery.ts";
import { at, CAR, DISHWASHER } from "../features/home-plan/homes.ts";
import { homeWithPrices } from "../support/actions.ts";
import { startsIn } from "../support/http-server.ts";

const hourly = (from, to, fields) =>
  startsIn({ start: at(from), end: at(to) }, HOUR).map((start) => ({
    start,
    end: start + HOUR,
    ...fields(new Date(start).getUTCHours()),
  }));
const slots = hourly(-24, 72, (hour) => ({ price: hour === 2 || hour === 3 ? 0.1 : 0.3 }));
const firstDayKwh = ({ plan }, id) => sum(plan.slice(0, 48).map(({ devices }) => devices[id] / 4));

async function planned(settings, solar?) {
  const rig = homeWithPrices({ slots, now: at(0), zone: "UTC", settings });
  await rig.ready;
  if (solar) rig.home.meters.save("solar", solar, "local");
  return rig.call("plan_home", {});
}

test("four cars keep the default import limit, and a plan keeps its time", async () => {
  const cars = ["a", "b", "c", "d"].map((name) => ({ ...CAR, name }));
  const reply = await planned({ cars, plans: [DISHWASHER] });
  expect(Math.max(...reply.plan.map(({ grid_kw }) => grid_kw))).toBeLessThanOrEqual(20);
  for (const { name } of cars) expect(firstDayKwh(reply, name)).toBeCloseTo(14);
  expect(reply.devices.dishwasher.runs[0].start).toContain("10T02:00");
});

test("energy that is not delivered is no saving, and a solar car blames the sun", async () => {
  const reply = await planned({ cars: [{ ...CAR, mode: "solar" }] });
  expect(reply.saving).toBeCloseTo(0);
  expect(reply.devices.car.unplanned_cost).toBeCloseTo(0);
  expect(reply.warnings[0]).toContain("too little spare sun");
});

test("a car on solar only takes the spare sun and no more", async () => {
  const solar = hourly(-96, 0, (hour) => ({ value: hour === 5 || hour === 6 ? 2.5 : 0 }));
  const car = { ...CAR, min_kw: 1.4 };
  const reply = await planned({ cars: [{ ...car, name: "Sunny", mode: "solar" }] }, solar);
  expect(firstDayKwh(reply, "sunny")).toBeCloseTo(4);
});

test("a preset may control without named sensors, which it finds itself", () => {
  const battery = { inverter: { preset: "fox" } };
  expect(sensorsOf(batterySchema.parse(battery)).soc).toBeUndefined();
  const { error } = batterySchema.safeParse({ ...battery, control: true });
  expect(error).toBeUndefined();
});

test("a plan by price shows no pause that is too long between its later windows", async () => {
  const tank = { name: "Tank", duration: "2h", mode: "split", longest_pause: "14h" };
  const { runs } = (await planned({ plans: [tank] })).devices.tank;
  const pauses = runs.slice(1).map(({ start }, at) => Date.parse(start) - Date.parse(runs[at].end));
  expect(runs.at(-1).start).toContain("06-12");
  expect(Math.max(...pauses)).toBeLessThanOrEqual(14 * HOUR);
});
