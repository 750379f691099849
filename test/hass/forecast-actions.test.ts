import { afterAll, beforeAll, expect, test } from "vitest";
import { pointsOf } from "../support/cards.ts";
import { installActions } from "./support/actions.ts";
import { eventually } from "./support/client.ts";
import { mockHomes, NIGHT } from "./support/homes.ts";
import { startInstallation } from "./support/installation.ts";

const CUT = "2026-01-15T00:00:00+01:00";

let homes;
let installation;
let hass;

beforeAll(async () => {
  homes = await mockHomes();
  installation = await startInstallation();
  hass = installation.hass;
  await installation.startWattwhen({ settings: homes.settingsFor("Berlin"), now: NIGHT });
  await installActions(hass);
  // Stores enough history at once. The background fetch would begin only after a minute.
  await ask("get_price", { start_time: "2025-12-25 00:00", end_time: "2026-01-08 00:00" });
  await eventually(async () => expect((await ask("get_forecast")).available).toBe(true));
});
afterAll(() => Promise.all([installation?.stop(), homes?.close()]));

const ask = (name, data = {}) => hass.ask(`script.wattwhen_${name}`, data);

test("get_forecast gives a week after the published prices, and the sensors agree", async () => {
  const { slots, start, end, cheapest_day, days } = await ask("get_forecast");
  expect([start, end]).toEqual([CUT, "2026-01-22T00:00:00+01:00"]);
  expect(slots).toHaveLength(672);
  await hass.waitForState("sensor.berlin_cheapest_coming_day", cheapest_day.date);
  const states = await hass.states();
  const tomorrow = states.find(({ entity_id }) => entity_id.endsWith("_expected_price_tomorrow"));
  expect(Number(tomorrow.state)).toBeCloseTo(days[0].price_mean * 100, 1);
  expect(tomorrow.attributes.forecast).toBe(true);
});

test("a search finds a cheap night five days ahead", async () => {
  const answer = await ask("find_cheapest_block", {
    duration: { hours: 3 },
    use_forecast: true,
    search_start_time: "22:00",
    search_start_day_offset: 4,
    search_end_time: "07:00",
    search_end_day_offset: 5,
  });
  expect(answer).toMatchObject({
    rests_on_forecast: true,
    window: { start: "2026-01-19T03:00:00+01:00", forecast: true },
  });
});

test("the week's card draws the forecast only where the published prices end", async () => {
  const { series } = await ask("get_apexcharts_yaml", { day: "week_ahead" });
  for (const line of series.slice(-3)) {
    const drawn = (await pointsOf(line, hass.send)).filter(([, price]) => price !== null);
    expect(drawn).toHaveLength(672);
    expect(drawn[0][0]).toBe(Date.parse(CUT));
  }
});
