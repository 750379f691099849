import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { CUT, hoursBefore, NOW } from "../features/forecast/homes.ts";
import { priceCsv, wattwhen } from "../support/command.ts";
import { scratchFolder } from "../support/folders.ts";
import { mockOpenMeteo } from "../support/open-meteo.ts";
import { closing } from "../support/sources.ts";
import { mockTibber } from "../support/tibber.ts";

function forecast(flag, text, ...more) {
  const path = join(scratchFolder(), flag === "--prices" ? "prices.csv" : "settings.yaml");
  writeFileSync(path, text);
  const now = new Date(NOW).toISOString();
  return wattwhen("forecast", flag, path, "--zone", "Europe/Berlin", "--now", now, ...more);
}
const fromFile = (days, ...more) => forecast("--prices", priceCsv(hoursBefore(CUT, days)), ...more);

test("a price file gives 168 hours in the main unit, without weather", async () => {
  const { slots, weather } = (await fromFile(20, "--json")).json();
  expect(weather).toBe(false);
  expect(slots).toHaveLength(168);
  expect(Object.keys(slots[0])).toEqual(["start", "end", "price", "low", "high"]);
  expect(slots[0].start).toBe("2026-01-15T01:00:00+01:00");
  expect(slots[0].price).toBeCloseTo(0.2, 1);
  expect((await fromFile(20)).stdout).toMatch(/2026-01-16 +24 .*Made without weather/s);

  const converted = await fromFile(20, "--json", "--currency", "CZK", "--exchange-rate", "25");
  expect(converted.json().slots[50].high).toBeCloseTo(25 * slots[50].high, 3);
});

test("a file that goes on for months is pointed out, and gives no coming day in them", async () => {
  const path = join(scratchFolder(), "prices.csv");
  writeFileSync(path, priceCsv(hoursBefore(Date.parse("2026-03-15T00:00Z"), 80)));
  const home = ["--prices", path, "--zone", "UTC", "--now", new Date(NOW).toISOString(), "--json"];
  expect((await wattwhen("forecast", ...home)).stderr).toContain("go on until 2026-03-15");
  const { days } = (await wattwhen("action", "get_forecast", ...home)).json();
  expect(days.map(({ date }) => date)).toEqual(["2026-01-15", "2026-01-16"]);
});

test("too few prices are named as the cause", async () => {
  expect(await fromFile(10, "--json")).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("there is no forecast: it needs at least 14 days of prices"),
  });
});

test("a supplier's home fetches its history and the weather, or says that it could not", async () => {
  const tibber = closing(await mockTibber({ now: () => NOW }));
  const weather = closing(await mockOpenMeteo({ now: () => NOW }));
  const homes = [{ name: "Home", source: tibber.settings, forecast: weather.settings }];
  const run = () => forecast("--settings", stringify({ homes }), "--json");
  expect((await run()).json()).toMatchObject({
    weather: true,
    attribution: expect.stringContaining("Open-Meteo.com"),
  });
  weather.fail(503);
  const { json, stderr } = await run();
  expect(json().weather).toBe(false);
  expect(stderr).toContain("without weather: Open-Meteo answered HTTP 503");
});
