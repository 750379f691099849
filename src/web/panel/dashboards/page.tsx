import { useState } from "preact/hooks";
import type { CardReply, DashboardReply } from "../../api/dashboards.ts";
import { useApi } from "../api.ts";
import type { HomePageProps } from "../page.ts";
import { Card, Failure, Notice } from "../parts/card.tsx";
import { choicesOf, SelectField, SwitchField } from "../parts/fields.tsx";
import { t } from "../texts.ts";
import { CopyBox } from "./copy-box.tsx";
import "./page.css";

type Options = CardReply["options"];

const VIEWS = [
  "rolling_window",
  "rolling_window_autozoom",
  "today",
  "tomorrow",
  "yesterday",
  "week_ahead",
];

const say = (key: string) => t(`panel_dashboards.${key}`);

function Steps({ of }: { of: "dashboard" | "card" }) {
  return (
    <ol class="paste-steps">
      {["first", "second", "third"].map((step) => (
        <li key={step}>{say(`${of}.${step}`)}</li>
      ))}
    </ol>
  );
}

function WholeDashboard({ path }: { path: string }) {
  const { data, error } = useApi<DashboardReply>(path);
  return (
    <Card title={say("dashboard.title")}>
      <p class="muted">{say("dashboard.about")}</p>
      <Steps of="dashboard" />
      <Failure error={error} />
      {data?.hasRealIds === false && <Notice kind="info">{say("default_ids")}</Notice>}
      {data && (
        <CopyBox label={say("dashboard.yaml")} action={say("dashboard.copy")} text={data.yaml} />
      )}
    </Card>
  );
}

interface OptionsProps {
  readonly options: Options;
  readonly priceSources: readonly string[];
  readonly onChange: (change: Partial<Options>) => void;
}

function CardOptions({ options, priceSources, onChange }: OptionsProps) {
  const select = (name: "day" | "level_type" | "resolution" | "price_source", all: string[]) => (
    <SelectField<string>
      label={say(`${name}.label`)}
      value={options[name]}
      choices={choicesOf(all, `panel_dashboards.${name}`)}
      onChange={(value) => onChange({ [name]: value })}
    />
  );
  const toggle = (name: "highlight_best_price" | "highlight_peak_price") => (
    <SwitchField
      label={say(name)}
      value={options[name]}
      onChange={(value) => onChange({ [name]: value })}
    />
  );
  return (
    <>
      <div class="grid">
        {select("day", VIEWS)}
        {select("level_type", ["rating_level", "level"])}
        {select("resolution", ["interval", "hourly"])}
        {priceSources.length > 1 && select("price_source", [...priceSources])}
      </div>
      {toggle("highlight_best_price")}
      {toggle("highlight_peak_price")}
    </>
  );
}

function ApexCard({ path }: { path: string }) {
  const [chosen, setChosen] = useState<Partial<Options>>({});
  const { data, error } = useApi<CardReply>(path, { body: chosen });
  const options = data && { ...data.options, ...chosen };
  return (
    <Card title={say("card.title")}>
      <p class="muted">{say("card.about")}</p>
      <Steps of="card" />
      <Failure error={error} />
      {data && options && (
        <>
          <CardOptions
            options={options}
            priceSources={data.priceSources}
            onChange={(change) => setChosen({ ...chosen, ...change })}
          />
          {data.needs.map((need) => (
            <Notice key={need} kind="warning">
              {need}
            </Notice>
          ))}
          <CopyBox
            label={say("card.yaml")}
            action={say("card.copy")}
            text={data.yaml}
            stale={JSON.stringify(options) !== JSON.stringify(data.options)}
          />
        </>
      )}
    </Card>
  );
}

export function Page({ home }: HomePageProps) {
  const path = `homes/${home.id}/dashboard`;
  return (
    <div class="columns">
      <WholeDashboard path={path} />
      <ApexCard path={`${path}/card`} />
    </div>
  );
}
