import * as z from "zod";
import { slugOf } from "../core/text/slug.ts";
import { batterySchema } from "./battery.ts";
import { carsSchema, refuseTakenCarIds } from "./cars.ts";
import { chargerSchema } from "./charger.ts";
import { compareSchema } from "./compare.ts";
import { blankAs, idSchema, nameSchema, unquoted, zoneSchema } from "./fields.ts";
import { forecastSchema } from "./forecast.ts";
import { gridSchema } from "./grid.ts";
import { hdoSchema } from "./hdo.ts";
import { immersionSchema } from "./immersion.ts";
import { metersSchema } from "./meters/schema.ts";
import { optionsSchema } from "./options.ts";
import { plansSchema } from "./plans.ts";
import { priceEventsSchema } from "./price-events.ts";
import { solarSchema } from "./solar.ts";
import { sourceSchema } from "./sources.ts";
import { tariffSchema } from "./tariffs/schema.ts";

export const SETTINGS_VERSION = 1;
const MAX_HOMES = 200;
/** The add-on's own device has this id. */
export const OWN_ID = "wattwhen";

// The entity checks the arguments, so that a mistake in a chart cannot hold up other settings.
const chartExportSchema = z.record(z.string(), z.unknown(), {
  error: 'must hold arguments of get_chartdata, such as "day: today"',
});

const homeSchema = z
  .strictObject({
    name: nameSchema,
    id: blankAs(undefined, idSchema.optional()),
    zone: blankAs(undefined, zoneSchema.optional()),
    source: sourceSchema,
    hdo: blankAs(undefined, hdoSchema.optional()),
    options: blankAs({}, optionsSchema),
    chart_export: blankAs(undefined, chartExportSchema.optional()),
    tariff: blankAs(undefined, tariffSchema.optional()),
    price_events: blankAs(undefined, priceEventsSchema.optional()),
    forecast: blankAs(undefined, forecastSchema.optional()),
    meters: blankAs({}, metersSchema),
    compare: blankAs(undefined, compareSchema.optional()),
    solar: blankAs(undefined, solarSchema.optional()),
    grid: blankAs(undefined, gridSchema.optional()),
    plans: blankAs([], plansSchema),
    cars: blankAs([], carsSchema),
    battery: blankAs(undefined, batterySchema.optional()),
    immersion: blankAs(undefined, immersionSchema.optional()),
    ev_charger: blankAs(undefined, chargerSchema.optional()),
  })
  .refine(({ source, hdo }) => !(hdo && source.type === "hdo"), {
    path: ["hdo"],
    error: "cannot go with a source of type hdo, which holds the same fields",
  })
  .refine(({ source, tariff }) => tariff || source.type !== "tariff", {
    path: ["tariff"],
    error: "is missing; with a source of type tariff it is the whole price",
  })
  .refine(
    ({ source, hdo, tariff }) =>
      hdo || source.type === "hdo" || !tariff?.charges.some(({ type }) => type === "two_rate"),
    {
      path: ["hdo"],
      error: "is missing; a two_rate charge needs its low-tariff times",
    },
  )
  .refine(
    ({ source, tariff }) =>
      !["tariff", "hdo"].includes(source.type) ||
      !tariff?.charges.some(({ type }) => type === "dynamic"),
    {
      path: ["tariff"],
      error: "has a dynamic charge, which needs a source with market prices",
    },
  )
  .superRefine(refuseTakenCarIds)
  .transform((home) => ({ ...home, id: home.id ?? (slugOf(home.name) || "home") }));

const homesSchema = z
  .array(homeSchema, { error: 'must be a list, each home starting with "- name:"' })
  .max(MAX_HOMES, { error: `must hold at most ${MAX_HOMES} homes` })
  .superRefine((homes, context) => {
    const taken = new Set([OWN_ID]);
    homes.forEach(({ id }, index) => {
      const message = `gives the id "${id}", which is taken; choose another name, or set an id`;
      if (taken.has(id)) context.addIssue({ code: "custom", path: [index, "name"], message });
      taken.add(id);
    });
  });

export const settingsSchema = z.strictObject(
  {
    version: z.preprocess(
      unquoted,
      z
        .literal(SETTINGS_VERSION, {
          error: ({ input }) =>
            typeof input === "number" && input > SETTINGS_VERSION
              ? "is that of a newer Wattwhen; update Wattwhen"
              : `must be ${SETTINGS_VERSION}`,
        })
        .default(SETTINGS_VERSION),
    ),
    homes: z.preprocess((value) => (value === null ? [] : value), homesSchema),
  },
  { error: 'must start with "version: 1" and "homes:"' },
);

export type Settings = z.output<typeof settingsSchema>;
export type HomeSettings = Settings["homes"][number];
