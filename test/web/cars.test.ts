import { expect, test } from "vitest";
import { parse } from "yaml";
import { createWorld } from "../support/world.ts";

const CARS = "/api/homes/home/cars";
const CHECK = "/api/homes/home/car-check";
const HOME = `version: 1
homes:
  - name: Home
    zone: Europe/Berlin
    source: { type: demo }
    plans:
      - { name: Dryer, duration: 2h }
`;
const SETTINGS = `${HOME}    cars:
      # The blue one
      - name: Car
        id: car
        max_kw: 7.4 # one phase
        max_price: 0.57
        charger: { preset: easee }
        departures:
          - { days: mon-thu, at: "07:00", energy_kwh: 10 } # office
          - { days: fri, at: "08:00", energy_kwh: 5 } # market
          - { days: [ sat, sun ], at: "10:00", energy_kwh: 20 } # trips
`;

async function start(settings = SETTINGS) {
  const world = await createWorld("2026-11-10T15:00:00+01:00");
  await world.start(settings);
  return {
    world,
    send: (method, path, body, user) => world.request(path, { method, body, user }),
    list: async () => (await world.request(CARS)).body.cars,
    saved: () => parse(world.readSettings()).homes[0].cars,
  };
}

test("only an administrator reads, checks or changes a car's settings", async () => {
  const { send, list } = await start();
  const [draft] = await list();
  expect(draft).toMatchObject({ arrives: "18:00", max_price: 57 });
  expect((await send("GET", CARS, undefined, "guest")).status).toBe(403);
  for (const [method, path] of [
    ["POST", CARS],
    ["POST", CHECK],
    ["PUT", `${CARS}/car`],
    ["DELETE", `${CARS}/car`],
  ]) {
    expect((await send(method, path, draft, "guest")).status).toBe(403);
  }
});

test("an edit keeps the comments, the id and what the form does not show", async () => {
  const { world, send, list } = await start();
  const before = world.readSettings();
  const [draft] = await list();
  const departures = draft.departures.with(0, { ...draft.departures[0], at: "06:30" });
  await send("PUT", `${CARS}/car`, {
    ...draft,
    id: "other",
    max_kw: 11,
    max_price: 28.7,
    departures,
  });
  expect(world.readSettings()).toBe(
    before.replace("7.4", "11").replace("07:00", "06:30").replace("0.57", "0.287"),
  );
});

test("a removed departure takes its comment along, and the others keep theirs", async () => {
  const { world, send, list } = await start();
  const before = world.readSettings();
  const [draft] = await list();
  await send("PUT", `${CARS}/car`, { ...draft, departures: draft.departures.toSpliced(1, 1) });
  expect(world.readSettings()).toBe(before.replace(/.*# market\n/, ""));
  await send("PUT", `${CARS}/car`, { ...draft, departures: [] });
  expect((await list())[0].departures).toEqual([]);
  await send("PUT", `${CARS}/car`, draft);
  expect(await list()).toEqual([draft]);
});

test("departures that two cars share change for the edited one alone", async () => {
  const { send, list } = await start(`${HOME}    cars:
      - { name: Car, max_kw: 11, min_kw: 11, departures: &usual [{ at: "07:00", energy_kwh: 9 }] }
      - { name: Van, max_kw: 11, departures: *usual }
`);
  const [car, van] = await list();
  const departures = [{ at: "09:00", energy_kwh: 4 }];
  await send("PUT", `${CARS}/car`, { ...car, name: "Blue", max_kw: 7, departures });
  expect(await list()).toEqual([{ ...car, name: "Blue", max_kw: 7, departures }, van]);
});

test("four cars are added without their defaults, a fifth is refused, and one is removed", async () => {
  const { send, saved } = await start(HOME);
  const add = (name) => send("POST", CARS, { name, max_kw: 11, arrives: "18:00", departures: [] });
  for (const name of ["A", "B", "C", "D"]) expect((await add(name)).status).toBe(200);
  expect(saved()[0]).toEqual({ name: "A", id: "a", max_kw: 11 });
  expect((await add("E")).body.message).toContain("at most 4 cars");
  await send("DELETE", `${CARS}/b`);
  expect(saved().map(({ id }) => id)).toEqual(["a", "c", "d"]);
  expect((await send("DELETE", `${CARS}/b`)).status).toBe(404);
});

test("a fault is given with its field, and nothing is saved", async () => {
  const { world, send } = await start();
  const before = world.readSettings();
  for (const [fields, key, message] of [
    [{ min_kw: 12 }, "min_kw", "is above"],
    [{ max_price: "15" }, "max_price", "must be a price"],
    [{ name: "Car" }, "name", "has already"],
    [{ name: "Dryer" }, "name", "has already"],
    [{ departures: [{ at: "", energy_kwh: 5 }] }, "departures.0.at", "time of day"],
    [{ departures: [{ at: "07:00", percent: 80 }] }, "departures.0.percent", "soc_entity"],
    [{ colour: "red" }, "car", "colour is not known"],
  ]) {
    const draft = { name: "Van", max_kw: 11, ...fields };
    expect((await send("POST", CHECK, draft)).body).toEqual({
      faults: { [key]: expect.stringContaining(message) },
    });
    expect((await send("POST", CARS, draft)).body.message).toContain(message);
  }
  const plan = await send("POST", "/api/homes/home/plan-preview", { name: "Car", duration: 60 });
  expect(plan.body.faults).toEqual({ name: expect.stringContaining("has already") });
  expect(world.readSettings()).toBe(before);
});
