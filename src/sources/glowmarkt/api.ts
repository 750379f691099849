import * as z from "zod";
import { MINUTE, SECOND } from "../../core/time/span.ts";
import type { GlowmarktSettings } from "../../settings/meters/glowmarkt.ts";
import { type Http, type HttpRequest, statusError } from "../http.ts";
import { isOwnRefusal, jsonOf } from "../reply.ts";
import { SourceError } from "../source.ts";

const ORIGIN = "https://api.glowmarkt.com";
/** The Bright app's public id. */
const APPLICATION_ID = "b0f1b774-a586-4f72-9edd-27ead8aa7a8d";
const RENEWAL_MARGIN = 5 * MINUTE;

const Session = z.object({
  valid: z.literal(true),
  token: z.string().regex(/^[!-~]+$/),
  exp: z.number(),
});
const Login = z.union([Session, z.object({ valid: z.literal(false) })]);

/** Glowmarkt's API. Its token stays in memory. */
export class Glowmarkt {
  readonly #http: Http;
  readonly #settings: GlowmarktSettings;
  #session: z.output<typeof Session> | undefined;

  constructor(http: Http, settings: GlowmarktSettings) {
    this.#http = http;
    this.#settings = settings;
  }

  async get<T>(path: string, schema: z.ZodType<T>, now: number): Promise<T> {
    const ask = (token: string) => this.#send(path, { headers: { token } });
    const held = this.#session;
    const isFresh = held !== undefined && now < held.exp * SECOND - RENEWAL_MARGIN;
    let reply = await ask(isFresh ? held.token : await this.#logIn());
    if (isFresh && reply.status === 401) reply = await ask(await this.#logIn());
    if (reply.status === 401) throw statusError(reply);
    return jsonOf(reply, schema);
  }

  async #logIn(): Promise<string> {
    const { username, password } = this.#settings;
    this.#session = undefined;
    const reply = await this.#send("auth", { body: JSON.stringify({ username, password }) });
    if (reply.status === 401 && !isOwnRefusal(reply)) throw statusError(reply);
    const login = reply.status === 401 ? undefined : jsonOf(reply, Login);
    if (!login?.valid) {
      throw new SourceError(
        "settings",
        "Glowmarkt refused the user name or password; use those of the Bright app",
      );
    }
    this.#session = login;
    return login.token;
  }

  #send(path: string, { headers, body }: Pick<HttpRequest, "headers" | "body">) {
    return this.#http.send({
      service: "Glowmarkt",
      url: new URL(`/api/v0-1/${path}`, this.#settings.base_url ?? ORIGIN),
      headers: { "content-type": "application/json", applicationId: APPLICATION_ID, ...headers },
      body,
      allow: [401],
    });
  }
}
