import { Hono } from "hono";
import { except } from "hono/combine";
import { HTTPException } from "hono/http-exception";
import { secureHeaders } from "hono/secure-headers";
import { getPath } from "hono/utils/url";
import { failure } from "../actions/run.ts";
import { InputError, messageOf } from "../core/errors.ts";
import { unescapeIds } from "../core/text/ingress.ts";
import { SourceError } from "../sources/source.ts";
import { accessOf } from "./access.ts";
import { actionRoutes } from "./api/actions.ts";
import { batteryRoutes } from "./api/battery.ts";
import { carRoutes } from "./api/cars.ts";
import { checkRoutes } from "./api/checks.ts";
import { compareRoutes } from "./api/compare.ts";
import { costRoutes } from "./api/costs.ts";
import { dashboardRoutes } from "./api/dashboards.ts";
import { deviceControlRoutes } from "./api/device-control.ts";
import { diagnosticsRoutes } from "./api/diagnostics.ts";
import { forecastRoutes } from "./api/forecast.ts";
import { grafanaRoutes } from "./api/grafana.ts";
import { gridRoutes } from "./api/grid.ts";
import { hdoRoutes } from "./api/hdo.ts";
import { homePlanRoutes } from "./api/home-plan.ts";
import { homeReplayRoutes } from "./api/home-replay.ts";
import { homeRoutes } from "./api/homes.ts";
import { meterServiceRoutes } from "./api/meter-services.ts";
import { meterStatisticsRoutes } from "./api/meter-statistics.ts";
import { meterRoutes, takesFile } from "./api/meters.ts";
import { optionRoutes } from "./api/options.ts";
import { planRoutes } from "./api/plans.ts";
import { priceEventRoutes } from "./api/price-events.ts";
import { priceRoutes } from "./api/prices.ts";
import { removalRoutes } from "./api/removal.ts";
import { sessionRoutes } from "./api/session.ts";
import { setupRoutes } from "./api/setup.ts";
import { setupEntityRoutes } from "./api/setup-entities.ts";
import { statusRoutes } from "./api/status.ts";
import { tariffRoutes } from "./api/tariff.ts";
import { tariffEditorRoutes } from "./api/tariff-editor.ts";
import { assetRoutes } from "./assets.ts";
import type { WebContext } from "./context.ts";
import { readBody, refusal, type WebEnv } from "./http.ts";

export type App = Hono<WebEnv>;

const ROUTES: readonly ((web: WebContext) => App)[] = [
  sessionRoutes,
  homeRoutes,
  setupRoutes,
  hdoRoutes,
  gridRoutes,
  setupEntityRoutes,
  priceRoutes,
  priceEventRoutes,
  forecastRoutes,
  optionRoutes,
  dashboardRoutes,
  planRoutes,
  homePlanRoutes,
  carRoutes,
  deviceControlRoutes,
  costRoutes,
  grafanaRoutes,
  tariffRoutes,
  tariffEditorRoutes,
  compareRoutes,
  batteryRoutes,
  homeReplayRoutes,
  meterStatisticsRoutes,
  meterServiceRoutes,
  meterRoutes,
  checkRoutes,
  removalRoutes,
  actionRoutes,
  statusRoutes,
  diagnosticsRoutes,
];

const HEADERS = secureHeaders({
  contentSecurityPolicy: {
    defaultSrc: ["'self'"],
    imgSrc: ["'self'", "data:"],
    frameAncestors: ["'self'"],
  },
  // Through ingress this would bind the whole of Home Assistant's host name to HTTPS.
  strictTransportSecurity: false,
  crossOriginOpenerPolicy: false,
  originAgentCluster: false,
});

export function createApp(web: WebContext): App {
  const app = new Hono<WebEnv>({ getPath: (request) => unescapeIds(getPath(request)) });
  // The Supervisor's watchdog asks without credentials.
  app.get("/health", (context) => context.json({ status: "ok" }));
  app.use(HEADERS, async (context, next) => {
    const caller = { peer: context.env.peer, header: (name: string) => context.req.header(name) };
    const access = accessOf(caller, web.policy);
    if (!access.granted) throw refusal(access.status, "not_allowed", access.message);
    context.set("isAdmin", access.isAdmin);
    await next();
  });
  app.use(except(takesFile, readBody));
  for (const routes of ROUTES) app.route("/", routes(web));
  app.route("/", assetRoutes(web.panelFolder));
  app.notFound((context) => context.json(failure("not_found", "There is no such route"), 404));
  app.onError((error, context) => {
    if (error instanceof HTTPException) return error.getResponse();
    const message = web.secrets.mask(messageOf(error));
    if (error instanceof InputError) return context.json(failure("invalid_field", message), 400);
    if (error instanceof SourceError)
      return context.json(failure(`source_${error.kind}`, message), 422);
    web.log.error(`${context.req.method} ${context.req.path} failed: ${message}`, error);
    return context.json(failure("internal_error", "That failed; the add-on's log says why"), 500);
  });
  return app;
}
