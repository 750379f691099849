import { expect, test } from "vitest";
import { mockOctopus, OCTOPUS_KEY } from "../support/octopus.ts";
import { SUPERVISOR_TOKEN } from "../support/supervisor.ts";
import { mockTibber, TIBBER_HOME_ID, TIBBER_TOKEN, tibberHome } from "../support/tibber.ts";
import { BROKER_PASSWORD, createWorld, eventually } from "../support/world.ts";

async function tibberWorld(now, options) {
  const world = await createWorld(now);
  const tibber = await world.supplier(mockTibber, options);
  await world.start([{ name: "Home", source: tibber.settings }]);
  const expectState = (key, state) => eventually(() => expect(world.mqtt.state(key)).toBe(state));
  return { world, tibber, expectState };
}

test.each([429, 503, 404])(
  "stored prices bridge an outage with status %i, also after a restart",
  async (status) => {
    const { world, tibber, expectState } = await tibberWorld("2026-11-10T12:50:00+01:00");
    await world.fillHistory();
    const before = tibber.requests.length;
    tibber.fail(status);
    await world.advanceTo("2026-11-10T17:00:00+01:00");
    expect(tibber.requests.length - before).toBeGreaterThanOrEqual(4);
    expect(tibber.requests.length - before).toBeLessThanOrEqual(6);
    expect(world.logged(/WARNING|ERROR/)).toHaveLength(1);

    await world.restart();
    await expectState("current_electricity_price", 45);
    await expectState("api_connection", "off");
    expect(world.mqtt.entity("api_connection").attributes).toMatchObject({
      using_cached_data: true,
      last_successful_update: "2026-11-10T12:50:00+01:00",
    });
    expect(world.mqtt.entity("data_lifecycle_status").attributes.last_error).toContain(status);
    expect(world.notifications()).toEqual([]);

    await world.skipTo("2026-11-11T00:00:00+01:00");
    await expectState("current_electricity_price", null);
    await eventually(() => expect(world.notifications()).toHaveLength(1));

    tibber.recover();
    await world.skipTo("2026-11-11T02:00:00+01:00");
    await expectState("current_electricity_price", 15);
    await eventually(() => expect(world.notifications()).toEqual([]));
    expect(world.logged(/can be fetched again/)).toHaveLength(1);
  },
);

test("Retry-After holds across a restart and a press of the refresh button", async () => {
  const { world, tibber } = await tibberWorld("2026-11-10T12:00:00+01:00");
  tibber.fail(429, "", { "retry-after": "7200" });
  await world.skipTo("2026-11-10T13:10:00+01:00");
  const held = tibber.requests.length;
  await world.skipTo("2026-11-10T15:09:00+01:00");
  await world.restart();
  await world.service.coordinator.homes[0].refresh();
  expect(tibber.requests).toHaveLength(held);
  await world.skipTo("2026-11-10T15:11:00+01:00");
  expect(tibber.requests.length).toBeGreaterThan(held);
});

test("nulls during maintenance keep the stored prices, and are asked about again", async () => {
  const { world, tibber, expectState } = await tibberWorld("2026-11-10T12:00:00+01:00");
  tibber.set({ nulls: ["priceInfo", "priceInfoRange"] });
  await world.skipTo("2026-11-10T17:10:00+01:00");
  await expectState("current_electricity_price", 45);
  await expectState("tomorrow_s_data_available", "off");
  tibber.set({ nulls: [] });
  await world.skipTo("2026-11-10T17:30:00+01:00");
  await expectState("tomorrow_s_data_available", "on");
});

test("a price of zero is a price", async () => {
  const { expectState } = await tibberWorld("2026-11-10T00:00:00+01:00", { priceAt: () => 0 });
  await expectState("current_electricity_price", 0);
});

test("a wrong token gives one message, loses no price, and is mended without a restart", async () => {
  const { world, tibber, expectState } = await tibberWorld("2026-11-10T03:00:00+01:00");
  world.writeSettings([
    { name: "Home", source: { ...tibber.settings, token: "a-mistyped-token" } },
  ]);
  await eventually(() =>
    expect(world.notifications()).toEqual([expect.stringContaining("source.token")]),
  );
  await world.skipTo("2026-11-10T18:00:00+01:00");
  await expectState("current_electricity_price", 45);
  expect(world.logged(/ERROR/)).toEqual([expect.stringContaining("source.token")]);

  world.writeSettings([{ name: "Home", source: tibber.settings }]);
  await eventually(() => expect(world.notifications()).toEqual([]));
  await expectState("tomorrow_s_data_available", "on");
});

test("a home without a contract and a supplier that hangs leave the other homes alone", async () => {
  const world = await createWorld("2026-11-10T03:00:00+01:00");
  const cabinId = "00000000-0000-4000-8000-0000000000bb";
  const homes = [tibberHome(), tibberHome({ id: cabinId, currentSubscription: null })];
  const tibber = await world.supplier(mockTibber, { homes });
  const octopus = await world.supplier(mockOctopus);
  octopus.intercept(() => new Promise(() => {}));
  await world.start([]);
  world.writeSettings([
    { name: "Flat", source: octopus.settings },
    { name: "Cabin", source: { ...tibber.settings, home_id: cabinId } },
    { name: "Home", source: { ...tibber.settings, home_id: TIBBER_HOME_ID } },
  ]);
  await eventually(() => expect(world.mqtt.state("current_electricity_price")).toBe(15));
  await eventually(() =>
    expect(world.notifications()).toEqual([expect.stringMatching(/^Cabin: .*contract/)]),
  );
  await eventually(() => expect(world.mqtt.state("api_connection", "cabin")).toBe("off"));
  expect(world.mqtt.latest.get("wattwhen/flat/availability")).toBe("offline");
});

test("no secret gets out, even if a supplier repeats it", async () => {
  const world = await createWorld("2026-11-10T03:00:00+01:00");
  const tibber = await world.supplier(mockTibber);
  const octopus = await world.supplier(mockOctopus);
  tibber.fail(200, { errors: [{ message: `odd token ${TIBBER_TOKEN}` }], data: null });
  octopus.intercept(({ headers }) => ({
    status: 400,
    body: { detail: `${OCTOPUS_KEY} ${headers.authorization}` },
  }));
  const homes = [
    { name: "Home", source: tibber.settings },
    { name: "Flat", source: octopus.settings },
  ];
  await world.start(homes, { env: { WATTWHEN_LOG_LEVEL: "debug" } });
  await eventually(() => expect(world.notifications()).toHaveLength(2));
  await world.flush();
  expect(world.mqtt.state("data_lifecycle_status", "flat")).toBe("error");
  const everything = JSON.stringify([world.log, world.mqtt.messages, world.notifications()]);
  for (const secret of [
    TIBBER_TOKEN,
    OCTOPUS_KEY,
    btoa(`${OCTOPUS_KEY}:`),
    SUPERVISOR_TOKEN,
    BROKER_PASSWORD,
  ]) {
    expect(everything.includes(secret), secret).toBe(false);
  }
});
