import { useState } from "preact/hooks";
import type { PeriodKind } from "../../../core/prices/options.ts";
import { contains, DAY } from "../../../core/time/span.ts";
import type { PriceView } from "../../api/price-view.ts";
import type { PricesReply } from "../../api/prices.ts";
import { useApi } from "../api.ts";
import { WeekCard } from "../forecast/week.tsx";
import { clockRange, dayName, dayNames, duration, price } from "../format.ts";
import type { HomePageProps } from "../page.ts";
import { Card, Failure, Notice } from "../parts/card.tsx";
import { t } from "../texts.ts";
import { PriceChart } from "./chart.tsx";
import { EventsCard, eventLanes } from "./events.tsx";
import { OutlookCard } from "./outlook.tsx";
import "./page.css";

const REFRESH_MS = 15_000;

const shifted = (date: string, days: number) =>
  new Date(Date.parse(date) + days * DAY).toISOString().slice(0, 10);

function DayPicker({
  date,
  today,
  onPick,
}: {
  date: string;
  today: string;
  onPick: (date: string) => void;
}) {
  return (
    <>
      {date !== today && (
        <button type="button" class="plain" onClick={() => onPick(today)}>
          {t("panel.days.today")}
        </button>
      )}
      <button
        type="button"
        class="icon"
        aria-label={t("panel.prices.earlier")}
        onClick={() => onPick(shifted(date, -1))}
      >
        ‹
      </button>
      <input
        type="date"
        aria-label={t("panel.prices.day")}
        value={date}
        min="2000-01-01"
        max={today}
        onChange={({ currentTarget: input }) =>
          input.value && input.validity.valid && onPick(input.value)
        }
      />
      <button
        type="button"
        class="icon"
        aria-label={t("panel.prices.later")}
        disabled={date >= today}
        onClick={() => onPick(shifted(date, 1))}
      >
        ›
      </button>
    </>
  );
}

function Periods({ kind, view }: { kind: PeriodKind; view: PriceView }) {
  const { now, zone, display, span } = view;
  const stateOf = (end: number) => (end <= now && now < span.end ? "muted" : "");
  return (
    <Card title={t(`panel.prices.${kind}_periods`)}>
      {view[kind].length === 0 && <p class="muted">{t("panel.prices.no_periods")}</p>}
      <table>
        <tbody>
          {view[kind].map((period) => (
            <tr
              key={period.start}
              class={contains(period, now) ? `current ${kind}` : stateOf(period.end)}
            >
              <td>{dayName(period.start, now, zone)}</td>
              <td class="nowrap">{clockRange(period, zone)}</td>
              <td class="wide-only">{duration(period.end - period.start)}</td>
              <td class="amount">{price(period.mean, display)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Card>
  );
}

export function Page({ home, session }: HomePageProps) {
  const [date, setDate] = useState<string>();
  const path = `homes/${home.id}/prices${date ? `?date=${date}` : ""}`;
  const { data, error, reload } = useApi<PricesReply>(path, { refreshMs: REFRESH_MS });
  if (!data) return <Failure error={error} />;
  const { view, today } = data;
  const picker = (
    <DayPicker
      date={date ?? today}
      today={today}
      onPick={(day) => setDate(day === today ? undefined : day)}
    />
  );
  return (
    <>
      <Failure error={error} />
      {data.error && (
        <Notice kind="warning">{t("panel.prices.fetch_failed", { cause: data.error })}</Notice>
      )}
      {data.generated && (
        <Notice kind="info">
          {t("panel.prices.generated")}{" "}
          {session.isAdmin && <a href="#/homes">{t("panel.prices.connect")}</a>}
        </Notice>
      )}
      <OutlookCard {...data} />
      <Card title={dayNames(view.span, view.now, view.zone)} tools={picker}>
        <PriceChart view={view} lanes={[...eventLanes(data.events, view), ...data.plans]} />
      </Card>
      <div class="columns">
        <Periods kind="best" view={view} />
        <Periods kind="peak" view={view} />
      </div>
      <WeekCard key={home.id} homeId={home.id} isAdmin={session.isAdmin} />
      <EventsCard
        homeId={home.id}
        events={data.events}
        view={view}
        isAdmin={session.isAdmin}
        onChanged={reload}
      />
      <p class="muted footnote">{[home.name, data.source, view.zone].join(" · ")}</p>
    </>
  );
}
