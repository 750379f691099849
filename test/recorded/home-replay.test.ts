import { expect, test } from "vitest";
import { wattwhen } from "../support/command.ts";
import { scratchFolder } from "../support/folders.ts";
import { writeReferenceYear } from "../support/reference-year.ts";

// From Monday 3 April. The car's first window is cut. The price forecast sets in after two weeks.
const WEEKS = { firstDay: 92, days: 21 };

test.each(["solar", "battery"] as const)(
  "in three spring weeks, the %s home saves by planning and meets every deadline",
  async (name) => {
    const args = [...writeReferenceYear(scratchFolder(), WEEKS)(name), "--json"];
    const { unplanned, planned } = (await wattwhen(...args)).json().strategies;
    const perfect = (await wattwhen(...args, "--forecast", "perfect")).json().strategies.planned;
    for (const result of [unplanned, planned, perfect]) {
      expect(result).toMatchObject({ missed: 0, deadlines: 21 + 21 + 14 });
      expect(result.device_kwh).toBeCloseTo(21 * (1.2 + 6) + 14 * 10, 1);
    }
    expect(perfect.cost).toBeLessThan(planned.cost);
    expect(unplanned.cost - planned.cost).toBeGreaterThan(0.7 * (unplanned.cost - perfect.cost));
    expect(planned.cost).toBeLessThan(0.8 * unplanned.cost);
  },
  120_000,
);
