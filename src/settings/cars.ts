import * as z from "zod";
import { CAR_MODES, type Car } from "../core/cars/car.ts";
import { HOLIDAY_COUNTRIES, parseHolidays } from "../core/tariffs/form/public-holidays.ts";
import { heedsHolidays, parseDays } from "../core/tariffs/form/times.ts";
import { slugOf } from "../core/text/slug.ts";
import { parseClock } from "../core/time/format.ts";
import { actionField, rangeField } from "./battery-fields.ts";
import { carChargerSchema } from "./car-charger.ts";
import { flagSchema, idSchema, nameSchema, unquoted } from "./fields.ts";
import { choiceField, dottedIdField, textField } from "./source-fields.ts";
import { fields, items, listOf, timesShape } from "./tariffs/fields.ts";

export const MAX_CARS = 4;
export const MAX_DEPARTURES = 14;
export const TARGET_PERCENT = { min: 1, max: 100, step: 1 } as const;
export const TARGET_KWH = { min: 0, max: 250, step: 0.5 } as const;

const HOLIDAYS_HINT = `must be a country (${HOLIDAY_COUNTRIES.join(", ")}) or days, such as 24 dec`;
const NEEDS_SENSOR = "needs the car's capacity_kwh and soc_entity";

const clockField = textField('must be a time of day, such as "07:00"', parseClock);
const powerField = rangeField(0.1, 100, "in kilowatts");
const energyField = rangeField(TARGET_KWH.min, TARGET_KWH.max, "in kWh");
const entityField = (example: string) => dottedIdField(`an entity id, such as ${example}`);

const departureSchema = fields(
  {
    days: timesShape.days,
    at: clockField,
    percent: rangeField(TARGET_PERCENT.min, TARGET_PERCENT.max, "in percent").optional(),
    energy_kwh: energyField.optional(),
  },
  '{ at: "07:00", energy_kwh: 10 }',
);

const carFields = fields(
  {
    name: nameSchema,
    id: idSchema.optional(),
    mode: choiceField(CAR_MODES).default("planned"),
    max_kw: powerField,
    min_kw: powerField.optional(),
    arrives: clockField.default(18 * 60),
    departures: listOf(departureSchema, 0, MAX_DEPARTURES).default([]),
    holidays: items(parseHolidays, HOLIDAYS_HINT).optional(),
    max_price: z.preprocess(unquoted, z.number("must be a price per kWh, such as 0.15")).optional(),
    minimum_percent: rangeField(0, 100, "in percent").optional(),
    minimum_kwh: energyField.optional(),
    capacity_kwh: rangeField(1, TARGET_KWH.max, "in kWh").optional(),
    losses_percent: rangeField(0, 50, "in percent").default(10),
    usual_kwh: energyField.default(10),
    control: flagSchema.default(false),
    safe_current_a: rangeField(6, 80, "in amperes").default(6),
    phases: z.preprocess(unquoted, z.literal([1, 2, 3], "must be 1, 2 or 3")).optional(),
    notify: actionField.optional(),
    soc_entity: entityField("sensor.car_battery").optional(),
    plugged_entity: entityField("binary_sensor.car_plugged_in").optional(),
    power_entity: entityField("sensor.charger_power").optional(),
    charger: carChargerSchema.optional(),
  },
  "name and max_kw",
);

export function hasChargeSensor(car: Car): boolean {
  const isReported = car.soc_entity !== undefined || car.charger?.preset === "tesla";
  return car.capacity_kwh !== undefined && isReported;
}

function shareADay(a = "all_days", b = "all_days"): boolean {
  const [first, second] = [parseDays(a), parseDays(b)];
  return (["ordinary", "holiday"] as const).some((kind) =>
    first?.[kind].some((day) => second?.[kind].includes(day)),
  );
}

function namesHolidays(days = "all_days"): boolean {
  const parsed = parseDays(days);
  return parsed !== undefined && heedsHolidays(parsed);
}

type Conflict = readonly [isBroken: boolean, path: (string | number)[], message: string];

function conflictsOf(car: Car): Conflict[] {
  const { departures, minimum_percent } = car;
  const isBlind = !hasChargeSensor(car);
  return [
    [car.min_kw > car.max_kw, ["min_kw"], "is above max_kw"],
    [car.control && !car.charger, ["control"], "needs a charger"],
    [minimum_percent !== undefined && isBlind, ["minimum_percent"], NEEDS_SENSOR],
    ...departures.flatMap(({ days, at, percent, energy_kwh }, index): Conflict[] => [
      [
        (percent === undefined) === (energy_kwh === undefined),
        ["departures", index],
        "needs either energy_kwh or percent",
      ],
      [
        !car.holidays && namesHolidays(days),
        ["departures", index, "days"],
        'needs the holidays; add "holidays: NO" or the like to the car',
      ],
      [percent !== undefined && isBlind, ["departures", index, "percent"], NEEDS_SENSOR],
      [
        departures.slice(0, index).some((other) => other.at === at && shareADay(other.days, days)),
        ["departures", index, "days"],
        "has a day on which another departure has the same time",
      ],
    ]),
  ];
}

export const carSchema = carFields.transform((given, context) => {
  const car: Car = {
    ...given,
    id: given.id ?? (slugOf(given.name) || "car"),
    min_kw: given.min_kw ?? given.max_kw,
  };
  for (const [isBroken, path, message] of conflictsOf(car)) {
    if (isBroken) context.addIssue({ code: "custom", path, message });
  }
  return car;
});

export const carsSchema = z
  .array(carSchema, { error: 'must be a list, each car starting with "- name:"' })
  .max(MAX_CARS, { error: `must hold at most ${MAX_CARS} cars` });

interface Devices {
  readonly plans: readonly { readonly id: string }[];
  readonly cars: readonly Car[];
}

/** The home's plan names plans and cars by their ids alone. */
export function refuseTakenCarIds({ plans, cars }: Devices, context: z.RefinementCtx): void {
  cars.forEach(({ id }, index) => {
    if (![...plans, ...cars.slice(0, index)].some((other) => other.id === id)) return;
    const message = `gives the id "${id}", which a plan or another car has; set another id`;
    context.addIssue({ code: "custom", path: ["cars", index, "name"], message });
  });
}
