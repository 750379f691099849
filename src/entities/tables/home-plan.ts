import { round } from "../../core/numbers.ts";
import { isoTime } from "../../core/time/format.ts";
import { hullOf } from "../../core/time/span.ts";
import { MONEY, type Row, type Table } from "../row.ts";

const SHARED = { textFile: "entities_home_plan", ...MONEY } as const;

const ROWS: readonly Row[] = [
  {
    ...SHARED,
    key: "planned_cost",
    icon: "mdi:home-clock",
    read({ snapshot: { homePlan, zone } }) {
      const plan = homePlan?.plan;
      return {
        state: round(plan?.cost, 2),
        attributes: {
          until: plan && isoTime(hullOf(plan.steps).end, zone),
          warnings: homePlan?.warnings.map(({ text }) => text),
        },
      };
    },
  },
  {
    ...SHARED,
    key: "planned_saving",
    icon: "mdi:piggy-bank",
    read({ snapshot: { homePlan } }) {
      const plan = homePlan?.plan;
      return {
        state: plan && round(plan.unplannedCost - plan.cost, 2),
        attributes: { unplanned_cost: plan && round(plan.unplannedCost, 2) },
      };
    },
  },
];

export const homePlan: Table = {
  title: "The home's plan",
  rows: (snapshot) => (snapshot.homePlan ? ROWS : []),
};
