import { Hono } from "hono";
import * as z from "zod";
import { failure } from "../../actions/run.ts";
import { InputError } from "../../core/errors.ts";
import { type SourceSettings, sourceSchema } from "../../settings/sources.ts";
import { tariffSchema } from "../../settings/tariffs/schema.ts";
import { SourceError } from "../../sources/source.ts";
import type { Language } from "../../system/translate.ts";
import type { WebContext } from "../context.ts";
import { adminOnly, validBody, type WebEnv } from "../http.ts";
import { type Candidate, candidatesOf } from "./setup-candidates.ts";
import { type Quote, requestedSource, tryFallback, trySource } from "./setup-trial.ts";
import { viewerLanguage } from "./viewer.ts";

const CheckRequest = z.strictObject({ source: requestedSource, tariff: tariffSchema.optional() });

/** Either the source works, or one of several candidates must be chosen first. */
export type CheckReply =
  | { readonly quote: Quote; readonly chosen?: Candidate }
  | { readonly candidates: readonly Candidate[] };

async function check(
  web: WebContext,
  source: SourceSettings,
  language: Language,
): Promise<CheckReply> {
  const candidates = await candidatesOf(source, web);
  if (candidates.length > 1) return { candidates };
  const [chosen] = candidates;
  await tryFallback(web, source);
  return {
    chosen,
    quote: await trySource(web, sourceSchema.parse({ ...source, ...chosen?.fields }), language),
  };
}

export function setupRoutes(web: WebContext) {
  return new Hono<WebEnv>().post("/api/setup/check", adminOnly, async (context) => {
    try {
      const { source } = validBody(context, CheckRequest);
      return context.json(await check(web, source, viewerLanguage(web, context)));
    } catch (error) {
      // "This does not work" is an answer to the question, so the status stays 200.
      if (!(error instanceof SourceError || error instanceof InputError)) throw error;
      const key = error instanceof SourceError ? `source_${error.kind}` : "invalid_field";
      return context.json(failure(key, web.secrets.mask(error.message)));
    }
  });
}
