import { useState } from "preact/hooks";
import type { StatisticChannel, StatisticIds } from "../../../settings/meters/statistics.ts";
import type { StatisticsReply } from "../../api/meter-statistics.ts";
import { api, useApi, useTask } from "../api.ts";
import { Card, Failure, Notice } from "../parts/card.tsx";
import { SelectField } from "../parts/fields.tsx";
import { Prompt } from "../parts/prompt.tsx";
import { t } from "../texts.ts";

const REFRESH_MS = 60_000;
const CHANNELS = ["import", "export", "solar", "battery", "battery_charge", "gas"] as const;

type Offer = NonNullable<StatisticsReply["offer"]>;

interface ChoiceProps {
  readonly channel: StatisticChannel;
  readonly ids: readonly string[];
  readonly offer: Offer;
  readonly onChange: (ids: string[]) => void;
}

const nameOf = (id: string, offer: Offer | undefined) =>
  offer?.statistics.find((statistic) => statistic.id === id)?.name ?? id;

/** A list for each chosen statistic, and an empty one to add another. */
function ChannelChoice({ channel, ids, offer, onChange }: ChoiceProps) {
  const free = offer.statistics
    .filter(({ id, kind }) => (kind === "energy" || channel === "gas") && !ids.includes(id))
    .map(({ id }) => id)
    .sort();
  const name = t(`panel_statistics.channels.${channel}`);
  const slots = [...ids, ""];
  return (
    <div class="stack">
      {slots.map((own, index) => (
        <SelectField
          key={index}
          label={index === 0 ? name : t("panel_statistics.further", { name })}
          value={own}
          choices={[
            { value: "", label: t("panel_statistics.none") },
            ...[own, ...free]
              .filter(Boolean)
              .map((id) => ({ value: id, label: nameOf(id, offer) })),
          ]}
          onChange={(id) => onChange(slots.with(index, id).filter(Boolean))}
        />
      ))}
    </div>
  );
}

interface EditorProps {
  readonly chosen: StatisticIds | undefined;
  readonly offer: Offer;
  readonly onSave: (ids: Partial<StatisticIds>) => Promise<void>;
  readonly onLeave: () => void;
}

function Editor({ chosen, offer, onSave, onLeave }: EditorProps) {
  const [ids, setIds] = useState(chosen ?? offer.suggested);
  const save = () => onSave(Object.fromEntries(CHANNELS.map((key) => [key, ids[key]])));
  return (
    <Prompt submit={t("panel.save")} onSubmit={save} leave={t("panel.cancel")} onLeave={onLeave}>
      <div class="muted">{t("panel_statistics.help")}</div>
      <div class="grid">
        {CHANNELS.map((channel) => (
          <ChannelChoice
            key={channel}
            {...{ channel, offer }}
            ids={ids[channel]}
            onChange={(own) => setIds({ ...ids, [channel]: own })}
          />
        ))}
      </div>
    </Prompt>
  );
}

function Summary({ chosen, offer, trouble }: StatisticsReply) {
  const used = CHANNELS.filter((channel) => chosen?.[channel].length);
  return (
    <>
      {!chosen && <div class="muted">{t("panel_statistics.offer")}</div>}
      {used.map((channel) => (
        <div key={channel} style={{ overflowWrap: "anywhere" }}>
          <div class="muted">{t(`panel_statistics.channels.${channel}`)}</div>
          {chosen?.[channel].map((id) => nameOf(id, offer)).join(" + ")}
        </div>
      ))}
      {trouble && <Notice kind="warning">{trouble}</Notice>}
      {!offer && !trouble && <Notice kind="info">{t("panel_statistics.away")}</Notice>}
    </>
  );
}

export function StatisticsCard({ home }: { home: { readonly id: string } }) {
  const path = `homes/${home.id}/meter-statistics`;
  const { data, error, reload } = useApi<StatisticsReply>(path, { refreshMs: REFRESH_MS });
  const [isEditing, setEditing] = useState(false);
  const removal = useTask();
  async function save(ids: Partial<StatisticIds>): Promise<void> {
    await api(path, "PUT", ids);
    await reload();
    setEditing(false);
  }
  const { chosen, offer } = data ?? {};
  return (
    <Card title={t("panel_statistics.title")}>
      <Failure error={error ?? removal.error} />
      {isEditing && offer ? (
        <Editor {...{ chosen, offer }} onSave={save} onLeave={() => setEditing(false)} />
      ) : (
        <>
          {data && <Summary {...data} />}
          <div class="row end">
            {chosen && (
              <button type="button" class="plain" onClick={() => removal.run(() => save({}))}>
                {t("panel_statistics.remove")}
              </button>
            )}
            {offer && (
              <button type="button" class="plain" onClick={() => setEditing(true)}>
                {t(chosen ? "panel_statistics.change" : "panel_statistics.choose")}
              </button>
            )}
          </div>
        </>
      )}
    </Card>
  );
}
