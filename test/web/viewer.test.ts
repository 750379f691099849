import { expect, test } from "vitest";
import { saveReadings } from "../support/usage.ts";
import { createWorld, eventually } from "../support/world.ts";

const source = { type: "tariff" };
const tariff = { includes_vat: true, charges: [{ name: "E", type: "flat", price: "30 ct/kWh" }] };

test("a source that has no name of its own is titled in the viewer's language", async () => {
  const config = { time_zone: "Europe/Berlin", currency: "EUR", language: "de", state: "RUNNING" };
  const world = await createWorld("2026-01-14T12:00:00Z", { config });
  await world.start([{ name: "Home", source, tariff }]);
  const get = async (path) => (await world.request(`/api/${path}`)).body;
  const post = async (path, body) =>
    (await world.request(`/api/${path}`, { method: "POST", body })).body;
  await eventually(async () => expect((await get("texts")).language).toBe("de"));
  saveReadings(world.service.coordinator.homes[0], "2026-01-12T00:00:00Z", { import: [1, 1] });
  expect([
    (await get("homes")).homes[0].title,
    (await get("status")).homes[0].source,
    (await get("homes/home/prices")).source,
    (await get("homes/home/tariff")).title,
    (await post("setup/check", { source, tariff })).quote.title,
    (await post("homes/home/compare/ranking")).ranking.ranked[0].name,
  ]).toEqual(Array(6).fill("Eigener Tarif"));
});
