import { expect, test } from "vitest";
import { parse } from "yaml";
import { ENGRATE_KEY, ENGRATE_TARIFF, mockEngrate } from "../support/engrate.ts";
import { mockTibber, TIBBER_TOKEN } from "../support/tibber.ts";
import { createWorld } from "../support/world.ts";

const flat = (price) => ({
  includes_vat: true,
  charges: [{ name: "Energy", type: "flat", price }],
});
const NIGHT = {
  vat: "25 %",
  includes_vat: false,
  charges: [
    {
      name: "Energy",
      type: "time_of_use",
      rates: [{ price: "10 ct/kWh", hours: "22:00-06:00" }, { price: "20 ct/kWh" }],
    },
    { name: "Tax", type: "flat", price: "4 ct/kWh" },
  ],
};
const SETTINGS = `version: 1
homes:
  # The main house
  - name: Home
    zone: Europe/Berlin
    source: { type: tariff }
    tariff: &shared ${JSON.stringify(flat("30 ct/kWh"))}
    options: { best_price_flex: 12 } # tuned
  - name: Cabin
    source: { type: tariff }
    tariff: *shared
  - name: Flat
    source: { type: tibber, token: ${TIBBER_TOKEN} }
`;

async function start(now = "2026-01-14T12:00:00Z") {
  const world = await createWorld(now);
  const engrate = await world.supplier(mockEngrate);
  await world.supplier(mockTibber);
  await world.start(SETTINGS);
  const send = (method, path, body, user) => world.request(`/api/${path}`, { method, body, user });
  const post = async (path, body) => (await send("POST", path, body)).body;
  return { world, engrate, send, post, saved: () => parse(world.readSettings()).homes };
}

test("the preview stacks a 25-hour day by component, and saves nothing", async () => {
  const { world, post } = await start("2026-10-25T12:00:00Z");
  const before = world.readSettings();
  const { day } = await post("homes/home/tariff/preview", { form: NIGHT });
  expect(day.names).toEqual(["Energy", "Tax", "VAT"]);
  expect(day.slots.at(-1).end - day.slots[0].start).toBe(25 * 3_600_000);
  expect(day.slots[0]).toMatchObject({ price: 17.5, parts: [10, 4, 3.5] });
  expect(Math.max(...day.slots.map(({ price }) => price))).toBe(30);
  expect(world.readSettings()).toBe(before);
});

test("saving keeps comments, other keys and a home that shared the tariff", async () => {
  const { world, send, saved } = await start();
  expect((await send("PUT", "homes/home/tariff", { form: NIGHT })).body.form).toEqual(NIGHT);
  expect(saved().map(({ tariff }) => tariff)).toEqual([NIGHT, flat("30 ct/kWh"), undefined]);
  expect(world.readSettings()).toMatch(/# The main house.*best_price_flex: 12 } # tuned/s);
});

test("a tariff that does not fit its home is explained and not saved", async () => {
  const { world, send, post } = await start();
  const before = world.readSettings();
  const twoRate = { name: "Grid", type: "two_rate", low: "1 ct/kWh", high: "2 ct/kWh" };
  for (const [form, cause] of [
    [flat("5 p/kWh"), "GBP"],
    [{ includes_vat: true, charges: [twoRate] }, "hdo is missing"],
  ]) {
    expect((await post("homes/flat/tariff/preview", { form })).fault).toMatch(cause);
    expect((await send("PUT", "homes/flat/tariff", { form })).body.message).toMatch(cause);
  }
  expect((await send("DELETE", "homes/home/tariff")).body.message).toMatch("the whole price");
  expect(world.readSettings()).toBe(before);
});

test("a tariff on top of a source can be removed", async () => {
  const { send, saved } = await start();
  await send("PUT", "homes/flat/tariff", { form: flat("5 ct/kWh") });
  expect(saved()[2].tariff).toEqual(flat("5 ct/kWh"));
  await send("DELETE", "homes/flat/tariff");
  expect(saved()[2]).not.toHaveProperty("tariff");
});

test("a fault names its field in the form, and its line in YAML", async () => {
  const { post } = await start();
  expect(await post("tariffs/faults", { form: flat("30") })).toMatchObject([
    { path: ["charges", 0, "price"], message: expect.stringMatching("needs its unit") },
  ]);
  expect(await post("tariffs/faults", { form: flat() })).toMatchObject([{ missing: true }]);
  const { text } = await post("tariffs/to-yaml", { form: flat("30 ct/kWh") });
  expect((await post("tariffs/from-yaml", { text })).form).toEqual(flat("30 ct/kWh"));
  const misspelt = await post("tariffs/from-yaml", { text: text.replace("price", "prize") });
  expect(misspelt.fault).toMatch("line 5: charges[0].prize is not known");
});

test("templates state no VAT rate, and the general ones take the home's currency", async () => {
  const { send } = await start();
  const { body } = await send("GET", "tariffs/templates?currency=GBP");
  expect(Object.values(body).filter(({ vat }) => vat)).toEqual([]);
  expect(body.flat.charges[0].price).toBe("0.3 GBP/kWh");
  expect(body.norway_steps.charges[1].price).toBe("7.13 øre/kWh");
});

test("a tariff from Engrate equals its file, and the key is kept nowhere", async () => {
  const { world, post } = await start();
  const key = ` ${ENGRATE_KEY}\n`;
  const [{ id }] = await post("tariffs/engrate/list", { key, by: "area", code: "STH" });
  const form = await post("tariffs/engrate/fetch", { key, id });
  const file = new TextEncoder().encode(JSON.stringify(ENGRATE_TARIFF));
  expect(await post("tariffs/file?name=grid.json", file)).toEqual(form);
  expect(form).toMatchObject({ name: ENGRATE_TARIFF.name, charges: [{ type: "pipeline" }] });
  expect(JSON.stringify([form, world.log, world.readSettings()])).not.toContain(ENGRATE_KEY);
});

test("a guest can neither see nor change a tariff, nor reach Engrate", async () => {
  const { send, engrate } = await start();
  for (const [method, path, body] of [
    ["GET", "homes/home/tariff"],
    ["PUT", "homes/home/tariff", { form: NIGHT }],
    ["DELETE", "homes/flat/tariff"],
    ["POST", "homes/home/tariff/preview"],
    ["POST", "tariffs/engrate/list", { key: ENGRATE_KEY, by: "area", code: "STH" }],
  ]) {
    expect((await send(method, path, body, "guest")).status).toBe(403);
  }
  expect(engrate.requests).toEqual([]);
});

test("a home that its tariff has stopped is listed, and can be mended", async () => {
  const { world, send, post } = await start();
  await world.restart(`${SETTINGS}    tariff: ${JSON.stringify(flat("5 p/kWh"))}\n`);
  const get = async (path) => (await send("GET", path)).body;
  const status = await get("status");
  expect(status.problems).toEqual([expect.stringMatching(/Flat has stopped.*the Tariff page/)]);
  expect(status.homes.map(({ tomorrow }) => tomorrow !== undefined)).toEqual([true, true, false]);
  expect((await get("homes")).homes.map(({ stopped }) => stopped)).toEqual([false, false, true]);
  expect((await get("diagnostics")).homes[2]).toEqual({ source: "tibber", stopped: true });
  expect((await get("homes/flat/hdo")).offered).toBe(false);
  expect(await get("homes/flat/tariff")).toMatchObject({ form: flat("5 p/kWh"), currency: "EUR" });

  const form = flat("5 ct/kWh");
  expect((await post("homes/flat/tariff/preview", { form })).day.slots).toHaveLength(96);
  expect((await send("PUT", "homes/flat/tariff", { form })).status).toBe(200);
  expect((await get("status")).problems).toEqual([]);
});
