import { expect, it } from "vitest";
import { checks, decide, morning } from "./day.ts";

const green = { status: morning("green"), soc: 50 };
const greenAfternoon = { status: "green" };

it.each([
  ["hold", "hold"],
  ["time_of_use", "self_consumption"],
  ["export", "self_consumption"],
  ["charge", "self_consumption"],
])("begun in %s, restores %s at the floor", (mode, restored) => {
  const check = checks(green);
  check("08:00", { mode });
  expect(check("08:05", { soc: 40.5 }).mode).toBe("export");
  expect(check("08:10", { soc: 40 })).toMatchObject({
    mode: restored,
    reason: "rules.floor_reached",
  });
});

it("never goes below the site's reserve", () => {
  expect(decide("08:00", { ...green, site: { reservePercent: 45 } }).targetPercent).toBe(45);
});

it("suspends the other rules", () => {
  const check = checks({ soc: 90 });
  check("16:00");
  expect(check("17:30")).toMatchObject({ mode: "export", values: { tariff: "peak" } });
});

it("extends by its first length until the period changes", () => {
  const check = checks(green);
  expect(check("09:10").values.until).toBe("09:36");
  expect(check("09:40")).toMatchObject({
    reason: "rules.export_extended",
    values: { until: "10:06" },
  });
  expect(check("10:10").reason).toBe("rules.export_ended");
});

it("is not extended in the cheap window", () => {
  const check = checks({ ...green, buy: (hour) => (hour >= 9 && hour < 11 ? 0.1 : 0.3) });
  check("08:45");
  expect(check("09:15").reason).toBe("rules.export_ended");
});

it("is restored when the next check comes a day later", () => {
  const check = checks(green);
  check("08:00");
  expect(check("08:30", { day: "2026-06-11" }).reason).toBe("rules.export_ended");
});

it("ends when the clock is put back", () => {
  const check = checks(green);
  check("08:00");
  expect(check("08:05", { day: "2026-06-01" }).reason).toBe("rules.export_ended");
});

it("does not cool down for as long as the clock is put back", () => {
  const check = checks(green);
  check("09:30");
  check("10:00");
  expect(check("09:00", { day: "2026-06-01" }).mode).toBe("export");
});

it("stops when exporting begins to cost money", () => {
  const check = checks(green);
  check("08:00");
  expect(check("08:05", { sell: -0.01 }).reason).toBe("rules.export_stopped");
});

it("retries a restore until the inverter has left export", () => {
  const check = checks(green);
  check("08:00");
  check("08:05", { soc: 40 });
  const retried = { mode: "self_consumption", reason: "rules.restore_retried" };
  expect(check("08:10", { mode: "export" })).toMatchObject(retried);
  expect(check("08:15", { mode: undefined }).mode).toBe("self_consumption");
  expect(check("08:20", { mode: "export" })).toMatchObject(retried);
  expect(check("08:25").reason).toBe("rules.status_green");
});

it("cools down for 15 minutes", () => {
  const check = checks(green);
  check("09:30");
  check("10:00");
  expect(check("10:10", greenAfternoon).mode).toBe("self_consumption");
  expect(check("10:15", greenAfternoon).mode).toBe("export");
});

it("after the floor, lets a period export only from 47.5 %", () => {
  const check = checks(green);
  check("08:00");
  check("08:30", { soc: 40 });
  expect(check("10:00", { ...greenAfternoon, soc: 47 }).mode).toBe("self_consumption");
  expect(check("10:05", { ...greenAfternoon, soc: 47.5 }).mode).toBe("export");
});
