import { useEffect, useState } from "preact/hooks";
import type { DeviceEntity } from "../../api/battery-entities.ts";
import type { Detected } from "../../api/detection.ts";
import type { GridReply } from "../../api/grid.ts";
import { api, useApi } from "../api.ts";
import { measuredIn, SuggestField } from "../battery/bound.tsx";
import { Card, Failure } from "../parts/card.tsx";
import { NumberField, SwitchField } from "../parts/fields.tsx";
import { Prompt } from "../parts/prompt.tsx";
import { locale, t } from "../texts.ts";

const REFRESH_MS = 15_000;
const LIMITS = ["import_limit_kw", "export_limit_kw"] as const;

type Settings = GridReply["settings"];

const kw = (value: number) =>
  `${value.toLocaleString(locale(), { maximumFractionDigits: 1 })}\u00a0kW`;
const labelsOf = (key: keyof Settings) => ({
  label: t(`panel_grid.fields.${key}`),
  help: t(`panel_grid.help.${key}`),
});

interface EditorProps {
  readonly settings: Settings;
  readonly onSave: (settings: Settings) => Promise<unknown>;
  readonly onLeave: () => void;
}

function Editor({ settings, onSave, onLeave }: EditorProps) {
  const [draft, setDraft] = useState(settings);
  const { data: entities = [] } = useApi<DeviceEntity[]>("setup/device-entities");
  const suggested = useApi<Detected>("setup/detected").data?.energy.gridPower;
  useEffect(() => {
    if (suggested)
      setDraft((before) => ({ ...before, power_entity: before.power_entity ?? suggested }));
  }, [suggested]);
  const set = (changes: Settings) => setDraft((before) => ({ ...before, ...changes }));
  return (
    <Prompt
      submit={t("panel.save")}
      onSubmit={() => onSave(draft)}
      leave={t("panel.cancel")}
      onLeave={onLeave}
    >
      {LIMITS.map((key) => (
        <NumberField
          key={key}
          {...labelsOf(key)}
          unit="kW"
          min={key === "import_limit_kw" ? 0.1 : 0}
          max={1000}
          value={draft[key]}
          onChange={(value) => set({ [key]: value })}
        />
      ))}
      <SwitchField
        {...labelsOf("keep_under_peak")}
        value={draft.keep_under_peak ?? false}
        onChange={(keep_under_peak) => set({ keep_under_peak })}
      />
      <SuggestField
        {...labelsOf("power_entity")}
        suggestions={entities.filter(measuredIn("W", "kW"))}
        value={draft.power_entity ?? ""}
        onChange={(id) => set({ power_entity: id || undefined })}
      />
    </Prompt>
  );
}

function Summary({ grid: { settings, powerKw, booked } }: { grid: GridReply }) {
  const limits = LIMITS.flatMap((key) => {
    const value = settings[key];
    return value === undefined ? [] : `${t(`panel_grid.fields.${key}`)}: ${kw(value)}`;
  });
  if (settings.keep_under_peak) limits.push(t("panel_grid.fields.keep_under_peak"));
  const devices = booked.map((one) => `${t(`panel_grid.devices.${one.kind}`)} ${kw(one.kw)}`);
  return (
    <div>
      <div class="muted">{limits.join(" · ") || t("panel_grid.offer")}</div>
      {powerKw !== undefined && (
        <div>
          {t(`panel_grid.${powerKw < 0 ? "exporting" : "importing"}`, {
            power: kw(Math.abs(powerKw)),
          })}
        </div>
      )}
      {powerKw === undefined && settings.power_entity && <div>{t("panel_grid.no_power")}</div>}
      {devices.length > 0 && <div>{t("panel_grid.booked", { devices: devices.join(" · ") })}</div>}
    </div>
  );
}

export function GridCard({ homeId, onSaved }: { homeId: string; onSaved: () => Promise<void> }) {
  const path = `homes/${homeId}/grid`;
  const { data, error, reload } = useApi<GridReply>(path, { refreshMs: REFRESH_MS });
  const [isEditing, setEditing] = useState(false);
  if (!data) return null;
  const close = () => setEditing(false);
  const save = (grid: Settings) =>
    api(path, "PUT", { grid }).then(reload).then(onSaved).then(close);
  return (
    <Card title={t("panel_grid.card")}>
      <Failure error={error} />
      {isEditing ? (
        <Editor settings={data.settings} onSave={save} onLeave={close} />
      ) : (
        <>
          <Summary grid={data} />
          <div class="row end">
            <button type="button" class="plain" onClick={() => setEditing(true)}>
              {t("panel_grid.edit")}
            </button>
          </div>
        </>
      )}
    </Card>
  );
}
