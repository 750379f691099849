import { expect, test } from "vitest";
import { CHARGER_PRESETS } from "../../../src/core/cars/charger-settings.ts";
import { MINUTE } from "../../../src/core/time/span.ts";
import { chargerStandIn, hassWithChargers } from "../../support/chargers.ts";
import { june } from "../battery/devices.ts";
import { runningHome } from "./wallbox.ts";

test.each(CHARGER_PRESETS)(
  "%s is paused at plug-in, and charges at the planned time",
  async (preset) => {
    const charger = chargerStandIn(preset, { isPlugged: false, enableAll: true });
    const departures = [{ at: "07:00", energy_kwh: 2.2 }];
    const cars = [{ name: "Car", max_kw: 11, departures, control: true, charger: { preset } }];
    const { clock, update, problems } = await runningHome("11T02:54", { cars }, (clock) => ({
      ...hassWithChargers(clock, charger),
      notify: async () => {},
    }));
    async function kwhUntil(time) {
      let kwh = 0;
      await update();
      while (clock.now() < june(time)) {
        await clock.advanceTo(clock.now() + MINUTE);
        kwh += charger.deliver(MINUTE);
        await update();
      }
      return kwh;
    }
    await kwhUntil("11T02:55");
    expect(charger.calls).toEqual([]);
    charger.plugIn();
    expect(await kwhUntil("11T03:00")).toBe(0);
    expect(await kwhUntil("11T03:16")).toBeCloseTo(2.2, 1);
    expect([charger.box.watts, ...problems]).toEqual([0]);
  },
  15_000,
);
