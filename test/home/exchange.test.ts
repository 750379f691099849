import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { parseMoney } from "../../src/core/tariffs/form/amounts.ts";
import { DAY, HOUR } from "../../src/core/time/span.ts";
import { sourceSchema } from "../../src/settings/sources.ts";
import { readingsFrom } from "../features/costs/homes.ts";
import { wattwhen } from "../support/command.ts";
import { mockEcb } from "../support/ecb.ts";
import { scratchFolder } from "../support/folders.ts";
import { startsIn } from "../support/http-server.ts";
import { mockEntsoe } from "../support/markets.ts";
import { mockNordpool } from "../support/nordpool.ts";
import { createWorld, eventually } from "../support/world.ts";

/** A Wednesday, before tomorrow's prices are out. */
const NOW = "2026-01-14T09:00:00Z";
const FIXED = { currency: "CZK", exchange_rate: 25 };
const TARIFF = {
  vat: "21 %",
  includes_vat: false,
  charges: [
    { name: "Spot", type: "dynamic" },
    { name: "Fee", type: "flat", price: "720 Kč/MWh" },
  ],
};

const at = (time) => Date.parse(time);
const homeIn = (world) => world.service.coordinator.homes[0];
const noonOf = (date) => ({ start: at(`${date}T11:00Z`), end: at(`${date}T11:15Z`) });
const priceOn = (world, date, direction = "import") =>
  homeIn(world).pricing.slots(direction, noonOf(date))[0]?.price;

async function pastPriceOn(world, date) {
  await homeIn(world).fillHistory("import", noonOf(date));
  return priceOn(world, date);
}

/** A Czech home whose spot price is 100 EUR/MWh. */
async function czechHome({ now = NOW, market = { priceAt: () => 0.1 } } = {}) {
  const world = await createWorld(now);
  const spot = await world.supplier(mockEntsoe, { area: "CZ", ...market });
  const ecb = await world.supplier(mockEcb);
  const homes = (fields, tariff) => [
    { name: "Home", source: { ...spot.settings, ...fields }, tariff },
  ];
  return { world, spot, ecb, homes, daily: homes({ currency: "CZK", ...ecb.settings }) };
}

function priceFile(folder) {
  const starts = startsIn({ start: at(NOW) - 3 * DAY, end: at(NOW) + 5 * DAY }, HOUR);
  const rows = starts.map((start) => `${new Date(start).toISOString()},0.1,0.04`);
  const path = join(folder, "prices.csv");
  writeFileSync(path, ["start,price,export_price", ...rows].join("\n"));
  return { type: "file", path, includes_vat: false };
}

test("Czech spot with a fee in crowns and VAT costs 3.8962 Kč, and is stored in euros", async () => {
  const { world, ecb, homes } = await czechHome();
  await world.start(homes(FIXED, TARIFF));
  await eventually(() => expect(world.mqtt.state("current_electricity_price")).toBe(3.8962));
  expect(ecb.requests).toEqual([]);
  await world.restart(homes({}));
  expect(priceOn(world, "2026-01-14")).toBe(0.1);
});

test("an edited rate leaves past bills alone, unless it is given a date", async () => {
  const { world, homes } = await czechHome();
  await world.start(homes(FIXED, TARIFF));
  homeIn(world).meters.save("import", readingsFrom("2026-01-12T10:00Z", [10]), "billing");
  await pastPriceOn(world, "2026-01-12");
  const bill = async () =>
    (await world.request("/api/homes/home/costs.csv?from=2026-01-12&to=2026-01-12")).text;
  const before = await bill();
  expect(before).toContain("38.96");

  const edit = (body) =>
    world.request("/api/homes/home/currency", {
      method: "PUT",
      body: { currency: "CZK", ...body },
    });
  expect((await edit({ exchange_rate: 30 })).body).toMatchObject({ price: 4.5012 });
  await world.restart();
  expect(await bill()).toBe(before);

  await edit({ exchange_rate: 30, exchange_rate_from: "2026-01-12" });
  expect(await bill()).toContain("45.01");
});

test("a rate with a date to come waits for it", async () => {
  const { world, homes } = await czechHome();
  await world.start(homes(FIXED));
  await world.restart(homes({ ...FIXED, exchange_rate: 30, exchange_rate_from: "2026-01-16" }));
  await world.skipTo("2026-01-15T14:00Z");
  const prices = ["14", "15", "16"].map((day) => priceOn(world, `2026-01-${day}`));
  expect(prices).toEqual([2.5, 2.5, 3]);
});

test.each([
  ["a weekday", "2026-04-10", 2.408],
  ["a Monday, by Friday's rate", "2026-03-30", 2.427],
  ["the day after Easter", "2026-04-07", 2.402],
  ["a day older than the ECB's recent rates", "2025-12-28", 2.424],
])("the ECB's rate prices %s", async (_, date, price) => {
  const { world, daily } = await czechHome({ now: "2026-04-10T09:00Z" });
  await world.start(daily);
  expect(await pastPriceOn(world, date)).toBe(price);
});

test("the afternoon's rate moves neither tomorrow's prices nor its periods", async () => {
  const { world, ecb, daily } = await czechHome({ market: {} });
  await world.start(daily);
  await world.fillHistory();
  const forHistory = ecb.requests.length - 1;
  const shown = () => {
    const { slots, best } = homeIn(world).priceSnapshot(world.clock.now()).import;
    return { slots, periods: best.periods };
  };
  await world.advanceTo(at("2026-01-14T12:30Z"));
  const announced = shown();
  expect(announced.slots.at(-1).end).toBe(at("2026-01-15T23:00Z"));
  expect(announced.periods.length).toBeGreaterThan(0);
  await world.skipTo("2026-01-14T16:00Z");
  await homeIn(world).refresh();
  expect(shown()).toEqual(announced);
  expect(ecb.requests).toHaveLength(2 + forHistory);
});

test("in an outage the last rate stands in for good, and a restart needs no network", async () => {
  const { world, spot, ecb, daily } = await czechHome();
  await world.start(daily);
  ecb.fail(503);
  await world.skipTo("2026-01-15T13:00Z");
  expect(priceOn(world, "2026-01-16")).toBe(2.413);
  expect(homeIn(world).prices.failure.message).toMatch(/ECB answered HTTP 503.*stands in/);

  spot.fail(503);
  await world.restart();
  expect(priceOn(world, "2026-01-16")).toBe(2.413);

  spot.recover();
  ecb.recover();
  await world.skipTo("2026-01-16T13:00Z");
  expect(["16", "17"].map((day) => priceOn(world, `2026-01-${day}`))).toEqual([2.413, 2.415]);
  expect(homeIn(world).prices.failure).toBeUndefined();
});

test("without any rate the price is unknown, until the ECB answers", async () => {
  const { world, ecb, daily } = await czechHome();
  ecb.fail(200);
  await world.start(daily);
  expect(priceOn(world, "2026-01-14")).toBeUndefined();
  expect(homeIn(world).prices.failure.message).toMatch(/web page.*has no exchange rate/);
  ecb.recover();
  await world.advanceTo(at(NOW) + HOUR / 2);
  await eventually(() => expect(world.mqtt.state("current_electricity_price")).toBe(2.412));
});

test("the ECB's file of the day serves when that of recent days fails", async () => {
  const { world, ecb, daily } = await czechHome();
  ecb.intercept(({ url }) => (url.pathname.includes("hist") ? { status: 500 } : undefined));
  await world.start(daily);
  expect(priceOn(world, "2026-01-14")).toBe(2.413);
});

test("a currency that the ECB does not list is named", async () => {
  const { world, ecb, homes } = await czechHome();
  await world.start(homes({ currency: "RSD", ...ecb.settings }));
  expect(homeIn(world).prices.failure).toMatchObject({
    kind: "settings",
    message: expect.stringContaining("no rate for RSD"),
  });
});

test("a file in pounds is converted by way of the euro, for import and export", async () => {
  const { world, ecb } = await czechHome();
  const source = { ...priceFile(world.folder), source_currency: "GBP", currency: "SEK" };
  await world.start([{ name: "Home", source: { ...source, ...ecb.settings } }]);
  expect(priceOn(world, "2026-01-15")).toBe(1.375);
  expect(priceOn(world, "2026-01-15", "export")).toBe(0.55);
  expect(priceOn(world, "2026-01-17")).toBeUndefined();
  await world.advanceTo(at(NOW) + HOUR / 2);
  expect(ecb.requests).toHaveLength(1);
});

test("prices that are in the home's currency already are not multiplied", async () => {
  const { world } = await czechHome();
  const source = { ...priceFile(world.folder), currency: "EUR", exchange_rate: 25 };
  await world.start([{ name: "Home", source }]);
  expect(priceOn(world, "2026-01-14")).toBeUndefined();
  expect(homeIn(world).prices.failure.message).toContain("in EUR already");
});

test("Nord Pool is asked for euros, so that a fallback can stand in", async () => {
  const world = await createWorld(NOW);
  const first = await world.supplier(mockNordpool);
  const second = await world.supplier(mockEntsoe, { area: "SE3", priceAt: () => 0.1 });
  first.fail(503);
  const conversion = { currency: "SEK", exchange_rate: 11, fallback: second.settings };
  await world.start([{ name: "Home", source: { ...first.settings, ...conversion } }]);
  expect(first.requests[0].url.searchParams.get("currency")).toBe("EUR");
  expect(priceOn(world, "2026-01-14")).toBe(1.1);
});

test("a file home is converted and back in the panel, and keeps its own currency", async () => {
  const world = await createWorld(NOW);
  await world.start([{ name: "Home", source: { ...priceFile(world.folder), currency: "GBP" } }]);
  const put = (body) => world.request("/api/homes/home/currency", { method: "PUT", body });
  expect((await put({ exchange_rate: 25 })).text).toContain("currency is missing");
  expect((await put(FIXED)).body).toMatchObject({ price: 2.5, exchange: FIXED });
  expect(world.readSettings()).toContain("source_currency: GBP");
  expect((await put({})).body).toMatchObject({ price: 10, display: { currency: "GBP" } });
  expect(world.readSettings()).not.toMatch(/exchange_rate|source_currency/);
});

test("a command gives the converted price", async () => {
  const folder = scratchFolder();
  const home = { name: "Home", zone: "Europe/Prague", tariff: TARIFF };
  const homes = [{ ...home, source: { ...priceFile(folder), ...FIXED } }];
  const path = join(folder, "settings.yaml");
  writeFileSync(path, stringify({ version: 1, homes }));
  const { stdout } = await wattwhen("states", "--settings", path, "--now", NOW);
  expect(stdout).toMatch(/current_electricity_price .*3\.8962/);
});

test.each([
  [{ currency: "CZK" }, /needs exchange_rate/],
  [{ exchange_rate: 25 }, /is missing/],
  [{ currency: "EUR", exchange_rate: 25 }, /in EUR without exchange_rate/],
  [{ currency: "CKZ", exchange_rate: 25 }, /code of a currency/],
  [{ currency: "CZK", exchange_rate: 0 }, /must be ecb, or/],
  [{ currency: "CZK", exchange_rate: "cnb" }, /must be ecb, or/],
  [{ exchange_rate_from: "2026-01-01" }, /only goes with exchange_rate/],
])("a market refuses %j", (fields, message) => {
  const { error } = sourceSchema.safeParse({ type: "energy_charts", area: "CZ", ...fields });
  expect(error.issues[0].message).toMatch(message);
});

test.each([
  ["5,5 snt/kWh", 0.055, "EUR"],
  ["720 Kč/MWh", 0.72, "CZK"],
  ["72 hal/kWh", 0.72, "CZK"],
  ["12 centimes/kWh", 0.12, "EUR"],
  ["12 c€/kWh", 0.12, "EUR"],
  ["45 gr/kWh", 0.45, "PLN"],
  ["21 Rp./kWh", 0.21, "CHF"],
])("%s is an amount", (text, value, currency) => {
  expect(parseMoney(text)).toEqual({ value, per: "kWh", currencies: [currency] });
});
