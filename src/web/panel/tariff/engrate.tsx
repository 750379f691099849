import { useState } from "preact/hooks";
import type { EngrateHeading, EngrateSearch } from "../../../sources/engrate.ts";
import type { TariffDraft } from "../../api/tariff-draft.ts";
import { api } from "../api.ts";
import { Notice } from "../parts/card.tsx";
import { choicesOf, SelectField, TextField } from "../parts/fields.tsx";
import { Prompt } from "../parts/prompt.tsx";
import { t } from "../texts.ts";

const CONSOLE = "console.engrate.io";
const SEARCHES = ["area", "operator"] as const;

interface Props {
  readonly onPick: (form: TariffDraft) => void;
  readonly onLeave: () => void;
}

interface Found {
  readonly key: string;
  readonly tariffs: readonly EngrateHeading[];
}

function Search({ onFound, onLeave }: { onFound: (found: Found) => void; onLeave: () => void }) {
  const [key, setKey] = useState("");
  const [by, setBy] = useState<EngrateSearch["by"]>("area");
  const [code, setCode] = useState("");
  const [none, setNone] = useState(false);
  async function search(): Promise<void> {
    setNone(false);
    const tariffs = await api<EngrateHeading[]>("tariffs/engrate/list", "POST", { key, by, code });
    if (tariffs.length > 0) onFound({ key, tariffs });
    else setNone(true);
  }
  const help = (
    <>
      {t("panel_tariff.engrate.key_help")}{" "}
      <a href={`https://${CONSOLE}`} target="_blank" rel="noreferrer">
        {CONSOLE}
      </a>
    </>
  );
  const choices = choicesOf(SEARCHES, "panel_tariff.engrate");
  return (
    <Prompt submit={t("panel.next")} onSubmit={search} leave={t("panel.back")} onLeave={onLeave}>
      <TextField
        label={t("panel_tariff.engrate.key")}
        help={help}
        type="password"
        required
        value={key}
        onChange={setKey}
      />
      <SelectField
        label={t("panel_tariff.engrate.by")}
        choices={choices}
        value={by}
        onChange={setBy}
      />
      <TextField
        label={t(`panel_tariff.engrate.${by}_code`)}
        required
        value={code}
        onChange={setCode}
      />
      {none && <Notice kind="warning">{t("panel_tariff.engrate.none")}</Notice>}
    </Prompt>
  );
}

function labelOf({ name, available_from, available_to }: EngrateHeading): string {
  const dates = [available_from, available_to].map((time) => time?.slice(0, 10) ?? "…");
  return available_from || available_to ? `${name} (${dates.join(" – ")})` : name;
}

function Choose({ found: { key, tariffs }, onPick, onLeave }: Props & { found: Found }) {
  const [id, setId] = useState(tariffs[0]?.id ?? "");
  const take = async () => onPick(await api("tariffs/engrate/fetch", "POST", { key, id }));
  return (
    <Prompt
      submit={t("panel_tariff.engrate.take")}
      onSubmit={take}
      leave={t("panel.back")}
      onLeave={onLeave}
    >
      <SelectField
        label={t("panel.pages.tariff")}
        help={tariffs.find((tariff) => tariff.id === id)?.summary}
        choices={tariffs.map((tariff) => ({ value: tariff.id, label: labelOf(tariff) }))}
        value={id}
        onChange={setId}
      />
    </Prompt>
  );
}

/** The key lives in this component's state only, and is gone with it. */
export function EngrateImport({ onPick, onLeave }: Props) {
  const [found, setFound] = useState<Found>();
  if (!found) return <Search onFound={setFound} onLeave={onLeave} />;
  return <Choose found={found} onPick={onPick} onLeave={() => setFound(undefined)} />;
}
