import { type Context, Hono } from "hono";
import type { LogLine } from "../../features/devices/device-log.ts";
import type { TestReport } from "../../features/devices/testing/test-run.ts";
import { translator } from "../../system/translate.ts";
import { homeOf, type WebContext } from "../context.ts";
import { adminOnly, type WebEnv } from "../http.ts";
import { detect, switchableEntities } from "./detection.ts";
import { planUses } from "./plan-use.ts";
import { viewerLanguage } from "./viewer.ts";

const TEST = "/api/homes/:home/device-tests/:device";
const LOG_LINES = 200;

export interface TestReply {
  readonly report?: TestReport;
}

export interface LogReply {
  /** Newest first. */
  readonly lines: readonly Pick<LogLine, "at" | "text" | "success">[];
}

export function deviceControlRoutes(web: WebContext) {
  const testOf = ({ req }: Context<WebEnv>) => ({
    tester: homeOf(web, req.param("home") ?? "").features.tester,
    id: req.param("device") ?? "",
  });
  const reportOf = (context: Context<WebEnv>) => {
    const { tester, id } = testOf(context);
    return context.json({ report: tester.report(id) } satisfies TestReply);
  };
  return new Hono<WebEnv>()
    .get("/api/setup/detected", adminOnly, async (context) => context.json(await detect(web)))
    .get("/api/setup/switchable-entities", adminOnly, async (context) =>
      context.json(await switchableEntities(web)),
    )
    .get("/api/homes/:home/plan-uses", async (context) =>
      context.json(await planUses(web.core?.hass, homeOf(web, context.req.param("home")))),
    )
    .get(TEST, adminOnly, reportOf)
    .post(TEST, adminOnly, async (context) => {
      const { tester, id } = testOf(context);
      await tester.start(id);
      return reportOf(context);
    })
    .delete(TEST, adminOnly, (context) => {
      const { tester, id } = testOf(context);
      tester.cancel(id);
      return reportOf(context);
    })
    .get("/api/homes/:home/device-log", (context) => {
      const { devices } = homeOf(web, context.req.param("home")).features;
      const lines = devices
        .log(LOG_LINES, translator(viewerLanguage(web, context)))
        .map(({ at, text, success }) => ({ at, text, success }));
      return context.json({ lines } satisfies LogReply);
    });
}
