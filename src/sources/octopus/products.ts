import * as z from "zod";
import { DIRECTIONS } from "../../core/prices/slot.ts";
import { TARIFF_CODE } from "../../settings/sources.ts";
import { SourceError } from "../source.ts";
import type { OctopusApi } from "./api.ts";

export interface Tariff {
  readonly code: string;
  /** `1R`, `2R` or `FLAT2R`. */
  readonly registers: string;
  readonly product: string;
  readonly region: string;
}

/** Which lists hold a tariff's unit rates, and so which hours are night. */
export type RateLayout = "standard" | "economy7" | "fourRate";

const Offer = z.object({ code: z.string(), links: z.array(z.object({ rel: z.string() })) });
// By region, then by way of paying.
const Offers = z
  .record(z.string(), z.record(z.string(), Offer))
  .nullish()
  .transform((regions) => Object.values(regions ?? {}).flatMap((offers) => Object.values(offers)));

const Product = z.object({
  display_name: z.string(),
  single_register_electricity_tariffs: Offers,
  dual_register_electricity_tariffs: Offers,
  four_rate_ev_electricity_tariffs: Offers,
});
export type Product = z.output<typeof Product>;

const Listing = z.object({
  code: z.string(),
  display_name: z.string(),
  direction: z.string().toLowerCase().pipe(z.enum(DIRECTIONS)),
  is_prepay: z.boolean().nullish(),
  is_restricted: z.boolean().nullish(),
});

/** What Octopus sells now to any household that has no prepayment meter. */
export async function listProducts(api: OctopusApi) {
  const query = { brand: "OCTOPUS_ENERGY", is_business: "false" };
  // One odd product must not hide the others.
  const row = Listing.nullable().catch(null);
  const listed = (await api.list({ path: "products/", query, absent: [] }, row)) ?? [];
  return listed
    .filter((product) => product !== null)
    .filter(({ is_prepay, is_restricted }) => !is_prepay && !is_restricted)
    .map(({ code, display_name, direction }) => ({ code, name: display_name, direction }));
}

export function parseTariff(code: string): Tariff {
  const [, registers, product, region] = TARIFF_CODE.exec(code) ?? [];
  if (registers && product && region) return { code, registers, product, region };
  throw new SourceError("service", `Octopus named a tariff of an unknown form: ${code}`);
}

export function isAgile(tariffCode: string): boolean {
  return tariffCode.includes("AGILE");
}

/** Agile's prices follow the market by the half hour, and Tracker's by the day. */
export function isDynamic(tariffCode: string): boolean {
  return isAgile(tariffCode) || tariffCode.includes("SILVER");
}

/** Intelligent Flux has neither a night rate nor cheap slots. */
export function isIntelligentGo(tariffCode: string): boolean {
  return /-(INTELLI|IOG)-/.test(tariffCode) && !tariffCode.includes("FLUX");
}

/** Octopus does not publish Intelligent Flux's export tariff, which pays the import tariff's rates. */
export const INTELLIGENT_FLUX = { import: "INTELLI-FLUX-IMPORT", export: "INTELLI-FLUX-EXPORT" };

export function fetchProduct(api: OctopusApi, code: string): Promise<Product | undefined> {
  return api.get({ path: `products/${code}/` }, Product);
}

/** Undefined if the product does not list the tariff. */
export function layoutOf(product: Product, tariffCode: string): RateLayout | undefined {
  const rels = [
    ...product.single_register_electricity_tariffs,
    ...product.dual_register_electricity_tariffs,
    ...product.four_rate_ev_electricity_tariffs,
  ].flatMap(({ code, links }) => (code === tariffCode ? links.map(({ rel }) => rel) : []));
  if (rels.length === 0) return undefined;
  if (!rels.includes("day_unit_rates")) return "standard";
  const isFourRate =
    rels.some((rel) => rel.startsWith("ev_device")) ||
    product.four_rate_ev_electricity_tariffs.some(({ code }) => code === tariffCode);
  return isFourRate ? "fourRate" : "economy7";
}
