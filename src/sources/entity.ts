import { round } from "../core/numbers.ts";
import { absurdPrice } from "../core/prices/plausible.ts";
import type { PriceSlot } from "../core/prices/slot.ts";
import type { SettingsOf } from "../settings/sources.ts";
import { type Attributes, hasHourAttributes, hourRows, type ReadingTime } from "./entity-hours.ts";
import {
  isPerVolume,
  joinSlots,
  listsIn,
  type PriceList,
  priceKeyOf,
  slotsOf,
} from "./entity-list.ts";
import { unitOf } from "./entity-unit.ts";
import { priceDayFrom } from "./file.ts";
import { attempt } from "./reply.ts";
import { ALL_TIME, type PriceSource, SourceError } from "./source.ts";

type Settings = SettingsOf<"entity">;

interface State {
  readonly state: string;
  readonly attributes: Attributes;
  readonly updatedAt?: number;
}

/** Rejects while Home Assistant is away. Undefined means that there is no such entity. */
export type ReadEntity = (entityId: string) => Promise<State | undefined>;

export interface EntityContext {
  /** Absent without Home Assistant. */
  readonly readEntity?: ReadEntity;
  /** Home Assistant's, which holds for a sensor that names none. */
  readonly defaultCurrency?: () => string;
}

const RECHECK_MINUTES = 5;
const NOT_READY = ["unavailable", "unknown"];

interface Reading {
  readonly slots: readonly PriceSlot[];
  readonly currency?: string;
}

interface Lookup extends EntityContext {
  readonly settings: Settings;
  readonly time: ReadingTime;
}

async function stateOf(entityId: string, readEntity: ReadEntity | undefined) {
  if (!readEntity) {
    throw new SourceError("service", `${entityId} can only be read with Home Assistant connected`);
  }
  const found = await readEntity(entityId).catch(() => {
    throw new SourceError("service", `Home Assistant could not be asked for ${entityId}`);
  });
  // Not the user's fault for certain: entities are missing while Home Assistant starts.
  if (!found) throw new SourceError("service", `Home Assistant has no entity ${entityId}`);
  return found;
}

/** Amber's forecast leaves out the running interval. The price sensor beside it has that. */
async function withAmbersPresent(
  entityId: string,
  list: PriceList,
  readEntity: ReadEntity | undefined,
): Promise<PriceList> {
  const [first] = list.rows;
  const priceSensor = entityId.replace(/_forecast(_\d+)?$/, "_price$1");
  if (!first || !("per_kwh" in first) || priceSensor === entityId) return list;
  const present = (await attempt(stateOf(priceSensor, readEntity))).value?.attributes ?? {};
  const timeOf = (value: unknown) => Date.parse(String(value));
  const comesBefore = timeOf(present.end_time) <= timeOf(first.start_time);
  return comesBefore && "per_kwh" in present ? { ...list, rows: [present, ...list.rows] } : list;
}

async function listsOf(
  entityId: string,
  { attributes, updatedAt }: State,
  { settings, readEntity, time }: Lookup,
): Promise<PriceList[]> {
  const lists = listsIn(entityId, attributes, settings.attribute?.split(/\s*,\s*/));
  if (lists.length === 0 && hasHourAttributes(attributes)) {
    return [{ place: entityId, rows: hourRows(attributes, time, updatedAt) }];
  }
  return Promise.all(lists.map((list) => withAmbersPresent(entityId, list, readEntity)));
}

function checkPlausible(
  entityId: string,
  reading: Reading,
  { settings, defaultCurrency }: Lookup,
): void {
  const currency = reading.currency ?? defaultCurrency?.();
  const price = absurdPrice(reading.slots, currency);
  if (price === undefined) return;
  const amount = [round(price, 2), currency].filter((part) => part !== undefined).join(" ");
  const fix = settings.unit ? "correct or remove source.unit" : "set source.unit";
  throw new SourceError(
    "settings",
    `${entityId} would cost ${amount} per kWh, which cannot be right; ${fix}, or check source.currency`,
  );
}

/** No slots means that the entity has no prices at present. */
async function readPrices(entityId: string, lookup: Lookup): Promise<Reading> {
  const { settings, readEntity } = lookup;
  const found = await stateOf(entityId, readEntity);
  const { state, attributes } = found;
  if (isPerVolume(attributes) && !settings.unit) {
    throw new SourceError(
      "settings",
      `${entityId} has prices per m³; choose an electricity sensor`,
    );
  }
  const lists = await listsOf(entityId, found, lookup);
  const mayBeBare = NOT_READY.includes(state) || entityId === settings.tomorrow_entity_id;
  if (lists.length === 0 && !mayBeBare) {
    throw new SourceError(
      "settings",
      `${entityId} has no list of times and prices; choose another entity, or name the list in source.attribute`,
    );
  }
  const readings = lists
    .filter(({ rows }) => rows.length > 0)
    .map((list) => {
      const priceKey = priceKeyOf(list, settings.price_key);
      const slots = slotsOf(list, priceKey);
      const { divisor, currency } = unitOf(entityId, { attributes, priceKey, slots }, settings);
      const convert = (slot: PriceSlot) => ({ ...slot, price: round(slot.price / divisor, 9) });
      return { currency, slots: slots.map(convert) };
    });
  const slots = readings.flatMap((reading) => reading.slots);
  const reading = { slots: joinSlots(entityId, slots), currency: readings[0]?.currency };
  checkPlausible(entityId, reading, lookup);
  return reading;
}

export function entitySource(settings: Settings, context: EntityContext): PriceSource {
  const { entity_id, tomorrow_entity_id, export_entity_id } = settings;

  async function readMain(time: ReadingTime): Promise<Reading> {
    const reading = await readPrices(entity_id, { ...context, settings, time });
    if (reading.slots.length > 0) return reading;
    throw new SourceError("service", `${entity_id} has no prices at present`);
  }

  async function readOther(
    entityId: string | undefined,
    expected: string | undefined,
    time: ReadingTime,
  ) {
    if (!entityId) return undefined;
    const { slots, currency } = await readPrices(entityId, { ...context, settings, time });
    if (!currency || !expected || currency === expected) return slots;
    const message = `${entityId} is in ${currency}, but ${entity_id} is in ${expected}`;
    throw new SourceError("settings", message);
  }

  const { attribute, price_key, unit } = settings;
  const identity = ["entity", entity_id, attribute, price_key, unit, settings.currency];
  return {
    identity: identity.filter(Boolean).join(":"),
    ignoresSpan: true,
    profileMinutes: 60,
    async describe(now, zone) {
      const pace = { pollMinutes: RECHECK_MINUTES, recheckMinutes: RECHECK_MINUTES };
      const feed = { priceDay: priceDayFrom(settings.day_start, zone), ...pace, dynamic: ALL_TIME };
      return {
        title: `Prices of ${entity_id}`,
        currency: (await readMain({ now, zone })).currency,
        feeds: { import: feed, ...(export_entity_id && { export: feed }) },
        vatIncluded: settings.includes_vat,
      };
    },
    async fetchPrices({ now, zone }) {
      const time = { now, zone };
      const { slots, currency } = await readMain(time);
      const tomorrow = await attempt(readOther(tomorrow_entity_id, currency, time));
      const exported = await attempt(readOther(export_entity_id, currency, time));
      const end = slots.at(-1)?.end ?? 0;
      return {
        import: [...slots, ...(tomorrow.value ?? []).filter(({ start }) => start >= end)],
        export: exported.value,
        partFailure: tomorrow.failure ?? exported.failure,
      };
    },
  };
}
