import { isMap, isScalar } from "yaml";
import { InputError } from "../../core/errors.ts";
import { sum } from "../../core/numbers.ts";
import type { Path } from "../../core/tariffs/form/charges.ts";
import { WEEKDAYS } from "../../core/tariffs/form/times.ts";
import { parseClock } from "../../core/time/format.ts";
import { fieldName, validateYaml, type YamlFile } from "../yaml.ts";
import { type RawUsage, type UsageVariable, usageSchema } from "./usage-schema.ts";

interface UsageSchedule {
  /** 0 is Monday. */
  readonly days: readonly number[];
  /** By start, in clock minutes. Each runs to the next, and the last round to the first. */
  readonly periods: readonly { readonly start: number; readonly name: string }[];
}

type UsageRates = Partial<Record<UsageVariable, number>>;

/** A calendar entry, with all that it inherits. It holds until the next. */
export interface UsageEntry {
  readonly from: string;
  readonly plan: string;
  readonly season: string;
  readonly report: readonly UsageVariable[];
  readonly schedules: readonly UsageSchedule[];
  /** By period name, with the file's own signs. */
  readonly rates: Readonly<Record<string, UsageRates>>;
}

export interface UsageFile {
  readonly settings: RawUsage["settings"];
  readonly calendar: readonly UsageEntry[];
  /** The file writes what the home pays as negative. */
  readonly costsNegative: boolean;
}

type Plan = RawUsage["plans"][number];
type Seasons = Map<string, UsageSchedule[]>;

function refuse(file: YamlFile, path: Path, message: string): never {
  throw new InputError(`line ${file.lineOf(path)}: ${fieldName(path)} ${message}`);
}

/** An object would put a season named "2024" first, and each inherits from the one before. */
function keysInOrder({ document }: YamlFile, path: Path): string[] {
  const node = document.getIn(path, true);
  return isMap(node) ? node.items.map(({ key }) => String(isScalar(key) ? key.value : key)) : [];
}

function periodsOf(periods: Readonly<Record<string, string>>): UsageSchedule["periods"] {
  return Object.entries(periods)
    .map(([time, name]) => ({ start: parseClock(time) ?? 0, name }))
    .sort((a, b) => a.start - b.start);
}

function seasonsOf(file: YamlFile, plan: Plan, index: number): Seasons {
  const seasons: Seasons = new Map();
  const schedules = new Map<string, UsageSchedule>();
  for (const season of keysInOrder(file, ["plans", index, "seasons"])) {
    const path = ["plans", index, "seasons", season];
    for (const [at, given] of (plan.seasons[season] ?? []).entries()) {
      const before = schedules.get(given.schedule);
      const days = given.days ?? before?.days;
      const periods = given.periods ? periodsOf(given.periods) : before?.periods;
      if (!days || !periods) refuse(file, [...path, at], "is new, and so needs days and periods");
      if (new Set(periods.map(({ start }) => start)).size < periods.length) {
        refuse(file, [...path, at, "periods"], "gives one time twice");
      }
      schedules.set(given.schedule, { days, periods });
    }
    WEEKDAYS.forEach((weekday, day) => {
      const holders = [...schedules].filter(([, { days }]) => days.includes(day));
      const names = holders.map(([name]) => name).join(" and ");
      if (holders.length === 0) refuse(file, path, `has no schedule for ${weekday} (day ${day})`);
      if (holders.length > 1) refuse(file, path, `has both ${names} on ${weekday} (day ${day})`);
    });
    seasons.set(
      season,
      [...schedules.values()].filter(({ days }) => days.length > 0),
    );
  }
  return seasons;
}

function calendarOf(file: YamlFile, { plans, calendar }: RawUsage): UsageEntry[] {
  const known = plans.map((plan, index) => {
    if (plans.findIndex(({ name }) => name === plan.name) < index) {
      refuse(file, ["plans", index, "name"], "is that of an earlier plan");
    }
    return { ...plan, seasons: seasonsOf(file, plan, index) };
  });
  const entries: UsageEntry[] = [];
  for (const from of Object.keys(calendar).sort()) {
    const path = ["calendar", from];
    const before = entries.at(-1);
    const { plan = before?.plan, season = before?.season, tariffs } = calendar[from] ?? {};
    const rates = tariffs ?? before?.rates;
    if (!plan || !season || !rates)
      refuse(file, path, "is the first entry, and so needs plan, season and tariffs");
    const { seasons, report } =
      known.find(({ name }) => name === plan) ??
      refuse(file, [...path, "plan"], "names no plan of the file");
    const schedules =
      seasons.get(season) ??
      refuse(file, [...path, "season"], `names no season of the plan "${plan}"`);
    const used = schedules.flatMap(({ periods }) => periods.map(({ name }) => name));
    const stray = Object.keys(tariffs ?? {}).find((name) => !used.includes(name));
    if (stray)
      refuse(file, [...path, "tariffs", stray], `is not a period of the season "${season}"`);
    const bare = used.find((name) => !Object.hasOwn(rates, name));
    if (bare) refuse(file, path, `has no rates for the period "${bare}"`);
    entries.push({ from, plan, season, report, schedules, rates });
  }
  return entries;
}

export function usageOf(file: YamlFile): UsageFile {
  const raw = validateYaml(file, usageSchema);
  const calendar = calendarOf(file, raw);
  // One period may pay the home to draw power, so the rates decide together.
  const supplyRates = calendar.flatMap(({ rates }) =>
    Object.values(rates).map((one) => one.GRID_SUPPLY ?? 0),
  );
  return { settings: raw.settings, calendar, costsNegative: sum(supplyRates) < 0 };
}
