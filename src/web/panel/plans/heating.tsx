import { useEffect } from "preact/hooks";
import type { DeviceEntity } from "../../api/battery-entities.ts";
import { useApi } from "../api.ts";
import { inDomains } from "../battery/bound.tsx";
import { Rows } from "../battery/rows.tsx";
import { faultOf } from "../parts/device-form.tsx";
import { NumberField, SelectField } from "../parts/fields.tsx";
import { t } from "../texts.ts";
import { lengthChoices, type PlanForm, pointsOf, QUARTER_MINUTES } from "./form.ts";

const DEGREES_TO_NEXT_POINT = 5;

function Curve({ form: { draft, faults, change } }: { form: PlanForm }) {
  const points = pointsOf(draft);
  const label = t("panel_plans.fields.heating_curve");
  const warmest = Math.max(0, ...points.map(({ celsius = 0 }) => celsius));
  const fault = faults.heating_curve && t("panel_plans.curve_fault");
  return (
    <fieldset class="wide curve">
      <legend>{label}</legend>
      <div class="stack rows">
        <div class="help">{faultOf(label, fault) ?? t("panel_plans.help.heating_curve")}</div>
        <Rows
          rows={points}
          least={2}
          onChange={(heating_curve) => change({ heating_curve })}
          blank={{ celsius: warmest + DEGREES_TO_NEXT_POINT, minutes: 0 }}
          addLabel={t("panel_plans.add_point")}
        >
          {({ value, onChange }) => (
            <>
              <NumberField
                label={t("panel_plans.fields.celsius")}
                unit="°C"
                value={value.celsius}
                onChange={(celsius) => onChange({ ...value, celsius })}
              />
              <SelectField
                label={t("panel_plans.fields.minutes")}
                choices={lengthChoices([0, ...QUARTER_MINUTES], value.minutes)}
                value={String(value.minutes)}
                onChange={(minutes) => onChange({ ...value, minutes: Number(minutes) })}
              />
            </>
          )}
        </Rows>
      </div>
    </fieldset>
  );
}

/** Lets the duration follow the forecast outdoor temperature. */
export function HeatingFields({ form }: { form: PlanForm }) {
  const { weather_entity: chosen } = form.draft;
  const { data } = useApi<DeviceEntity[]>("setup/device-entities");
  const found = data?.filter(inDomains("weather")) ?? [];
  const first = found[0]?.id;
  // Most homes have one weather entity, and a new heating plan should follow it.
  useEffect(() => {
    if (form.isNew && first && !chosen) form.change({ weather_entity: first });
  }, [first]);
  const choices = [
    { value: "", label: t("panel_plans.choices.no_weather") },
    ...found.map(({ id, name }) => ({ value: id, label: name })),
  ];
  if (chosen && !found.some(({ id }) => id === chosen))
    choices.push({ value: chosen, label: chosen });
  const label = t("panel_plans.fields.weather_entity");
  const help = t(`panel_plans.help.${choices.length > 1 ? "weather_entity" : "no_weather"}`);
  return (
    <>
      <div class="wide">
        <SelectField
          label={label}
          help={faultOf(label, form.faults.weather_entity) ?? help}
          choices={choices}
          value={chosen ?? ""}
          onChange={(id) =>
            form.change(
              id ? { weather_entity: id } : { weather_entity: undefined, heating_curve: undefined },
            )
          }
        />
      </div>
      {chosen && <Curve form={form} />}
    </>
  );
}
