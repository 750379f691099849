import { Hono } from "hono";
import { VERSION } from "../../system/package.ts";
import { type Language, textsOf } from "../../system/translate.ts";
import type { WebContext } from "../context.ts";
import type { WebEnv } from "../http.ts";
import { viewerLanguage } from "./viewer.ts";

const PANEL_TEXTS = /^(panel|options\.|states\.)/;

export interface HomeSummary {
  readonly id: string;
  readonly name: string;
  readonly zone: string;
}

/** What every page needs to know. */
export interface Session {
  readonly version: string;
  readonly isAdmin: boolean;
  readonly homes: readonly HomeSummary[];
  readonly problemCount: number;
}

export interface PanelTexts {
  readonly language: Language;
  readonly texts: Readonly<Record<string, string>>;
}

export function sessionRoutes(web: WebContext) {
  return new Hono<WebEnv>()
    .get("/api/session", async (context) => {
      const homes = web.coordinator.homes.map(({ id, settings, prices }) => ({
        id,
        name: settings.name,
        zone: prices.zone,
      }));
      return context.json({
        version: VERSION,
        isAdmin: await context.var.isAdmin(),
        homes,
        problemCount: web.problems.open.size,
      } satisfies Session);
    })
    .get("/api/texts", (context) => {
      const language = viewerLanguage(web, context);
      const all = [...textsOf("en"), ...textsOf(language)];
      const texts = Object.fromEntries(all.filter(([key]) => PANEL_TEXTS.test(key)));
      return context.json({ language, texts } satisfies PanelTexts);
    });
}
