import * as z from "zod";
import { HOUR, MINUTE, SECOND } from "../../core/time/span.ts";
import type { Http } from "../http.ts";
import { jsonOf, validate } from "../reply.ts";
import { SourceError } from "../source.ts";
import { OCTOPUS_ORIGIN } from "./api.ts";

const SERVICE = "Octopus";
/** A token lasts an hour. */
const TOKEN_USE_MS = 55 * MINUTE;
const RATE_LIMIT_PAUSE_MS = HOUR / 2;

const EXPIRED = "KT-CT-1124";
const RATE_LIMITED = "KT-CT-1199";
const NO_DATA = "KT-CT-4340";
const REFUSED = ["KT-CT-1111", "KT-CT-1134", "KT-CT-1135", "KT-CT-1139", "KT-CT-1143"];

const OBTAIN_TOKEN = `mutation ($input: ObtainJSONWebTokenInput!) {
  obtainKrakenToken(input: $input) { token refreshToken refreshExpiresIn }
}`;

// Only an error's code is kept: its message may repeat the request.
const ErrorCode = z
  .object({ extensions: z.object({ errorCode: z.string().regex(/^[A-Z\d-]{1,20}$/) }) })
  .transform(({ extensions }) => extensions.errorCode)
  .catch("without a code");

const Answer = z.object({ data: z.unknown().optional(), errors: z.array(ErrorCode).nullish() });
type Answer = z.output<typeof Answer>;

const Grant = z.object({
  obtainKrakenToken: z.object({
    token: z.string().regex(/^[!-~]+$/),
    refreshToken: z.string().nullish(),
    /** Despite its name, a Unix time. */
    refreshExpiresIn: z.number().nullish(),
  }),
});

type Session = z.output<typeof Grant>["obtainKrakenToken"] & { readonly obtainedAt: number };

interface Query {
  readonly query: string;
  readonly variables: object;
}

function isRefused({ errors }: Answer): boolean {
  return errors?.some((code) => code === EXPIRED || REFUSED.includes(code)) ?? false;
}

function dataOf<T>({ data, errors }: Answer, schema: z.ZodType<T>): T {
  if (!errors?.length) return validate(SERVICE, schema, data);
  if (errors.includes(RATE_LIMITED)) {
    throw new SourceError("service", `${SERVICE} asks for fewer requests`, RATE_LIMIT_PAUSE_MS);
  }
  const refusal = errors.find((code) => REFUSED.includes(code));
  if (!refusal) throw new SourceError("service", `${SERVICE} reported an error (${errors[0]})`);
  throw new SourceError(
    "settings",
    `${SERVICE} refused source.api_key (${refusal}); check that it belongs to source.account`,
  );
}

/** Octopus's GraphQL API. Its tokens stay in memory. */
export class Kraken {
  readonly #http: Http;
  readonly #apiKey: string;
  readonly #url: URL;
  #session: Session | undefined;

  constructor(http: Http, apiKey: string, origin = OCTOPUS_ORIGIN) {
    this.#http = http;
    this.#apiKey = apiKey;
    this.#url = new URL("/v1/graphql/", origin);
  }

  /** Undefined when Octopus has no data this time. */
  async ask<T>(query: Query, schema: z.ZodType<T>, now: number): Promise<T | undefined> {
    const held = this.#session;
    const isFresh = held !== undefined && now - held.obtainedAt < TOKEN_USE_MS;
    let answer = await this.#post(query, isFresh ? held.token : await this.#renew(now));
    if (isFresh && isRefused(answer)) answer = await this.#post(query, await this.#renew(now));
    const hasNoData = answer.errors?.length && answer.errors.every((code) => code === NO_DATA);
    return hasNoData ? undefined : dataOf(answer, schema);
  }

  async #renew(now: number): Promise<string> {
    const obtain = (input: object) => this.#post({ query: OBTAIN_TOKEN, variables: { input } });
    const { refreshToken, refreshExpiresIn } = this.#session ?? {};
    this.#session = undefined;
    const canRefresh = refreshToken && now < (refreshExpiresIn ?? 0) * SECOND;
    let answer = canRefresh ? await obtain({ refreshToken }) : undefined;
    if (!answer || isRefused(answer)) answer = await obtain({ APIKey: this.#apiKey });
    this.#session = { ...dataOf(answer, Grant).obtainKrakenToken, obtainedAt: now };
    return this.#session.token;
  }

  async #post(query: Query, token?: string): Promise<Answer> {
    const reply = await this.#http.send({
      service: SERVICE,
      url: this.#url,
      headers: {
        "content-type": "application/json",
        ...(token && { authorization: `JWT ${token}` }),
      },
      body: JSON.stringify(query),
    });
    return jsonOf(reply, Answer);
  }
}
