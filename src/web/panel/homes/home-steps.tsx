import { useState } from "preact/hooks";
import { MARKET_TYPES } from "../../../core/prices/market-areas.ts";
import type { InstallReport } from "../../../hass/installer.ts";
import type { HomeDetails } from "../../api/homes.ts";
import type { Quote } from "../../api/setup-trial.ts";
import type { WeatherChoice } from "../../api/weather-switch.ts";
import { api } from "../api.ts";
import { WeatherFields } from "../forecast/weather-fields.tsx";
import { price } from "../format.ts";
import { goTo } from "../page.ts";
import { Notice, Stat } from "../parts/card.tsx";
import { SwitchField, TextField } from "../parts/fields.tsx";
import { Focused, Prompt } from "../parts/prompt.tsx";
import { Checks } from "../status/checks.tsx";
import { t } from "../texts.ts";
import { homeKeysOf } from "./supplier-fields.tsx";
import type { SourceBlock } from "./supplier-types.ts";

export const priceNow = (quote: Partial<Quote>) =>
  quote.price === undefined || !quote.display ? "–" : price(quote.price, quote.display);

export function NameField(props: {
  help: string;
  value: string;
  onChange: (name: string) => void;
}) {
  return <TextField label={t("panel_homes.name")} required {...props} />;
}

export interface Checked {
  readonly source: SourceBlock;
  readonly quote: Quote;
  readonly name?: string;
}

interface NameStepProps {
  readonly checked: Checked;
  readonly homes: readonly HomeDetails[];
  readonly onAdded: (home: HomeDetails) => Promise<void>;
  readonly onBack: () => void;
}

export function NameStep({ checked, homes, onAdded, onBack }: NameStepProps) {
  const { source, quote } = checked;
  const isDemo = source.type === "demo";
  const [name, setName] = useState(checked.name ?? (isDemo ? "Demo" : t("panel.home")));
  const [dropDemo, setDropDemo] = useState(true);
  const offerDrop = !isDemo && homes.some(({ type }) => type === "demo");
  const [choice, setChoice] = useState<WeatherChoice>({ weather: false });
  const extras = {
    forecast: choice.weather ? choice : undefined,
    drop_demo: offerDrop && dropDemo,
  };
  const add = async () =>
    onAdded(await api("homes", "POST", { name, ...homeKeysOf(source), ...extras }));
  return (
    <Prompt submit={t("panel_homes.add")} onSubmit={add} leave={t("panel.back")} onLeave={onBack}>
      <Notice kind="success">
        {source.tariff
          ? t("panel_tariff.first.works")
          : t("panel_homes.works", { title: quote.title, price: priceNow(quote) })}
      </Notice>
      <NameField help={t("panel_homes.name_help")} value={name} onChange={setName} />
      {quote.weatherOffer && (
        <WeatherFields offer={quote.weatherOffer} value={choice} onChange={setChoice} />
      )}
      {offerDrop && (
        <SwitchField label={t("panel_homes.drop_demo")} value={dropDemo} onChange={setDropDemo} />
      )}
    </Prompt>
  );
}

export function InstallStep({ onDone }: { onDone: (report?: InstallReport) => void }) {
  const install = async () => onDone(await api<InstallReport>("install", "POST"));
  return (
    <Prompt
      submit={t("panel_homes.install")}
      onSubmit={install}
      leave={t("panel_homes.not_now")}
      onLeave={() => onDone()}
    >
      <p>{t("panel_homes.install_why")}</p>
      <Notice kind="warning">{t("panel_homes.install_warning")}</Notice>
    </Prompt>
  );
}

function TariffPointer({ home: { id, type } }: { home: HomeDetails }) {
  const isMarket = MARKET_TYPES.some((market) => market === type);
  if (!isMarket && type !== "tariff") return null;
  const text = `panel_tariff.pointer.${isMarket ? "market" : "tariff"}`;
  return (
    <Notice kind="info">
      {t(text)} <a href={`#/tariff/${id}`}>{t(`${text}_link`)}</a>
    </Notice>
  );
}

interface DoneStepProps {
  readonly home: HomeDetails;
  readonly report?: InstallReport;
  readonly onClose: () => void;
}

export function DoneStep({ home, report, onClose }: DoneStepProps) {
  return (
    <Focused>
      {home.error && (
        <Notice kind="warning">{t("panel.prices.fetch_failed", { cause: home.error })}</Notice>
      )}
      <Stat label={t("panel_homes.price_now")} note={home.title}>
        {priceNow(home)}
      </Stat>
      <TariffPointer home={home} />
      <div>
        <div class="muted">{t("panel_homes.sensor")}</div>
        <code class="entity-id">{home.entityId}</code>
      </div>
      {report && report.leftAlone.length > 0 && (
        <Notice kind="info">
          {t("panel_homes.left_alone", { names: report.leftAlone.join(", ") })}
        </Notice>
      )}
      <Checks canInstall={!report?.loaded} />
      <div class="row end">
        <button type="button" class="plain" onClick={onClose}>
          {t("panel_homes.all_homes")}
        </button>
        <button type="button" class="primary" onClick={() => goTo("prices", home.id)}>
          {t("panel_homes.see_prices")}
        </button>
      </div>
    </Focused>
  );
}
