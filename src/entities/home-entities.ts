import type { Snapshot } from "../coordinator/snapshot.ts";
import type { Entity } from "./entity.ts";
import { Moment, once } from "./moment.ts";
import { render } from "./render.ts";
import type { Row, Table } from "./row.ts";
import { battery } from "./tables/battery.ts";
import { cars } from "./tables/cars.ts";
import { charger } from "./tables/charger.ts";
import { charts } from "./tables/charts.ts";
import { controls } from "./tables/controls.ts";
import { costs } from "./tables/costs.ts";
import { diagnostics } from "./tables/diagnostics.ts";
import { dispatches } from "./tables/dispatches.ts";
import { exporting } from "./tables/export.ts";
import { forecast } from "./tables/forecast.ts";
import { gas } from "./tables/gas.ts";
import { hdo } from "./tables/hdo.ts";
import { homeFacts } from "./tables/home-facts.ts";
import { homePlan } from "./tables/home-plan.ts";
import { images } from "./tables/images.ts";
import { levels } from "./tables/levels.ts";
import { patterns } from "./tables/patterns.ts";
import { periods } from "./tables/periods.ts";
import { plans } from "./tables/plans.ts";
import { priceList } from "./tables/price-list.ts";
import { prices } from "./tables/prices.ts";
import { ranks } from "./tables/ranks.ts";
import { solar } from "./tables/solar.ts";
import { trends } from "./tables/trends.ts";
import { volatility } from "./tables/volatility.ts";
import { windows } from "./tables/windows.ts";

export const TABLES: readonly Table[] = [
  prices,
  levels,
  volatility,
  ranks,
  trends,
  periods,
  patterns,
  forecast,
  exporting,
  dispatches,
  windows,
  homePlan,
  plans,
  hdo,
  gas,
  costs,
  solar,
  battery,
  cars,
  charger,
  priceList,
  charts,
  images,
  diagnostics,
  homeFacts,
  controls,
];

/** Most entities change only on the quarter hour, so the ticks in between reuse them. */
interface EntityCache {
  readonly rows: readonly Row[];
  quarterStart?: number;
  /** By row. Undefined for a row that read `moment.now`, which is rendered at every tick. */
  entities: (Entity | undefined)[];
}

const cacheOf = once(
  (snapshot: Snapshot): EntityCache => ({
    rows: TABLES.flatMap((table) => table.rows(snapshot)),
    entities: [],
  }),
);

/** Every entity of the home, enabled or not, as it stands at `now`. */
export function entitiesOf(snapshot: Snapshot, now: number): Entity[] {
  const moment = new Moment(snapshot, now);
  const cache = cacheOf(snapshot);
  if (cache.quarterStart !== moment.quarterStart) cache.entities = [];
  cache.quarterStart = moment.quarterStart;
  return cache.rows.map((row, index) => {
    const before = moment.clockReads;
    const entity = cache.entities[index] ?? render(row, moment);
    cache.entities[index] = moment.clockReads === before ? entity : undefined;
    const { draw } = row;
    return draw ? { ...entity, image: () => draw(moment) } : entity;
  });
}
