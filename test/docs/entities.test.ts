import { expect, test } from "vitest";
import { TABLES } from "../../src/entities/home-entities.ts";
import { textKeyOf } from "../../src/entities/render.ts";
import { translator } from "../../src/system/translate.ts";
import { COMPLETE } from "../entities/homes.ts";
import { snapshotOf, statesOf } from "../support/snapshot.ts";

const INTRODUCTION = `# Entities

<!-- Generated from src/entities by \`npm run docs\`. -->

An entity's id is \`PLATFORM.HOME_KEY\` in every language: \`price_today\` of a home named Home is
\`sensor.home_price_today\`. Entities that are not on by default can be enabled on the device's page.

- Prices are in the display unit, shown here as \`ct/kWh\`. Counts of intervals are quarter hours.
- "Next" and "previous" step by the supplier's slot. An "hour" is five quarters around its time.
- A sensor without a value is unknown. Current prices and diagnostics are unavailable instead.
- Times are local and carry their offset. States are English; \`label\` has the translation.
- Export entities, the standing charge and the facts about the home exist only if the source has them.
- A [plan](plans.md) with \`rolling_hours\` has the number \`plan_NAME_window\` in place of its deadline.
  One with \`once\` also has the switch \`plan_NAME_armed\`.

These attributes are left out of the tables:

| Attribute | Present |
|---|---|
| \`description\` | On every sensor |
| \`usage_tips\` | With the option \`extended_descriptions\` |
| \`label\` | On sensors with a fixed set of states |
| \`icon_color\` | Where a state is good or bad: a CSS colour for dashboard cards |
| \`estimate\` | True if a price that is shown is not published yet |
| \`generated\` | True on the current prices of the demo source |
| \`extreme_time\`, \`valley_start\`, \`valley_end\`, \`peak_start\`, \`peak_end\` | On a pattern that has them |
| \`is_tomorrow\` | True if the next phase is tomorrow's first |
| \`last_error\` | On the data status, after a failed request |
| \`relaxation_*\` | If the search for periods had to widen, or found too few |
| \`period_interval_smoothed_count\`, \`period_interval_level_gap_count\` | If a period bridges such quarters |
| \`error\`, \`too_large_to_record\`, \`yaxis_*_energy\`, \`yaxis_*_tax\` | On the chart sensors; see [Charts](charts.md) |
| \`periods_shortened\` | True if \`periods\` would be too large to record. It then holds only times and mean prices, of the first 110 or so |

On \`current_electricity_price\`, \`rating_level\` repeats the upper-case \`level\`, and \`rating\` is the
rating. Everywhere else \`rating_level\` is the rating.

The attributes of \`price_list\` can exceed the 16,384 bytes that Home Assistant records. If you enable
it, exclude it. If \`configuration.yaml\` already has a \`recorder:\` block, add to that one: a second would
replace it.

\`\`\`yaml
recorder:
  exclude:
    entities:
      - sensor.home_price_list
\`\`\`
`;

const EXPLAINED = /^(description|label|icon_color|relaxation_.*|period_interval_.*_count)$/;
const codes = (names) => names.map((name) => `\`${name}\``).join(", ");

function valuesOf({ choices, range, unit = "", deviceClass }) {
  if (choices) return codes(choices);
  if (range) return `${range.min} to ${range.max} ${unit}`.trim();
  return deviceClass === "timestamp" ? "time" : unit;
}

function line(row, { description, attributes }) {
  const cells = [
    codes([description.key]),
    description.platform,
    description.enabledByDefault ? "yes" : "no",
    valuesOf(description),
    attributes.description ?? translator("en")(`${textKeyOf(row)}.description`),
    codes(Object.keys(attributes).filter((name) => !EXPLAINED.test(name))),
  ];
  return `| ${cells.join(" | ")} |`;
}

test.each(TABLES)("the table $title has entities to document", ({ rows }) => {
  const advice = "add its feature's state as test/entities/examples/FEATURE.json";
  expect(rows(snapshotOf(COMPLETE)), advice).not.toEqual([]);
});

test("the page of entities is up to date", async () => {
  const states = statesOf(COMPLETE);
  const sections = TABLES.map(({ title, rows }) =>
    [
      `## ${title}\n`,
      "| Key | Platform | On | Values | Meaning | Attributes |",
      "|---|---|---|---|---|---|",
      ...rows(snapshotOf(COMPLETE)).map((row) => line(row, states[row.key])),
      "",
    ].join("\n"),
  );
  await expect([INTRODUCTION, ...sections].join("\n")).toMatchFileSnapshot(
    "../../docs/entities.md",
  );
});
