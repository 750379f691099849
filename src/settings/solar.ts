import * as z from "zod";
import { blankAs, blockError, flagSchema, numberIn } from "./fields.ts";
import { source, typeError, withUsualType } from "./source-block.ts";
import { secretField, textField } from "./source-fields.ts";

const MAX_PLANES = 8;
const MAX_KW = 1000;
const MAX_SOLCAST_SITES = 2;
const COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split(" ");

/** In the order in which ESB numbers them. */
export const COUNTIES = `Carlow Cavan Clare Cork Donegal Dublin Galway Kerry Kildare Kilkenny Laois
  Leitrim Limerick Longford Louth Mayo Meath Monaghan Offaly Roscommon Sligo Tipperary Waterford
  Westmeath Wexford Wicklow`.split(/\s+/);

function numberField(min: number, max: number, unit: string) {
  return numberIn(min, max, `must be a number from ${min} to ${max}, ${unit}`);
}

function degreesOf(value: unknown): unknown {
  if (typeof value !== "string") return value;
  const letters = value.toUpperCase().replace(/ORTH|OUTH|AST|EST|[\s-]/g, "");
  return COMPASS.includes(letters) ? (COMPASS.indexOf(letters) * 360) / COMPASS.length : value;
}

function asList(value: unknown): unknown {
  return value === undefined || Array.isArray(value) ? value : [value];
}

function block<Shape extends z.ZodRawShape>(shape: Shape, example: string) {
  return z.strictObject(shape, { error: blockError(shape, `must be a block, such as ${example}`) });
}

const planeSchema = block(
  {
    kwp: numberField(0.1, MAX_KW, "in kWp"),
    tilt: blankAs(35, numberField(0, 90, "in degrees from flat")),
    bearing: blankAs(
      180,
      z.preprocess(degreesOf, numberField(0, 360, "as on a compass: 90 is east and 180 south")),
    ),
  },
  "{ kwp: 4.2, tilt: 35, bearing: 180 }",
);

const siteField = textField("must be a site's resource id, such as 1234-5678-9abc-def0", (text) =>
  /^[\da-f]{4}(-[\da-f]{4}){3}$/i.test(text) ? text.toLowerCase() : undefined,
);

const sitesError = `must list 1 or ${MAX_SOLCAST_SITES} different resource ids`;
const sitesField = z.preprocess(
  asList,
  z
    .array(siteField, { error: sitesError })
    .min(1, sitesError)
    .max(MAX_SOLCAST_SITES, sitesError)
    .refine((sites) => new Set(sites).size === sites.length, sitesError),
);

const countyField = textField("must be a county of the Republic, such as Dublin", (text) => {
  const name = text.toLowerCase().replace(/^(co\.?|county)\s+/, "");
  return COUNTIES.find((county) => county.toLowerCase() === name);
});

function solcastSensorField(day: string) {
  const usual = `sensor.solcast_pv_forecast_forecast_${day}`;
  return textField(`must be a sensor's id, such as ${usual}`, (text) =>
    /^sensor\.\w+$/.test(text) ? text.toLowerCase() : undefined,
  ).default(usual);
}

const FORECASTS = [
  source("solcast", {
    api_key: secretField("the API key of your Solcast account"),
    sites: sitesField,
    daily_limit: numberField(MAX_SOLCAST_SITES, 50, "in calls a day").default(10),
  }),
  source("solcast_sensors", {
    today: solcastSensorField("today"),
    tomorrow: solcastSensorField("tomorrow"),
  }),
  source("home_assistant", {}),
  source("open_quartz", {}),
  source("esb", { api_key: secretField("your ESB subscription key"), county: countyField }),
  source("forecast_solar", { api_key: secretField("your Forecast.Solar key").optional() }),
] as const;

const forecastSchema = z.preprocess(
  (value) => withUsualType(typeof value === "string" ? { type: value } : value),
  z.discriminatedUnion("type", FORECASTS, {
    error: typeError(FORECASTS.map(({ shape }) => shape.type.value)),
  }),
);

const planesError = `must list 1 to ${MAX_PLANES} planes, such as - { kwp: 4.2, tilt: 35, bearing: 180 }`;

/** A home's `solar`. The first of its `forecasts` decides; the others are only compared. */
export const solarSchema = block(
  {
    latitude: blankAs(undefined, numberField(-90, 90, "in degrees north").optional()),
    longitude: blankAs(undefined, numberField(-180, 180, "in degrees east").optional()),
    planes: z.preprocess(
      asList,
      z.array(planeSchema, { error: planesError }).min(1, planesError).max(MAX_PLANES, planesError),
    ),
    inverter_kw: blankAs(undefined, numberField(0.1, MAX_KW, "in kW").optional()),
    calibrate: blankAs(true, flagSchema),
    forecasts: z.preprocess(
      (value) => asList(value ?? "forecast_solar"),
      z
        .array(forecastSchema)
        .min(1, "must name a forecast, such as - forecast_solar")
        .refine(
          (all) => new Set(all.map(({ type }) => type)).size === all.length,
          "must not hold the same type twice",
        ),
    ),
  },
  "{ planes: [{ kwp: 4.2 }] }",
).refine(({ latitude, longitude }) => (latitude === undefined) === (longitude === undefined), {
  error: "needs both latitude and longitude, or neither to use Home Assistant's",
});

export type SolarSettings = z.output<typeof solarSchema>;
export type Plane = SolarSettings["planes"][number];
export type ForecastSettings = SolarSettings["forecasts"][number];
export type ForecastType = ForecastSettings["type"];
export type ForecastOf<Type extends ForecastType> = Extract<ForecastSettings, { type: Type }>;

export function solarSecretsOf(solar: SolarSettings | undefined): string[] {
  return (solar?.forecasts ?? []).flatMap((one) => ("api_key" in one && one.api_key) || []);
}
