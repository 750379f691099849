import { Hono } from "hono";
import type { ForecastState } from "../../core/forecast/forecast.ts";
import type { PriceDisplay } from "../../core/prices/display.ts";
import { readyHome, type WebContext } from "../context.ts";
import type { WebEnv } from "../http.ts";
import { type WeekView, weekView } from "./forecast-view.ts";

export interface ForecastReply extends Pick<ForecastState, "reason" | "weather"> {
  readonly now: number;
  readonly zone: string;
  readonly display: PriceDisplay;
  readonly import?: WeekView;
  readonly export?: WeekView;
}

export function forecastRoutes(web: WebContext) {
  return new Hono<WebEnv>().get("/api/homes/:home/forecast", async (context) => {
    const home = await readyHome(web, context.req.param("home"));
    const now = web.clock.now();
    const snapshot = home.snapshot(now);
    return context.json({
      now,
      zone: snapshot.zone,
      display: snapshot.display,
      import: weekView(snapshot, "import", now),
      export: weekView(snapshot, "export", now),
      reason: snapshot.forecast.reason,
      weather: snapshot.forecast.weather,
    } satisfies ForecastReply);
  });
}
