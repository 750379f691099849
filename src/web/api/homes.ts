import { type Context, Hono } from "hono";
import * as z from "zod";
import type { ManagedHome } from "../../coordinator/managed-home.ts";
import { InputError } from "../../core/errors.ts";
import { showPrice } from "../../core/prices/display.ts";
import { spanAt } from "../../core/time/span.ts";
import { EXCHANGE_FIELDS, type ExchangeSettings } from "../../settings/exchange.ts";
import { nameSchema } from "../../settings/fields.ts";
import { publishedSettings, type SourceSettings, sourceSchema } from "../../settings/sources.ts";
import { tariffSchema } from "../../settings/tariffs/schema.ts";
import { firstFault } from "../../settings/yaml.ts";
import { attempt } from "../../sources/reply.ts";
import type { Language } from "../../system/translate.ts";
import { homeOf, readyHome, type WebContext } from "../context.ts";
import { adminOnly, validBody, type WebEnv } from "../http.ts";
import {
  addHome,
  keyOf,
  removeHome,
  renameHome,
  replaceKey,
  setSourceFields,
} from "./homes-edits.ts";
import { type Quote, requestedSource, tryFallback, trySource } from "./setup-trial.ts";
import { snapshotUnlessStopped } from "./stopped-home.ts";
import { sourceTitle, viewerLanguage } from "./viewer.ts";
import {
  saveWeather,
  type WeatherChoice,
  weatherChoiceSchema,
  weatherOffer,
} from "./weather-switch.ts";

const AddRequest = z.strictObject({
  name: nameSchema,
  source: requestedSource,
  tariff: tariffSchema.optional(),
  forecast: weatherChoiceSchema.optional(),
  drop_demo: z.boolean().default(false),
});
const RenameRequest = z.strictObject({ name: nameSchema });
const KeyRequest = z.strictObject({
  key: z.string().trim().min(1, { error: "must not be empty" }),
});

const { exchange_rate, exchange_rate_from, currency } = EXCHANGE_FIELDS;
const CurrencyRequest = z.strictObject({ currency, exchange_rate, exchange_rate_from });

/** A home that has stopped has no price. */
export interface HomeDetails extends Partial<Quote> {
  readonly id: string;
  readonly name: string;
  readonly type: string;
  readonly title: string;
  readonly stopped: boolean;
  /** Of the price sensor, unless the user has changed it in Home Assistant. */
  readonly entityId: string;
  /** The place of the secret in the source's block, if it has one. */
  readonly keyField?: string;
  readonly keyRefused: boolean;
  /** Present if the prices are converted. */
  readonly exchange?: Pick<ExchangeSettings, "currency" | "exchange_rate">;
  readonly forecast: WeatherChoice;
  readonly error?: string;
}

export interface HomesReply {
  readonly homes: readonly HomeDetails[];
  /** There is a Home Assistant, and the user has not yet agreed to install into it. */
  readonly offerInstall: boolean;
}

function detailsOf(home: ManagedHome, now: number, language: Language): HomeDetails {
  const { id, name, source, forecast } = home.settings;
  const snapshot = snapshotUnlessStopped(home, now);
  const slot = snapshot && spanAt(snapshot.import.slots, now);
  const { failure } = home.prices;
  const keyField = keyOf(source)?.path.join(".");
  return {
    id,
    name,
    type: source.type,
    title: sourceTitle(source, home.prices.profile, language),
    stopped: snapshot === undefined,
    display: snapshot?.display,
    price: slot && showPrice(slot.price, snapshot.display),
    entityId: `sensor.${id}_current_electricity_price`,
    keyField,
    // A fault in the settings names its field.
    keyRefused: failure?.kind === "settings" && failure.message.includes(`source.${keyField}`),
    error: failure?.message,
    weatherOffer: weatherOffer(home.prices.profile, now),
    forecast: { weather: forecast?.weather ?? false, zone: forecast?.zone },
    exchange:
      "exchange_rate" in source && source.exchange_rate
        ? { currency: source.currency, exchange_rate: source.exchange_rate }
        : undefined,
  };
}

function withValue(block: unknown, [field, ...rest]: readonly string[], value: string): unknown {
  if (field === undefined) return value;
  const fields = Object(block);
  return { ...fields, [field]: withValue(fields[field], rest, value) };
}

async function tryAndReplaceKey(
  web: WebContext,
  { source }: ManagedHome["settings"],
  typed: string,
) {
  const old = keyOf(source);
  if (!old) throw new InputError("This home's source has no key");
  const { data, error } = z
    .object({ source: sourceSchema })
    .safeParse({ source: withValue(source, old.path, typed) });
  if (error) throw new InputError(firstFault(error).message);
  await (old.path[0] === "fallback" ? tryFallback : trySource)(web, data.source);
  replaceKey(web.settings, old, keyOf(data.source)?.value ?? typed);
}

/** The source's own currency is kept, so that its stored prices stay in use. */
function currencyFields(source: SourceSettings, wanted: z.output<typeof CurrencyRequest>) {
  const plain = publishedSettings(source);
  const own = "currency" in plain ? plain.currency : undefined;
  const namesOwn = source.type === "file" || source.type === "entity";
  const converts = wanted.exchange_rate !== undefined;
  const isConverted = plain !== source;
  return {
    currency: converts ? wanted.currency : namesOwn || !isConverted ? own : undefined,
    exchange_rate: wanted.exchange_rate,
    exchange_rate_from: converts ? wanted.exchange_rate_from : undefined,
    source_currency: converts && namesOwn ? own : undefined,
  };
}

async function tryAndSetCurrency(
  web: WebContext,
  { id, source }: ManagedHome["settings"],
  wanted: z.output<typeof CurrencyRequest>,
) {
  const fields = currencyFields(source, wanted);
  const changed = Object.entries({ ...source, ...fields }).filter(
    ([, value]) => value !== undefined,
  );
  const { data, error } = z
    .object({ source: sourceSchema })
    .safeParse({ source: Object.fromEntries(changed) });
  if (error) throw new InputError(firstFault(error).message);
  const { failure } = await attempt(trySource(web, data.source));
  // An outage is no reason to refuse a setting.
  if (failure?.kind === "settings") throw failure;
  setSourceFields(web.settings, id, fields);
}

export function homeRoutes(web: WebContext) {
  const { coordinator, settings, clock, core } = web;
  const details = (home: ManagedHome, context: Context) =>
    detailsOf(home, clock.now(), viewerLanguage(web, context));
  async function onceFetched(id: string, context: Context): Promise<HomeDetails> {
    const home = homeOf(web, id);
    await home.prices.running;
    return details(home, context);
  }
  return new Hono<WebEnv>()
    .get("/api/homes", adminOnly, (context) =>
      context.json({
        homes: coordinator.homes.map((home) => details(home, context)),
        offerInstall: core !== undefined && !core.installer.hasConsent,
      } satisfies HomesReply),
    )
    .post("/api/homes", adminOnly, async (context) => {
      const id = addHome(settings, validBody(context, AddRequest));
      return context.json(await onceFetched(id, context), 201);
    })
    .patch("/api/homes/:home", adminOnly, (context) => {
      const { id } = homeOf(web, context.req.param("home"));
      renameHome(settings, id, validBody(context, RenameRequest).name);
      return context.json(details(homeOf(web, id), context));
    })
    .put("/api/homes/:home/key", adminOnly, async (context) => {
      const home = homeOf(web, context.req.param("home"));
      await tryAndReplaceKey(web, home.settings, validBody(context, KeyRequest).key);
      return context.json(await onceFetched(home.id, context));
    })
    .put("/api/homes/:home/currency", adminOnly, async (context) => {
      const home = homeOf(web, context.req.param("home"));
      await tryAndSetCurrency(web, home.settings, validBody(context, CurrencyRequest));
      return context.json(await onceFetched(home.id, context));
    })
    .put("/api/homes/:home/forecast", adminOnly, async (context) => {
      const choice = validBody(context, weatherChoiceSchema);
      const { id, prices } = await readyHome(web, context.req.param("home"));
      saveWeather(settings, id, choice, weatherOffer(prices.profile, clock.now()));
      return context.json(details(homeOf(web, id), context));
    })
    .delete("/api/homes/:home", adminOnly, (context) => {
      removeHome(settings, homeOf(web, context.req.param("home")).id);
      return context.json({ success: true });
    });
}
