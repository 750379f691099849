import type { Snapshot } from "../../coordinator/snapshot.ts";
import { translator } from "../../system/translate.ts";
import { ActionError, defineAction } from "../action.ts";
import { WEATHER_CREDIT } from "../forecast.ts";
import { type CardEntities, cardEntities } from "./card-entities.ts";
import { notifyOfNeeds } from "./card-notices.ts";
import { CARD_FIELDS, type CardArguments } from "./card-parameters.ts";
import { forecastSeries, highlightSeries, priceSeries } from "./card-series.ts";
import { refuseMissingSource } from "./steps.ts";

const CHART_CARD = "apexcharts-card";
const TEMPLATE_CARD = "config-template-card";
const LOOK_BACK_MINUTES = 120;

/** What each mode shows as a plain card. The rolling ones need the tomorrow sensor to move. */
const FIXED_VIEWS = {
  yesterday: { graph_span: "24h", span: { start: "day", offset: "-1d" } },
  today: { graph_span: "24h", span: { start: "day" } },
  tomorrow: { graph_span: "24h", span: { start: "day", offset: "+1d" } },
  rolling_window: { graph_span: "48h", span: { end: "day", offset: "+1d" } },
  rolling_window_autozoom: { graph_span: "48h", span: { end: "day" } },
  week_ahead: { graph_span: "9d", span: { start: "day" } },
} as const;

/** config-template-card runs what stands in these braces as JavaScript. */
const template = (code: string) => `\${${code}}`;

/** It would run a whole text for holding such braces, so that text becomes a string literal. */
function literal(text: string): string {
  const escaped = (sign: string) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.includes("${") ? template(`"${text.replace(/[^\w ]/g, escaped)}"`) : text;
}

function chartCard(args: CardArguments, snapshot: Snapshot, ids: CardEntities, bounds = {}) {
  const { display, language, name: home } = snapshot;
  const translate = translator(language);
  const highlights = highlightSeries(args, snapshot, ids);
  const isWeek = args.day === "week_ahead";
  const prices = [
    ...priceSeries(args, snapshot, ids),
    ...(isWeek ? forecastSeries(args, snapshot, ids) : []),
  ];
  const hasCredit = isWeek && snapshot.forecast.weather !== "off";
  const subject = translate(`charts.labels.${args.price_source}`);
  const priceAxis = {
    id: "price",
    decimals: display.factor === 1 ? 2 : 1,
    // This far below the lowest price, which would otherwise have no area to colour.
    min: `|-${display.factor / 100}|`,
    ...bounds,
    apex_config: { title: { text: display.unit } },
  };
  const highlightAxis = { id: "highlight", min: 0, max: 1, show: false, opposite: true };
  return {
    type: `custom:${CHART_CARD}`,
    update_interval: "5m",
    ...(args.highlight_peak_price && { experimental: { hidden_by_default: true } }),
    header: { show: true, title: translate(`charts.titles.${args.day}`, { home, subject }) },
    apex_config: {
      chart: { animations: { enabled: false } },
      legend: { show: args.highlight_peak_price || isWeek },
      ...(hasCredit && { subtitle: { text: WEATHER_CREDIT } }),
      tooltip: { enabledOnSeries: prices.map((_, index) => highlights.length + index) },
    },
    yaxis: highlights.length > 0 ? [priceAxis, highlightAxis] : [priceAxis],
    now: {
      show: args.day !== "yesterday" && args.day !== "tomorrow",
      label: translate("charts.labels.now"),
    },
    series: [...highlights, ...prices],
    ...FIXED_VIEWS[args.day],
  };
}

/** They are soft, so that a price outside the sensor's two days is not cut off. */
function boundsFrom(sensor: string, { price_source }: CardArguments) {
  const part = price_source === "total" ? "" : `_${price_source}`;
  const bound = (side: string) => {
    const value = `states['${sensor}']?.attributes.yaxis_${side}${part}`;
    return template(`Number.isFinite(${value}) ? '~' + ${value} : 'auto'`);
  };
  return { min: bound("min"), max: bound("max") };
}

function movingView(zooms: boolean) {
  if (!zooms) return { span: { end: "day", offset: template("tomorrow ? '+1d' : '+0d'") } };
  const midnight = "new Date().setHours(tomorrow ? 48 : 24, 0, 0, 0) / 60000";
  const nextQuarter = "Math.ceil(Math.floor(Date.now() / 60000) / 15) * 15";
  return {
    graph_span: template(`(${LOOK_BACK_MINUTES} + ${midnight} - ${nextQuarter}) + 'min'`),
    span: { start: "minute", offset: `-${LOOK_BACK_MINUTES}min` },
  };
}

function rollingCard(args: CardArguments, snapshot: Snapshot, ids: CardEntities) {
  const zooms = args.day === "rolling_window_autozoom";
  const metadata = ids.isMetadataReady ? ids.metadata : undefined;
  const card = chartCard(args, snapshot, ids, metadata && boundsFrom(metadata, args));
  return {
    type: `custom:${TEMPLATE_CARD}`,
    variables: { tomorrow: `states['${ids.tomorrowAvailable}']?.state === 'on'` },
    entities: [ids.tomorrowAvailable, metadata, zooms && ids.currentPrice].filter(Boolean),
    card: {
      ...card,
      header: { ...card.header, title: literal(card.header.title) },
      ...movingView(zooms),
    },
  };
}

export const getApexchartsYaml = defineAction({
  name: "get_apexcharts_yaml",
  area: "charts",
  icon: "mdi:chart-areaspline",
  fields: CARD_FIELDS,
  example: { day: "today" },
  bare: true,
  async run(args, { snapshot, hass }) {
    refuseMissingSource(args.price_source, snapshot);
    if (args.day === "week_ahead" && args.price_source !== "total") {
      throw new ActionError("forecast_requires_total", "week_ahead needs price_source to be total");
    }
    const ids = await cardEntities(
      snapshot.id,
      args.day === "tomorrow" ? "tomorrow" : "today",
      hass,
    );
    const rolls = args.day.startsWith("rolling") && ids.tomorrowAvailable !== undefined;
    const needs = rolls
      ? { cards: [CHART_CARD, TEMPLATE_CARD], hasMetadata: ids.metadata !== undefined }
      : { cards: [CHART_CARD] };
    if (hass) await notifyOfNeeds(needs, snapshot, hass);
    return rolls ? rollingCard(args, snapshot, ids) : chartCard(args, snapshot, ids);
  },
});
