import { useState } from "preact/hooks";
import type { WeatherStatus } from "../../../core/forecast/forecast.ts";
import type { ExpectedMean } from "../../../core/forecast/outlook.ts";
import type { Direction } from "../../../core/prices/slot.ts";
import type { ForecastReply } from "../../api/forecast.ts";
import type { WeekView } from "../../api/forecast-view.ts";
import { useApi } from "../api.ts";
import { clockRange, dateLabel, isoDay, price } from "../format.ts";
import { Card, Failure, Notice, Stat } from "../parts/card.tsx";
import { t } from "../texts.ts";
import { Accuracy } from "./accuracy.tsx";
import { WeekChart } from "./chart.tsx";
import { WeatherCredit } from "./credit.tsx";
import "./week.css";

const REFRESH_MS = 60_000;
const DIRECTIONS: readonly Direction[] = ["import", "export"];

function Cheapest({ week, reply: { zone, display } }: { week: WeekView; reply: ForecastReply }) {
  const { day, night } = week.cheapest ?? {};
  if (!day && !night) return null;
  // The chart spans more than seven days, so a weekday alone could mean either of two.
  const dated = (time: number) =>
    dateLabel(isoDay(time, zone), { weekday: "long", day: "numeric", month: "short" });
  const meanOf = ({ mean, isForecast }: ExpectedMean) =>
    t(`panel_forecast.mean_${isForecast ? "forecast" : "known"}`, { price: price(mean, display) });
  const nightOf = ({ start, end }: ExpectedMean) =>
    t("panel_forecast.night", {
      from: dateLabel(isoDay(start, zone), { weekday: "short", day: "numeric" }),
      to: dateLabel(isoDay(end, zone), { weekday: "short", day: "numeric", month: "short" }),
    });
  return (
    <div class="cheapest-times">
      {day && (
        <div class="day">
          <Stat label={t("panel_forecast.cheapest.day")} note={meanOf(day)}>
            {dated(day.start)}
          </Stat>
        </div>
      )}
      {night && (
        <div class="night">
          <Stat
            label={t("panel_forecast.cheapest.night")}
            note={`${clockRange(night, zone)} · ${meanOf(night)}`}
          >
            {nightOf(night)}
          </Stat>
        </div>
      )}
    </div>
  );
}

function WithoutWeather({ status, isAdmin }: { status: WeatherStatus; isAdmin: boolean }) {
  // One direction can have too few prices to learn from weather that the other uses.
  const text = t(`panel_forecast.without.${status === "used" ? "waiting" : status}`);
  const link = isAdmin && <a href="#/homes">{t("panel_forecast.weather.link")}</a>;
  if (status === "off" || status === "no_zone") {
    return (
      <p class="help">
        {text} {link}
      </p>
    );
  }
  return <Notice kind={status === "unavailable" ? "warning" : "info"}>{text}</Notice>;
}

export function WeekCard({ homeId, isAdmin }: { homeId: string; isAdmin: boolean }) {
  const path = `homes/${homeId}/forecast`;
  const { data, error } = useApi<ForecastReply>(path, { refreshMs: REFRESH_MS });
  const [chosen, choose] = useState<Direction>("import");
  // The page says it already when the add-on does not answer.
  const failure = error instanceof TypeError ? null : <Failure error={error} />;
  if (!data) return failure;
  const direction = data.export ? chosen : "import";
  const week = data[direction];
  const tools =
    data.export &&
    DIRECTIONS.map((one) => (
      <button key={one} type="button" aria-pressed={one === direction} onClick={() => choose(one)}>
        {t(`panel_forecast.directions.${one}`)}
      </button>
    ));
  return (
    <div class="week">
      <Card title={t("panel_forecast.title")} tools={tools}>
        {failure}
        {week ? (
          <>
            <Cheapest week={week} reply={data} />
            <WeekChart week={week} reply={data} />
            {week.usesWeather ? (
              <p class="help">
                <WeatherCredit />
              </p>
            ) : (
              <WithoutWeather status={data.weather} isAdmin={isAdmin} />
            )}
            <Accuracy week={week} display={data.display} />
          </>
        ) : (
          <p class="muted">{t(`panel_forecast.none.${data.reason ?? "unknown"}`)}</p>
        )}
      </Card>
    </div>
  );
}
