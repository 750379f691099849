import { surplusOf } from "../../core/cars/steer.ts";
import type { PowerRun } from "../../core/home-plan/model.ts";
import { overlapping, spanAt } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import { sensorsOf } from "../../settings/battery.ts";

export interface Meters {
  readonly guard: { freshKw(now: number): number | undefined };
  readonly battery: {
    measured(now: number): { readonly batteryKw?: number; readonly solarKw?: number };
  };
}

/** What a car that draws `carKw` could have of the sun. Undefined in a home without a grid sensor. */
export function liveSurplus(
  { settings }: Home,
  { guard, battery }: Meters,
  { carKw, isCarFirst }: { carKw: number; isCarFirst: boolean },
  now: number,
): number | "lost" | undefined {
  const sensors = settings.battery && sensorsOf(settings.battery);
  const gridKw = guard.freshKw(now);
  const { batteryKw, solarKw } = battery.measured(now);
  if (gridKw === undefined) {
    const named = settings.grid?.power_entity ?? settings.ev_charger?.grid_entity;
    return (named ?? sensors?.grid_power) ? "lost" : undefined;
  }
  if (batteryKw === undefined && sensors?.battery_power) return "lost";
  // Without the battery's power or the panels', its discharge could not be told from sun.
  if (settings.battery && batteryKw === undefined && solarKw === undefined) return undefined;
  return surplusOf({ carKw, gridKw, batteryKw: batteryKw ?? 0, solarKw, isCarFirst });
}

/** Whether a kWh exported now earns more than the dearest one that `runs` would buy. */
export function prefersExport(home: Home, runs: readonly PowerRun[], now: number): boolean {
  const earned = spanAt(home.quartersToPlanOn("export", now), now)?.slot.price;
  if (earned === undefined || runs.length === 0) return false;
  const quarters = home.quartersToPlanOn("import", now);
  return runs.every((run) => {
    const bought = overlapping(quarters, run);
    return bought.length > 0 && bought.every(({ slot }) => slot.price < earned);
  });
}
