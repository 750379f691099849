import { useMemo, useState } from "preact/hooks";
import type { PriceDisplay } from "../../../core/prices/display.ts";
import { hullOf, spanAt } from "../../../core/time/span.ts";
import type { ForecastReply } from "../../api/forecast.ts";
import type { WeekView } from "../../api/forecast-view.ts";
import { clockRange, dayName, number, price } from "../format.ts";
import { placed } from "../parts/lanes.tsx";
import { PointablePlot } from "../parts/pointer.tsx";
import { t } from "../texts.ts";
import { weekPlot } from "./drawing.ts";

type Hour = WeekView["known" | "forecast"][number];

function wordsFor(hour: Hour, display: PriceDisplay): string[] {
  if ("estimate" in hour) {
    const kind = hour.estimate ? "panel.prices.estimate" : "panel_forecast.published";
    return [t(kind), price(hour.price, display)];
  }
  const [low, high] = [
    number(hour.low, display.decimals, 2),
    number(hour.high, display.decimals, 2),
  ];
  return [
    t("panel_forecast.forecast"),
    t("panel_forecast.about", { price: price(hour.price, display) }),
    t("panel_forecast.range", { low, high }),
  ];
}

function Legend({ week }: { week: WeekView }) {
  const entries = {
    published: t("panel_forecast.published"),
    estimate: week.known.some(({ estimate }) => estimate) && t("panel.prices.estimate"),
    expected: t("panel_forecast.forecast"),
    band: t(`panel_forecast.${week.isBandProvisional ? "band_provisional" : "band"}`),
  };
  return (
    <div class="legend">
      {Object.entries(entries).map(
        ([kind, label]) =>
          label && (
            <span key={kind} class="level">
              <span class={`swatch ${kind}`} />
              {label}
            </span>
          ),
      )}
    </div>
  );
}

export function WeekChart({ week, reply }: { week: WeekView; reply: ForecastReply }) {
  const { now, zone, display } = reply;
  const { span, known, forecast, cheapest } = week;
  const [pointed, setPointed] = useState<number>();
  const setup = useMemo(() => weekPlot(week, zone), [week, zone]);
  const hours: Hour[] = [...known, ...forecast];
  const next = forecast.find(({ end }) => end > now);
  const hour = pointed === undefined ? next : (spanAt(hours, pointed) ?? next);
  if (!hour) return null;
  const when = `${dayName(hour.start, now, zone)} ${clockRange(hour, zone)}`;
  const [kind, amount, range] = wordsFor(hour, display);
  return (
    <div class="chart">
      <PointablePlot
        setup={setup}
        label={t("panel_forecast.chart")}
        span={span}
        stops={hours.map(({ start }) => start)}
        index={hours.indexOf(hour)}
        spoken={[when, kind, amount, range].filter(Boolean).join(", ")}
        onPoint={setPointed}
      >
        <span class="forecast-part" style={placed(hullOf(forecast), span)}>
          <span>{t("panel_forecast.forecast")} →</span>
        </span>
        {cheapest?.day && <span class="cheapest day" style={placed(cheapest.day, span)} />}
        {cheapest?.night && <span class="cheapest night" style={placed(cheapest.night, span)} />}
        {pointed !== undefined && <span class="pointed" style={placed(hour, span)} />}
        <span class="now" style={{ left: placed({ start: now, end: now }, span).left }}>
          <span>{t("panel.prices.now")}</span>
        </span>
      </PointablePlot>
      <Legend week={week} />
      <div class="row readout">
        <strong>{when}</strong>
        <span class={range ? "kind expected" : "kind"}>{kind}</span>
        <span>{amount}</span>
        {range && <span class="muted">{range}</span>}
      </div>
    </div>
  );
}
