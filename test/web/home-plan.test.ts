import { expect, test } from "vitest";
import { usageHome } from "../support/usage.ts";
import { createWorld } from "../support/world.ts";

const PATH = "/api/homes/home/home-plan";
const CAR = { name: "Car", max_kw: 5, departures: [{ at: "07:00", energy_kwh: 10 }] };
const DISHWASHER = { name: "Dishwasher", duration: "2h", once: true };

async function start(devices = { cars: [CAR], plans: [DISHWASHER] }) {
  const world = await createWorld("2026-11-10T15:00:00+01:00");
  await world.start([usageHome(devices)]);
  const put = (path, body, user) => world.request(PATH + path, { method: "PUT", body, user });
  return { put, get: async () => (await world.request(PATH, { user: "guest" })).body };
}

test("a car's run has its reason and deadline, and saves against starting at once", async () => {
  const { plan } = await (await start()).get();
  const [car] = plan.devices;
  expect(car.runs[0]).toMatchObject({
    kwh: 10,
    reason: "cheapest",
    deadline: Date.parse("2026-11-11T07:00:00+01:00"),
  });
  const kwh = car.runs.reduce((total, run) => total + run.kwh, 0);
  expect(car.cost).toBeCloseTo(kwh * 0.2);
  expect(car.saving).toBeCloseTo(kwh * 0.1);
  expect(plan.battery).toBeUndefined();
});

test("a home without devices has no plan", async () => {
  const reply = await (await start({})).get();
  expect(reply).toMatchObject({ cars: [], once: [], warnings: [], hasRoomForCar: true });
  expect(reply.plan).toBeUndefined();
});

test("a refused change names its cause, and changes nothing", async () => {
  const { get, put } = await start();
  const before = await get();
  const at = "2026-11-11T09:00";
  const refused = [
    ["/cars/car", { mode: "off" }, 403, "administrator", "guest"],
    ["/plans/dishwasher", { armed: true }, 403, "administrator", "guest"],
    ["/cars/van", { mode: "off" }, 404, "no such car"],
    ["/cars/car", { mode: "fast" }, 400, "mode"],
    ["/cars/car", { departure: { at } }, 400, "energy_kwh or percent"],
    ["/cars/car", { departure: { at, percent: 80 } }, 400, "soc_entity"],
    [
      "/cars/car",
      { mode: "off", departure: { at: "soon", energy_kwh: 5 } },
      400,
      "date and a time",
    ],
    ["/plans/dishwasher", { armed: "yes" }, 400, "armed"],
    ["/plans/dryer", { armed: true }, 400, "dryer"],
  ];
  for (const [path, body, status, cause, user] of refused) {
    const reply = await put(path, body, user);
    expect([reply.status, reply.body.message]).toEqual([status, expect.stringContaining(cause)]);
  }
  expect(await get()).toMatchObject({ cars: before.cars, once: before.once });
});
