import type { SettingsOf, SourceSettings } from "../../settings/sources.ts";
import { fetchSupplies, Property, unfinished } from "../../sources/octopus/account.ts";
import { octopusApi } from "../../sources/octopus/api.ts";
import { listTibberHomes } from "../../sources/tibber/homes.ts";
import type { WebContext } from "../context.ts";

/** One of the homes or meter points of an account. */
export interface Candidate {
  readonly label: string;
  readonly detail?: string;
  /** What the supplier calls the home. */
  readonly name?: string;
  /** Added to the source block, these choose it. */
  readonly fields: Readonly<Record<string, string>>;
}

type Reach = Pick<WebContext, "http" | "clock">;

async function tibberHomes(source: SettingsOf<"tibber">, { http }: Reach): Promise<Candidate[]> {
  return (await listTibberHomes(source, http))
    .filter(({ id, hasContract }) => hasContract && (source.home_id ?? id) === id)
    .map(({ id, name, facts }) => ({
      label: name,
      detail: [facts.grid_company, facts.consumption_ean].filter(Boolean).join(" · "),
      name,
      fields: { home_id: id },
    }));
}

async function octopusMeterPoints(
  { account, api_key, mpan, base_url }: SettingsOf<"octopus">,
  { http, clock }: Reach,
): Promise<Candidate[]> {
  if (!account || !api_key || mpan) return [];
  const now = clock.now();
  const access = { api: octopusApi(http, base_url), apiKey: api_key };
  return (await fetchSupplies(access, account, Property, now)).map(
    ({ imported: { mpan, agreements } }) => ({
      label: `MPAN ${mpan}`,
      detail: unfinished(agreements, now)[0]?.tariff,
      fields: { mpan },
    }),
  );
}

/** What the block could stand for. Empty if there is nothing to choose. */
export async function candidatesOf(source: SourceSettings, reach: Reach): Promise<Candidate[]> {
  if (source.type === "tibber") return tibberHomes(source, reach);
  if (source.type !== "octopus") return [];
  const points = await octopusMeterPoints(source, reach);
  // A lone meter point is not written down, so that the home follows the account through a move.
  return points.length > 1 ? points : [];
}
