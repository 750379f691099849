import { expect, test } from "vitest";
import { secretsOf, sourceSchema } from "../../src/settings/sources.ts";
import { ENTSOE_TOKEN, mockAwattar, mockEntsoe } from "../support/markets.ts";
import { dayOf, mockNordpool } from "../support/nordpool.ts";
import { createWorld } from "../support/world.ts";

const at = (clock) => `2026-12-20T${clock}:00+01:00`;

async function homeWithFallback(behaviour = {}) {
  const world = await createWorld(at("12:00"));
  const first = await world.supplier(mockNordpool, {
    area: "NL",
    priceAt: () => 0.1,
    ...behaviour,
  });
  const second = await world.supplier(mockEntsoe, { area: "NL", priceAt: () => 0.2 });
  const prices = () => world.service.coordinator.homes[0].prices;
  return {
    world,
    first,
    second,
    start: () =>
      world.start([{ name: "Home", source: { ...first.settings, fallback: second.settings } }]),
    error: () => prices().failure?.message,
    pricesOn: (date) => [
      ...new Set(
        prices()
          .slots("import", dayOf(date))
          .map(({ price, estimate }) => `${price}${estimate ? "?" : ""}`),
      ),
    ],
  };
}

test("the fallback waits until the first is really late, and gives way when it publishes", async () => {
  const { world, second, start, error, pricesOn } = await homeWithFallback({
    publishMinutes: 17 * 60,
  });
  await start();
  await world.skipTo(at("13:50"));
  expect([second.requests.length, error()]).toEqual([0, undefined]);
  await world.skipTo(at("14:10"));
  expect([pricesOn("2026-12-20"), pricesOn("2026-12-21")]).toEqual([["0.1"], ["0.2?"]]);
  expect(error()).toBe("Nord Pool is late; prices from ENTSO-E stand in");
  await world.skipTo(at("15:30"));
  await world.skipTo(at("17:10"));
  expect([pricesOn("2026-12-21"), error(), second.requests.length]).toEqual([
    ["0.1"],
    undefined,
    1,
  ]);
});

test("the fallback serves through a pause that the first asks for", async () => {
  const { world, first, start, error, pricesOn } = await homeWithFallback();
  first.fail(429, "", { "retry-after": "14400" });
  await start();
  expect(error()).toMatch(/^Nord Pool answered HTTP 429.*ENTSO-E stand in$/);
  await world.skipTo(at("13:30"));
  expect([pricesOn("2026-12-21"), first.requests.length]).toEqual([["0.2?"], 1]);
  first.recover();
  await world.skipTo(at("16:30"));
  expect([pricesOn("2026-12-20"), error()]).toEqual([["0.1"], undefined]);
});

test("both failures are named when both are down", async () => {
  const { first, second, start, error } = await homeWithFallback();
  first.fail(503);
  second.fail(401);
  await start();
  expect(error()).toMatch(/Nord Pool answered HTTP 503.*ENTSO-E refused source.fallback.token/);
});

test("set-up tries the fallback's token, and does not let it be sent elsewhere", async () => {
  const { world, second, start } = await homeWithFallback();
  await start();
  const check = async (fallback) => {
    const source = { type: "nordpool", area: "NL", fallback: { type: "entsoe", ...fallback } };
    return (await world.request("/api/setup/check", { method: "POST", body: { source } })).text;
  };
  expect(await check({ token: ENTSOE_TOKEN })).toMatch("Nord Pool NL; fallback ENTSO-E");
  expect(await check({ token: "mistyped" })).toMatch("refused source.fallback.token");
  expect(await check({ token: "any", base_url: second.url })).toMatch(
    "only be set in the settings",
  );
});

test("requests to aWATTar are counted across a restart", async () => {
  const world = await createWorld(at("12:00"));
  const server = await world.supplier(mockAwattar);
  const homes = (prefix) =>
    Array.from({ length: 7 }, (_, index) => ({
      name: `${prefix}${index}`,
      source: server.settings,
    }));
  await world.start(homes("a"));
  await world.restart(homes("b"));
  expect(server.requests).toHaveLength(12);
});

test.each([
  [{ type: "energy_charts" }, "has prices in EUR, but the source in SEK"],
  [{ type: "awattar" }, "lacks area SE3"],
  [{ type: "energy_charts", area: "SE4" }, "same area"],
  [{ type: "nordpool" }, "another service"],
  [{ type: "demo" }, "must be one of nordpool"],
  [{ type: "energy_charts", fallback: { type: "nordpool" } }, /^takes area$/],
])("the fallback %j is refused", (fallback, message) => {
  const { error } = sourceSchema.safeParse({ type: "nordpool", area: "SE3", fallback });
  expect(error.issues[0].message).toMatch(message);
});

test("an unknown area is named before its fallback", () => {
  const { error } = sourceSchema.safeParse({
    type: "awattar",
    area: "XX",
    fallback: { type: "nordpool" },
  });
  expect(error.issues.map(({ message }) => message)).toEqual(["must be one of AT, DE-LU"]);
});

test("the fallback's token is a secret", () => {
  const source = { type: "awattar", area: "AT", fallback: { type: "entsoe", token: "abc" } };
  expect(secretsOf(sourceSchema.parse(source))).toEqual(["abc"]);
});
