import { Hono } from "hono";
import * as z from "zod";
import { lackOf, replayHomeSavings } from "../../features/home-replay/savings.ts";
import { rangeField } from "../../settings/battery-fields.ts";
import { homeOf, readyHome, type WebContext } from "../context.ts";
import { refusal, validBody, type WebEnv } from "../http.ts";

const PATH = "/api/homes/:home/replay";
const MAX_DAYS = 366;

const ReplayRequest = z.strictObject({
  days: rangeField(1, MAX_DAYS, "in days").transform(Math.round),
});

export interface ReplayStatus {
  readonly lacks?: ReturnType<typeof lackOf>;
  /** From 0 to 1, while this home is being replayed. */
  readonly progress?: number;
}

export function homeReplayRoutes(web: WebContext) {
  let running: { readonly homeId: string; progress: number } | undefined;
  return new Hono<WebEnv>()
    .get(PATH, (context) => {
      const home = homeOf(web, context.req.param("home"));
      const progress = running?.homeId === home.id ? running.progress : undefined;
      return context.json({ lacks: lackOf(home), progress } satisfies ReplayStatus);
    })
    .post(PATH, async (context) => {
      const home = await readyHome(web, context.req.param("home"));
      const { days } = validBody(context, ReplayRequest);
      if (running) throw refusal(429, "busy", "Another replay is running; try again shortly");
      const { signal } = context.req.raw;
      const run = { homeId: home.id, progress: 0 };
      const onProgress = (share: number) => {
        run.progress = share;
      };
      running = run;
      try {
        const { store, clock } = web;
        const question = { days, store, now: clock.now(), signal, onProgress };
        return context.json(await replayHomeSavings(home, question));
      } catch (error) {
        throw signal.aborted ? refusal(400, "cancelled", "The replay was cancelled") : error;
      } finally {
        running = undefined;
      }
    });
}
