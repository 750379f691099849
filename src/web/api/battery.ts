import { Hono } from "hono";
import * as z from "zod";
import { FORECASTS } from "../../core/battery/replay.ts";
import { InputError } from "../../core/errors.ts";
import { parseTime } from "../../core/text/stamps.ts";
import { MAX_RESERVE_HOURS } from "../../features/battery/reserve.ts";
import { replaySavings } from "../../features/battery/savings.ts";
import type { SolarReport } from "../../features/solar/report.ts";
import { rangeField } from "../../settings/battery-fields.ts";
import { homeOf, type WebContext } from "../context.ts";
import { adminOnly, refusal, validBody, type WebEnv } from "../http.ts";
import { deviceEntities } from "./battery-entities.ts";
import { checkedBlocks, DraftsRequest, saveBlocks, settingsReply } from "./battery-settings.ts";
import { batteryReply } from "./battery-view.ts";
import { viewerLanguage } from "./viewer.ts";

const BASE = "/api/homes/:home/battery";
const MAX_REPLAY_DAYS = 366;

const ControlRequest = z.union(
  [z.strictObject({ control: z.boolean() }), z.strictObject({ paused: z.boolean() })],
  { error: "must set either control or paused to true or false" },
);

const ReserveRequest = z.strictObject({
  percent: rangeField(0, 100, "in percent"),
  hours: rangeField(1, MAX_RESERVE_HOURS, "in hours").optional(),
});

/** `until` is a time in the home's zone. */
const OverrideRequest = z.strictObject({
  mode: z.enum(["charge", "hold", "export", "resume"]),
  until: z.string().optional(),
});

const ReplayRequest = z.strictObject({
  capacity_kwh: rangeField(0.1, 1000, "in kilowatt hours"),
  power_kw: rangeField(0.1, 1000, "in kilowatts"),
  days: rangeField(1, MAX_REPLAY_DAYS, "in days").transform(Math.round),
  forecast: z.enum(FORECASTS).default("earlier_days"),
});

export type SolarReply = Pick<SolarReport, "days" | "providers">;

function viewRoutes(web: WebContext) {
  let isReplaying = false;
  return new Hono<WebEnv>()
    .get(BASE, async (context) => {
      const isAdmin = await context.var.isAdmin();
      const viewer = { isAdmin, now: web.clock.now(), language: viewerLanguage(web, context) };
      return context.json(batteryReply(homeOf(web, context.req.param("home")), viewer));
    })
    .get(`${BASE}/solar`, (context) => {
      const report = homeOf(web, context.req.param("home")).features.solar.report(web.clock.now());
      if (!report) throw refusal(404, "no_solar", "This home has no solar panels set up");
      return context.json({ days: report.days, providers: report.providers } satisfies SolarReply);
    })
    .post(`${BASE}/replay`, async (context) => {
      const home = homeOf(web, context.req.param("home"));
      const question = validBody(context, ReplayRequest);
      if (isReplaying) throw refusal(429, "busy", "Another replay is running; try again shortly");
      const { signal } = context.req.raw;
      isReplaying = true;
      try {
        return context.json(await replaySavings(home, question, signal));
      } catch (error) {
        throw signal.aborted ? refusal(400, "cancelled", "The replay was cancelled") : error;
      } finally {
        isReplaying = false;
      }
    });
}

export function batteryRoutes(web: WebContext) {
  return viewRoutes(web)
    .get("/api/setup/device-entities", adminOnly, async (context) =>
      context.json(await deviceEntities(web)),
    )
    .get(`${BASE}/settings`, adminOnly, (context) => {
      const { settings, pricing } = homeOf(web, context.req.param("home"));
      return context.json(settingsReply(settings, pricing.context.currency));
    })
    .post(`${BASE}/settings/check`, adminOnly, (context) => {
      const { settings } = homeOf(web, context.req.param("home"));
      checkedBlocks(validBody(context, DraftsRequest), settings);
      return context.json({ success: true });
    })
    .put(`${BASE}/settings`, adminOnly, (context) => {
      const { id } = homeOf(web, context.req.param("home"));
      saveBlocks(web.settings, id, validBody(context, DraftsRequest));
      return context.json({ success: true });
    })
    .put(`${BASE}/reserve`, adminOnly, (context) => {
      homeOf(web, context.req.param("home")).setBatteryReserve(validBody(context, ReserveRequest));
      return context.json({ success: true });
    })
    .put(`${BASE}/override`, adminOnly, (context) => {
      const { features, prices } = homeOf(web, context.req.param("home"));
      const { mode, until: typed } = validBody(context, OverrideRequest);
      const until = typed === undefined ? undefined : parseTime(typed, prices.zone);
      if (typed !== undefined && !until) throw new InputError("until must be a date and a time");
      features.battery.override({ mode, until });
      return context.json({ success: true });
    })
    .put(`${BASE}/control`, adminOnly, (context) => {
      const { id, settings } = homeOf(web, context.req.param("home"));
      const change = validBody(context, ControlRequest);
      if (!settings.battery) throw new InputError("This home has no battery set up");
      if ("paused" in change) web.settings.setInHome(id, ["battery", "paused"], change.paused);
      else if (change.control && !web.core) throw new InputError("Control needs Home Assistant");
      else web.settings.setInHome(id, ["battery", "control"], change.control);
      return context.json({ success: true });
    });
}
