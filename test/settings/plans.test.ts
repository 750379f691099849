import { expect, test } from "vitest";
import { settingsSchema } from "../../src/settings/schema.ts";
import { parseYaml, validateYaml } from "../../src/settings/yaml.ts";

const HEAD = "version: 1\nhomes:\n  - name: Home\n    source: { type: demo }\n    plans:\n";
const read = (...lines) => {
  const text = `${HEAD}      - name: Dish washer\n${lines.map((line) => `        ${line}\n`).join("")}`;
  return validateYaml(parseYaml(text), settingsSchema).homes[0].plans[0];
};

test.each(["2h", "120", "2:00", '"02:00:00"', "1h 50m", "{ hours: 2 }"])(
  "%s is 2 hours",
  (text) => {
    expect(read(`duration: ${text}`)).toMatchObject({ id: "dish_washer", duration: 120 });
  },
);

test("times need no quotes, choices no lower case, and a blank field is not set", () => {
  const plan = read("duration: 1h", "from: 20:00", "to: 7:00", "mode: Split", "max_price:");
  expect(plan).toMatchObject({ from: 1200, to: 420, mode: "split" });
  expect(plan.max_price).toBeUndefined();
});

test.each(["2,*,2", "[2, '*', 2]"])("the weighting %s is read", (text) => {
  expect(read("duration: 1h", `weighting: ${text}`).weighting).toEqual([2, "*", 2]);
});

test.each([
  [["to: 07:00"], /line 6: .*duration is missing/],
  [["duration: 2"], /line 7: homes\[0\].plans\[0\].duration must be from 15 minutes/],
  [["duration: 2h", "from: 06:00", "to: 07:00"], /line 7: .*longer than the window of 60/],
  [["duration: 2h", "to: 7"], /line 8: .*to must be a time of day/],
  [["duration: 2h", "deadline: 07:00"], /line 8: .*deadline is not known/],
  [["duration: 2h", "to: 07:00", "rolling_hours: 8"], /line 9: .*cannot go with from or to/],
  [["duration: 2h", "hours: minimum"], /line 8: .*hours needs min_price or max_price/],
  [["duration: 2h", "max_price: 0,15"], /line 8: .*max_price must be a price/],
  [["duration: 2h", "min_price: 2", "max_price: 1"], /line 8: .*is above max_price/],
  [["duration: 1h", "weighting: 1,2"], /line 8: .*must give 4 numbers/],
  [["duration: 1h", "weighting: 2,*", "mode: split"], /line 8: .*needs mode: continuous/],
  [["duration: 1h", "shortest_run: 2h"], /line 8: .*longer than the duration/],
])("%j is refused with its line and field", (lines, message) => {
  expect(() => read(...lines)).toThrow(message);
});

test.each(["Car", "Car cost"])("a second plan named %s would share an entity", (name) => {
  const plans = `      - { name: Car, duration: 1h }\n      - { name: ${name}, duration: 1h }\n`;
  expect(() => validateYaml(parseYaml(HEAD + plans), settingsSchema)).toThrow(/line 7: .*clashes/);
});

test.each([
  ["fri 07:00", 5],
  ["Friday at 7:00", 5],
  ["THURS. 07:00", 4],
  ["07:00 Mon", 1],
  ["Sat, 07:00:00", 6],
  ["So 07:00", 7],
  ["lørdag 07:00", 6],
])("the deadline %s is on weekday %i", (text, toWeekday) => {
  expect(read("duration: 1h", `to: ${text}`)).toMatchObject({ to: 420, toWeekday });
});

test.each([
  [["to: friday"], /to must be .*such as fri 07:00/],
  [["to: tomorrow 07:00"], /to must be .*such as fri 07:00/],
  [["to: fri 7:00 pm"], /to must be .*such as fri 07:00/],
  [["from: mon 18:00", "to: 07:00"], /to needs a weekday too/],
  [["from: 06:00", "to: fri 07:00"], /longer than the window of 60/],
  [["rolling_hours: 169"], /from 1 to 168/],
])("the span %j is refused", (lines, message) => {
  expect(() => read("duration: 2h", ...lines)).toThrow(message);
});
