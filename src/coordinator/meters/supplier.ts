import { DIRECTIONS } from "../../core/prices/slot.ts";
import { DAY, HOUR } from "../../core/time/span.ts";
import type { HomeSettings } from "../../settings/schema.ts";
import type { SettingsOf, SourceSettings } from "../../settings/sources.ts";
import type { AccountAccess } from "../../sources/octopus/account.ts";
import { octopusApi } from "../../sources/octopus/api.ts";
import { hasReadings, OCTOPUS_PIECE_DAYS, octopusFeed } from "../../sources/octopus/consumption.ts";
import { fetchMeterPoints, type MeterPoint } from "../../sources/octopus/consumption-meters.ts";
import { fetchGasRates, gasMeters, unitOf } from "../../sources/octopus/gas.ts";
import { tibberQuery } from "../../sources/tibber/api.ts";
import { tibberFeed } from "../../sources/tibber/consumption.ts";
import { homeIdOf } from "../../sources/tibber/source.ts";
import type { Note } from "../../store/notes.ts";
import type { Home } from "../home.ts";
import type { HomePart, PartContext } from "../part.ts";
import { gasSeriesOf } from "./gas-bill.ts";
import { HISTORY } from "./supplier-progress.ts";
import { keptFor, ServiceReader, type Track, trackOf } from "./supplier-reader.ts";

const POLL_MINUTES = 60;
const ACCOUNT_LIFE = 6 * HOUR;
const RATES_AHEAD = 2 * DAY;

type Owner = Pick<Home, "settings" | "prices" | "meters">;

/** The supplier that can give a home with this source its readings. */
export function readingSupplier(source: SourceSettings): "Tibber" | "Octopus" | undefined {
  if (source.type === "tibber") return "Tibber";
  return source.type === "octopus" && source.account ? "Octopus" : undefined;
}

/** Readings, and Octopus's gas rates, from the account that the prices come from. */
export class SupplierReadings implements HomePart {
  readonly #home: Owner;
  readonly #context: PartContext;
  #reader: ServiceReader | undefined;
  #serialsNote: Note<readonly string[]> | undefined;
  #gasSerials: readonly string[] = [];
  #unitProblemId = "";
  #ratesRevision = 0;

  constructor(home: Owner, context: PartContext) {
    this.#home = home;
    this.#context = context;
  }

  get reader(): ServiceReader | undefined {
    return this.#reader;
  }

  /** The gas meters that have readings or a unit. */
  get gasSerials(): readonly string[] {
    return this.#gasSerials;
  }

  /** Rises whenever gas rates are stored. */
  get ratesRevision(): number {
    return this.#ratesRevision;
  }

  get running(): Promise<void> | undefined {
    return this.#reader?.poller.running;
  }

  configure({ id, name, source, meters }: HomeSettings): void {
    const settings = [source, meters.supplier, meters.gas?.units, meters.gas?.calorific_value];
    if (this.#reader?.poller.isFor(settings)) return;
    this.stop();
    const supplier = readingSupplier(source);
    const tracks = meters.supplier ? this.#tracksOf(source) : undefined;
    if (!tracks) return;
    this.#unitProblemId = `gas_unit_${id}`;
    this.#serialsNote = this.#context.store.note(`gas-meters/${id}/${gasSeriesOf(source)}`);
    this.#gasSerials = this.#serialsNote.read() ?? [];
    const title = `${name}: the ${supplier} meter feed`;
    this.#reader = new ServiceReader(
      { id: `readings_${id}`, title, settings, everyMinutes: POLL_MINUTES, tracks },
      this.#context,
    );
  }

  tick(now: number): void {
    const { prices, settings } = this.#home;
    // Until the prices have found the account, asking would only repeat their failure.
    if (!this.#reader || !prices.profile) return;
    this.#reader.tick(now, prices.zone);
    const unset = this.#gasSerials.filter((serial) => !unitOf(serial, settings.meters.gas));
    if (unset.length === 0) this.#context.problems.clear(this.#unitProblemId);
    else {
      this.#context.problems.report(
        this.#unitProblemId,
        `${settings.name}: Octopus does not say whether gas meter ${unset.join(" or ")} counts ` +
          "m³ or kWh, so its readings are not stored. Choose the unit on the Meters page.",
      );
    }
  }

  stop(): void {
    this.#reader?.stop();
    this.#reader = undefined;
    this.#gasSerials = [];
    this.#context.problems.clear(this.#unitProblemId);
  }

  #tracksOf(source: SourceSettings): ((now: number) => Promise<Track[]>) | undefined {
    if (source.type === "tibber") return async () => this.#tibberTracks(source);
    if (source.type !== "octopus" || !source.account || !source.api_key) return undefined;
    const { account, mpan, api_key, base_url } = source;
    const access = { api: octopusApi(this.#context.http, base_url), apiKey: api_key };
    return keptFor(ACCOUNT_LIFE, async (now) => {
      const reader = this.#reader;
      const { gas, ...points } = await fetchMeterPoints(access, { account, mpan }, now);
      const serials = gas ? await this.#serialsInUse(access, gas, now) : [];
      if (reader === this.#reader) {
        this.#gasSerials = serials;
        this.#serialsNote?.write(serials);
      }
      const feeds = DIRECTIONS.flatMap((direction) => {
        const point = points[direction];
        return point ? octopusFeed(access, direction, point) : [];
      });
      const meters = gas ? gasMeters(gas, this.#home.settings.meters.gas) : [];
      if (gas && meters.length > 0) feeds.push(octopusFeed(access, "gas", gas, meters));
      const tracks = feeds.map((feed) => trackOf(feed, this.#home.meters));
      return gas ? [...tracks, this.#gasRates(access, source, gas)] : tracks;
    });
  }

  #tibberTracks(source: SettingsOf<"tibber">): Track[] {
    const { prices, meters } = this.#home;
    const id = homeIdOf(prices.profile);
    const home = { query: tibberQuery(source, this.#context.http), id, zone: prices.zone };
    return DIRECTIONS.map((direction) => trackOf(tibberFeed(home, direction), meters));
  }

  /** Nobody is asked for the unit of a meter that was taken out long ago. */
  async #serialsInUse(access: AccountAccess, point: MeterPoint, now: number): Promise<string[]> {
    const span = { start: now - HISTORY, end: now };
    const serials: string[] = [];
    for (const serial of point.serials) {
      const hasUnit = unitOf(serial, this.#home.settings.meters.gas);
      if (hasUnit || (await hasReadings(access, point, { serial, span }))) serials.push(serial);
    }
    return serials;
  }

  #gasRates({ api }: AccountAccess, terms: SettingsOf<"octopus">, point: MeterPoint): Track {
    const series = gasSeriesOf(terms);
    return {
      id: "gas_rates",
      key: JSON.stringify([series, point.agreements]),
      pieceDays: OCTOPUS_PIECE_DAYS,
      fetch: async ({ start, end }, now) => {
        const span = { start, end: end < now ? end : end + RATES_AHEAD };
        const { slots, charges } = await fetchGasRates({ api, span, terms }, point.agreements);
        const save = () => {
          this.#context.store.prices.saveSlots(series, slots, now);
          this.#context.store.prices.saveStandingCharges(series, charges);
          this.#ratesRevision++;
        };
        return { rows: slots, save };
      },
    };
  }
}
