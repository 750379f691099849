import { expect, test } from "vitest";
import { energySensors } from "../../src/home/energy-sensors.ts";

const sensorsOf = (...energy_sources) => energySensors({ send: async () => ({ energy_sources }) });

test("takes a grid's power from the one of its rates that has it, in either form", async () => {
  const rates = [
    { type: "grid", stat_rate: null },
    { type: "grid", stat_rate: "sensor.grid" },
  ];
  expect((await sensorsOf(...rates)).gridPower).toBe("sensor.grid");
  const older = { type: "grid", power: [{ stat_rate: "sensor.meter" }] };
  expect((await sensorsOf(older)).gridPower).toBe("sensor.meter");
});

test("never takes a part for the whole, nor a statistic for a sensor", async () => {
  const found = await sensorsOf(
    { type: "grid", power: [{ stat_rate: "sensor.l1" }, { stat_rate: "sensor.l2" }] },
    { type: "solar", stat_rate: "sensor.east" },
    { type: "solar" },
    { type: "battery", stat_rate: "sensor.a", stat_soc: "sensor.a_level", capacity: 5 },
    { type: "battery", stat_rate: "sensor.b" },
    { type: "home", stat_rate: "supplier:power" },
  );
  expect(found).toEqual({});
});

test("finds nothing where Energy was never set up", async () => {
  expect(await energySensors({ send: () => Promise.reject(new Error("No prefs")) })).toEqual({});
});
