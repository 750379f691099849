import * as z from "zod";
import type { Http } from "./http.ts";
import { jsonOf } from "./reply.ts";
import { SourceError } from "./source.ts";

const SERVICE = "Engrate";
const TARIFFS_URL = "https://api.engrate.io/cost-of-energy/v1/tariffs";
const REFUSED = [401, 403];
const NOT_FOUND = 404;

const FILTERS = {
  area: { own: "metering_grid_area_id", public: "metering_grid_area_extra_id" },
  operator: { own: "system_operator_id", public: "system_operator_extra_id" },
} as const;

const Heading = z.object({
  id: z.string(),
  name: z.string(),
  summary: z.string().nullish(),
  available_from: z.string().nullish(),
  available_to: z.string().nullish(),
});
const ListReply = z.object({ tariffs: z.array(Heading) });
// The components are checked by the tariff reader, as those of a file are.
const TariffReply = z.looseObject({ name: z.string(), tariff_components: z.array(z.unknown()) });

export type EngrateHeading = z.output<typeof Heading>;

export interface EngrateSearch {
  readonly by: keyof typeof FILTERS;
  /** A grid area's code (`STH`), an operator's EIC or EDIEL id, or Engrate's own id of either. */
  readonly code: string;
}

async function ask(http: Http, key: string, url: URL) {
  const headers = { authorization: key };
  const reply = await http.send({ service: SERVICE, url, headers, allow: [...REFUSED, NOT_FOUND] });
  if (REFUSED.includes(reply.status)) {
    throw new SourceError("settings", "Engrate refuses this key; copy it from console.engrate.io");
  }
  if (reply.status === NOT_FOUND) throw new SourceError("settings", "Engrate has no such tariff");
  return reply;
}

export async function listEngrateTariffs(
  http: Http,
  key: string,
  { by, code }: EngrateSearch,
): Promise<EngrateHeading[]> {
  const url = new URL(TARIFFS_URL);
  if (z.guid().safeParse(code).success) url.searchParams.set(FILTERS[by].own, code);
  else url.searchParams.set(FILTERS[by].public, code.toUpperCase());
  return jsonOf(await ask(http, key, url), ListReply).tariffs;
}

/** The tariff as the bytes of a JSON file. */
export async function fetchEngrateTariff(http: Http, key: string, id: string): Promise<Buffer> {
  const reply = await ask(http, key, new URL(`${TARIFFS_URL}/${encodeURIComponent(id)}`));
  jsonOf(reply, TariffReply);
  return reply.body;
}
