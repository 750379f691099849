import { useState } from "preact/hooks";
import type { HomeDetails } from "../../api/homes.ts";
import { api } from "../api.ts";
import { WeatherFields } from "../forecast/weather-fields.tsx";
import { Card, Notice } from "../parts/card.tsx";
import { TextField } from "../parts/fields.tsx";
import { Prompt } from "../parts/prompt.tsx";
import { t } from "../texts.ts";
import { canConvert, ExchangeFields } from "./exchange-fields.tsx";
import { NameField, priceNow } from "./home-steps.tsx";
import { inFormTerms, SupplierInput } from "./supplier-fields.tsx";
import type { SourceBlock } from "./supplier-types.ts";
import { SUPPLIERS } from "./suppliers.ts";

interface EditProps {
  readonly home: HomeDetails;
  /** Makes a request below the home's address, and closes the form if it succeeds. */
  readonly send: (method: string, body?: unknown, path?: string) => Promise<void>;
  readonly leave: string;
  readonly onLeave: () => void;
}

function Rename({ home, send, ...exit }: EditProps) {
  const [name, setName] = useState(home.name);
  return (
    <Prompt {...exit} submit={t("panel.save")} onSubmit={() => send("PATCH", { name })}>
      <NameField help={t("panel_homes.rename_help")} value={name} onChange={setName} />
    </Prompt>
  );
}

function ReplaceKey({ home, send, ...exit }: EditProps) {
  const [key, setKey] = useState("");
  const input = { value: key, onChange: setKey };
  const known = SUPPLIERS.filter(({ type }) => type === home.type)
    .flatMap((supplier) => supplier.fields?.map((field) => ({ supplier, field })) ?? [])
    .find(({ field }) => field.key === home.keyField);
  return (
    <Prompt
      {...exit}
      reword={(error) => inFormTerms(error, known?.supplier)}
      submit={t("panel.save")}
      onSubmit={() => send("PUT", { key }, "/key")}
    >
      {known ? (
        <SupplierInput {...known} {...input} />
      ) : (
        <TextField label={t("panel_homes.edits.key")} type="password" required {...input} />
      )}
    </Prompt>
  );
}

function Currency({ home, send, ...exit }: EditProps) {
  const [source, setSource] = useState<SourceBlock>({
    type: home.type,
    exchange_rate: home.exchange?.exchange_rate,
    pay_in: home.exchange?.currency,
  });
  const { exchange_rate, pay_in } = source;
  const currency = exchange_rate === undefined ? undefined : pay_in;
  const [from, setFrom] = useState("");
  const body = { currency, exchange_rate, exchange_rate_from: from || undefined };
  return (
    <Prompt {...exit} submit={t("panel.save")} onSubmit={() => send("PUT", body, "/currency")}>
      <ExchangeFields source={source} onChange={setSource} />
      {home.exchange && exchange_rate !== undefined && (
        <TextField
          label={t("panel_exchange.from.label")}
          help={t("panel_exchange.from.help")}
          type="date"
          value={from}
          onChange={setFrom}
        />
      )}
      {currency !== home.exchange?.currency && (
        <Notice kind="info">{t("panel_exchange.tariff_note")}</Notice>
      )}
    </Prompt>
  );
}

function Weather({ home, send, ...exit }: EditProps) {
  const [choice, setChoice] = useState(home.forecast);
  return (
    <Prompt {...exit} submit={t("panel.save")} onSubmit={() => send("PUT", choice, "/forecast")}>
      <WeatherFields offer={home.weatherOffer ?? {}} value={choice} onChange={setChoice} />
    </Prompt>
  );
}

function Remove({ home, send, ...exit }: EditProps) {
  return (
    <Prompt
      {...exit}
      danger
      submit={t("panel_homes.remove_confirm")}
      onSubmit={() => send("DELETE")}
    >
      <Notice kind="warning">{t("panel_homes.remove_warning", { name: home.name })}</Notice>
    </Prompt>
  );
}

const EDITS = [
  { id: "rename", text: "panel_homes.edits.rename", Form: Rename },
  { id: "key", text: "panel_homes.edits.key", Form: ReplaceKey },
  { id: "currency", text: "panel_exchange.edit", Form: Currency },
  { id: "weather", text: "panel_forecast.weather.edit", Form: Weather },
  { id: "remove", text: "panel_homes.edits.remove", Form: Remove },
] as const;

function editsOf({ keyField, type, weatherOffer, forecast }: HomeDetails) {
  const isOffered = {
    rename: true,
    key: keyField,
    currency: canConvert(type),
    // It can be switched off even after a move to fixed prices.
    weather: weatherOffer ?? forecast.weather,
    remove: true,
  };
  return EDITS.filter(({ id }) => isOffered[id]);
}

export function HomeCard({
  home,
  onChanged,
}: {
  home: HomeDetails;
  onChanged: () => Promise<unknown>;
}) {
  const [edit, setEdit] = useState<(typeof EDITS)[number]>();
  const close = () => setEdit(undefined);
  async function send(method: string, body?: unknown, path = ""): Promise<void> {
    await api(`homes/${home.id}${path}`, method, body);
    await onChanged();
    close();
  }
  return (
    <Card title={home.name} tools={<span class="figure">{priceNow(home)}</span>}>
      <div>
        <div class="muted">{home.title}</div>
        <code class="entity-id">{home.entityId}</code>
      </div>
      {home.stopped && <Notice kind="error">{t("panel_homes.stopped")}</Notice>}
      {home.keyRefused && <Notice kind="error">{t("panel_homes.key_refused")}</Notice>}
      {home.error && !home.keyRefused && (
        <Notice kind="warning">{t("panel.prices.fetch_failed", { cause: home.error })}</Notice>
      )}
      {edit ? (
        <edit.Form home={home} send={send} leave={t("panel.cancel")} onLeave={close} />
      ) : (
        <div class="row end">
          {editsOf(home).map((choice) => (
            <button
              key={choice.id}
              type="button"
              class={choice.id === "key" && home.keyRefused ? "primary" : "plain"}
              onClick={() => setEdit(choice)}
            >
              {t(choice.text)}
            </button>
          ))}
        </div>
      )}
    </Card>
  );
}
