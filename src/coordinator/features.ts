import { BatteryController } from "../features/battery/controller.ts";
import { reasonText } from "../features/battery/state.ts";
import { Cars } from "../features/car/cars.ts";
import { Charger } from "../features/car/charger.ts";
import { OctopusProducts } from "../features/compare/products.ts";
import { StatisticsWriter } from "../features/costs/statistics.ts";
import { CostTracker } from "../features/costs/tracker.ts";
import { DeviceTester } from "../features/device-tests/tester.ts";
import { Devices } from "../features/devices/devices.ts";
import type { Failsafe } from "../features/devices/failsafe.ts";
import { Dispatches } from "../features/dispatches/dispatches.ts";
import { PriceForecaster } from "../features/forecast/forecaster.ts";
import { Grid } from "../features/grid/grid.ts";
import { Guard } from "../features/grid/guard.ts";
import { LowTariffTimes } from "../features/hdo/low-tariff-times.ts";
import { HomePlanner } from "../features/home-plan/home-planner.ts";
import { Immersion } from "../features/hot-water/immersion.ts";
import { Gas } from "../features/meters/gas.ts";
import { GlowmarktReadings } from "../features/meters/glowmarkt.ts";
import { FileImports } from "../features/meters/imports.ts";
import { StatisticsReader } from "../features/meters/statistics.ts";
import { SupplierReadings } from "../features/meters/supplier.ts";
import { PlanDevices } from "../features/plans/plan-devices.ts";
import { Planner } from "../features/plans/planner.ts";
import { OctopusSessions } from "../features/price-events/octopus-sessions.ts";
import { PriceEvents } from "../features/price-events/price-events.ts";
import { SolarForecast } from "../features/solar/forecast.ts";
import { OutdatedAmounts } from "../features/tariff/outdated-amounts.ts";
import { TempoColours } from "../features/tariff/tempo-colours.ts";
import type { Feature, FeatureContext } from "../home/feature.ts";
import type { Home } from "../home/home.ts";

/**
 * The one list of a home's features. They are configured and ticked in this order, and one that has
 * a `state` is in the snapshot under its name here.
 */
export function createFeatures(home: Home, context: FeatureContext, failsafe?: Failsafe) {
  const hdo = new LowTariffTimes(context);
  const dispatches = new Dispatches(home, context);
  const tempo = new TempoColours(context);
  home.useSignals({
    tempoColours: (span) => tempo.series(span),
    lowTariff: (span) => hdo.lowTariff(span),
    reprice: (slots) => dispatches.reprice(slots),
    versions: () => [hdo.state(), dispatches.state(), tempo.known],
  });
  const octopusSessions = new OctopusSessions(home, context);
  const priceEvents = new PriceEvents(home, context, { octopus: octopusSessions });
  home.useEvents(() => priceEvents.all);
  const supplier = new SupplierReadings(home, context);
  const statisticsReader = new StatisticsReader(home, context);
  const gas = new Gas(home, context, { supplier });
  const solar = new SolarForecast(home, context);
  const forecast = new PriceForecaster(home, context);
  const grid = new Grid(home, context, { solar });
  const devices = new Devices(home, context, failsafe, reasonText);
  const guard = new Guard(home, context, { grid });
  const homePlan = new HomePlanner(home, context, { solar, forecast, grid });
  const plans = new Planner(home, context, { grid, forecast, homePlan });
  const battery = new BatteryController(home, context, { solar, grid, guard, devices, homePlan });
  const charger = new Charger(home, context, { grid, battery });
  const cars = new Cars(home, context, {
    forecast,
    charger,
    schedules: homePlan,
    battery,
    devices,
    guard,
  });
  grid.connect({ car: cars, plans, battery });
  guard.connect({ battery });
  homePlan.connect({ devices: [plans, cars], battery });
  return {
    hdo,
    dispatches,
    octopusSessions,
    priceEvents,
    supplier,
    glowmarkt: new GlowmarktReadings(home, context, { supplier }),
    statisticsReader,
    imports: new FileImports(home, context),
    gas,
    tempo,
    outdatedAmounts: new OutdatedAmounts(home, context),
    solar,
    forecast,
    grid,
    costs: new CostTracker(home, context, { grid, statisticsReader }),
    statisticsWriter: new StatisticsWriter(home, context, { gas, statisticsReader }),
    products: new OctopusProducts(context),
    devices,
    tester: new DeviceTester(home, context, { devices, grid, battery }),
    plans,
    battery,
    charger,
    cars,
    immersion: new Immersion(home, context, { battery }),
    guard,
    // After the devices, so that it sees what they read in this tick.
    homePlan,
    // After the home's plan, so that no run is started that it is about to move.
    planDevices: new PlanDevices(home, context, { plans, devices, guard, homePlan }),
  } satisfies Record<string, Feature>;
}

export type Features = ReturnType<typeof createFeatures>;
