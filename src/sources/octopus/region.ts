import * as z from "zod";
import { parseMpan } from "../../core/meters/mpan.ts";
import { parseRegion, type Region } from "../../core/meters/regions.ts";
import { SourceError } from "../source.ts";
import type { OctopusApi } from "./api.ts";

export async function regionOfPostcode(api: OctopusApi, postcode: string): Promise<Region> {
  const groups = await api.list(
    { path: "industry/grid-supply-points/", query: { postcode }, absent: [400, 404] },
    z.object({ group_id: z.string() }),
  );
  const regions = [...new Set(groups?.flatMap(({ group_id }) => parseRegion(group_id) ?? []))];
  const [region] = regions;
  if (region && regions.length === 1) return region;
  const problem = region ? `spans regions ${regions.join(" and ")}` : "is in no known region";
  throw new SourceError(
    "settings",
    `source.postcode ${problem}; replace it with source.region or source.mpan`,
  );
}

/** Needs the network only for an independent distributor, whose id names no region. */
export async function regionOfMpan(api: OctopusApi, mpan: string): Promise<Region> {
  const { region } = parseMpan(mpan);
  if (region) return region;
  const point = await api.get(
    { path: `electricity-meter-points/${mpan}/` },
    z.object({ gsp: z.string().nullish() }),
  );
  const found = parseRegion(point?.gsp ?? "");
  if (found) return found;
  throw new SourceError(
    "settings",
    "source.mpan does not tell its region; replace it with source.postcode or source.region",
  );
}
