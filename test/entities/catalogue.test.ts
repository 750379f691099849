import { expect, test, vi } from "vitest";
import { InputError } from "../../src/core/errors.ts";
import { entitiesOf } from "../../src/entities/home-entities.ts";
import { LANGUAGES } from "../../src/system/translate.ts";
import { PLAIN_PROFILE, snapshotOf, statesOf, TIBBER_FACTS } from "../support/snapshot.ts";
import { COMPLETE, june10, ORDINARY } from "./homes.ts";

function expand(pattern) {
  const [braces, choices] = /\{(.*?)\}/.exec(pattern) ?? [];
  if (!braces) return [pattern];
  return choices.split(",").flatMap((choice) => expand(pattern.replace(braces, choice)));
}

const IDS_OF_EVERY_HOME = `
  sensor.{current,next,previous}_electricity_price sensor.current_electricity_price_energy_dashboard
  sensor.hourly_price_{current,next} sensor.price_{today,tomorrow,trailing_24h,leading_24h}
  sensor.price_{next,trend}_{1,2,3,4,5,6,8,12}h sensor.{today,tomorrow}_s_{lowest,highest}_price
  sensor.{trailing,leading}_24h_{minimum,maximum}_price
  sensor.{current,next,previous,current_hour,next_hour}_price_{level,rating}
  sensor.{yesterday,today,tomorrow}_s_price_{level,rating,pattern}
  sensor.{today_s,tomorrow_s,next_24h,today_tomorrow}_price_volatility
  sensor.{current,next,previous}_price_rank_{today,today_tomorrow}
  sensor.current_price_rank_tomorrow sensor.hourly_price_{current,next}_rank_{today,today_tomorrow}
  sensor.price_trajectory_{2,3,4,5,6,8,12}h sensor.current_price_trend
  sensor.next_price_trend_change{,_in} binary_sensor.{best,peak}_price_period
  sensor.{best,peak}_price_{end_time,period_duration,remaining_minutes,progress}
  sensor.{best,peak}_price_next_{start_time,in_minutes} sensor.{current,next}_price_phase
  sensor.current_phase_{end_time,remaining,duration,progress}
  sensor.next_{rising,falling,flat}_phase_start sensor.time_to_next_{rising,falling,flat}_phase
  binary_sensor.in_{rising,falling,flat}_price_phase sensor.data_lifecycle_status
  binary_sensor.{tomorrow_s_data_available,api_connection}
  number.{best,peak}_price_{flexibility,relaxation_attempts,gap_tolerance}
  number.{best,peak}_price_minimum_{distance,period_length,periods}
  switch.{best,peak}_price_achieve_minimum_count
  binary_sensor.cheapest_{1,2,3,4,5,6}h_window sensor.cheapest_{1,2,3,4,5,6}h_window_start
  sensor.chart_{metadata,data_export} image.price_chart
  sensor.cheapest_coming_day sensor.expected_price_tomorrow
  button.refresh_prices event.tomorrow_s_prices_arrived sensor.price_list`
  .trim()
  .split(/\s+/)
  .flatMap(expand);

const idsOf = (home) =>
  entitiesOf(snapshotOf(home), Date.parse(home.now))
    .map(({ description }) => `${description.platform}.${description.key}`)
    .sort();
const extraIdsOf = (fields) =>
  idsOf({ ...ORDINARY, ...fields }).filter((id) => !IDS_OF_EVERY_HOME.includes(id));

test("every home has the same entities, with or without prices", () => {
  expect(IDS_OF_EVERY_HOME).toHaveLength(144);
  expect(idsOf(ORDINARY)).toEqual(IDS_OF_EVERY_HOME.toSorted());
  expect(idsOf({ now: ORDINARY.now, profile: undefined })).toEqual(idsOf(ORDINARY));
});

test("facts, export prices and a standing charge each add their own", () => {
  const facts = extraIdsOf({ profile: { ...PLAIN_PROFILE, facts: TIBBER_FACTS } });
  expect(facts.map((id) => id.split(".")[1]).sort()).toEqual(Object.keys(TIBBER_FACTS).sort());
  expect(extraIdsOf({ exportSlots: [] })).toEqual([
    "binary_sensor.best_export_period",
    ...expand("binary_sensor.dearest_export_{1,2,3,4,5,6}h_window"),
    "sensor.best_export_end_time",
    "sensor.best_export_next_start_time",
    "sensor.current_export_price",
    ...expand("sensor.dearest_export_{1,2,3,4,5,6}h_window_start"),
  ]);
  const profile = { ...PLAIN_PROFILE, hasStandingCharge: true };
  expect(extraIdsOf({ profile })).toEqual(["sensor.standing_charge"]);
});

test("what automations are commonly built on is enabled, and the price list is not", () => {
  const states = statesOf(ORDINARY);
  const common = `price_{today,tomorrow,trailing_24h} current_{electricity_price,price_rating}
    price_trend_{1,2,3,4,6}h best_price_{period,remaining_minutes,progress,next_in_minutes}`;
  const keys = common.split(/\s+/).flatMap(expand);
  expect(keys.filter((key) => !states[key].description.enabledByDefault)).toEqual([]);
  expect(states.price_list.description.enabledByDefault).toBe(false);
});

test.each(LANGUAGES)("names are distinct and no text is left unfilled in %s", (language) => {
  const options = { extended_descriptions: true };
  const entities = Object.values(statesOf({ ...COMPLETE, language, options }));
  expect(new Set(entities.map(({ description }) => description.name)).size).toBe(entities.length);
  for (const { description, attributes } of entities) {
    const texts = [description.name, attributes.description, attributes.usage_tips];
    expect([...texts, attributes.label].join(" ")).not.toMatch(/[{}]|entities\w*\.|states\./);
  }
});

test("a state stays English while its name and label are translated", () => {
  expect(statesOf({ ...ORDINARY, language: "de" }).today_s_price_volatility).toMatchObject({
    state: "moderate",
    description: { name: "Preisschwankung heute" },
    attributes: { label: "Mäßig" },
  });
});

test("usage tips come only with extended descriptions", () => {
  const tip = (options) => statesOf({ ...ORDINARY, options }).price_today.attributes.usage_tips;
  expect(tip({})).toBeUndefined();
  expect(tip({ extended_descriptions: true })).toMatch(/limit/);
});

test("across snapshots only the four entities with a moving icon change description", () => {
  const before = statesOf({ ...COMPLETE, now: june10("03:00") });
  const after = statesOf({ ...COMPLETE, now: june10("18:00") });
  const changed = Object.keys(before).filter((k) => before[k].description !== after[k].description);
  expect(changed).toEqual(
    expand("{current_price_level,current_price_trend,best_price_period,peak_price_period}"),
  );
});

test("within a quarter hour only countdowns change", () => {
  const first = statesOf({ ...COMPLETE, now: june10("02:01") });
  const later = statesOf({ ...COMPLETE, now: june10("02:14") });
  const changed = Object.keys(first).filter(
    (key) => JSON.stringify(first[key]) !== JSON.stringify(later[key]),
  );
  expect(changed).toContain("best_price_remaining_minutes");
  expect(changed.filter((key) => !/_minutes$|progress|remaining|_in$|^time_to/.test(key))).toEqual(
    [],
  );
});

test("numbers and switches show their option and set it", () => {
  const states = statesOf({ ...ORDINARY, options: { peak_price_flex: -25 } });
  expect(states.peak_price_flexibility).toMatchObject({
    state: 25,
    description: { range: { min: 0, max: 50, step: 1 }, unit: "%", category: "config" },
  });
  expect(states.best_price_achieve_minimum_count.state).toBe("on");
  const controls = { setOption: vi.fn(), refresh: vi.fn() };
  states.best_price_minimum_period_length.description.command("90.0", controls);
  states.peak_price_achieve_minimum_count.description.command("OFF", controls);
  states.refresh_prices.description.command("PRESS", controls);
  expect(controls.setOption.mock.calls).toEqual([
    ["best_price_min_period_length", 90],
    ["enable_min_periods_peak", false],
  ]);
  expect(controls.refresh).toHaveBeenCalledOnce();
});

test.each([
  ["best_price_flexibility", ""],
  ["best_price_flexibility", "0x10"],
  ["best_price_flexibility", "1,5"],
  ["best_price_achieve_minimum_count", "maybe"],
  ["refresh_prices", "ON"],
])("%s refuses %j", (key, payload) => {
  expect(() => statesOf(ORDINARY)[key].description.command(payload, {})).toThrow(InputError);
});
