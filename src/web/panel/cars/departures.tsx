import type { DepartureDraft } from "../../api/car-draft.ts";
import type { BlockProps } from "../battery/bound.tsx";
import { Rows } from "../battery/rows.tsx";
import { DaysField } from "../parts/days.tsx";
import { faultOf } from "../parts/device-form.tsx";
import { NumberField, TextField } from "../parts/fields.tsx";
import { t } from "../texts.ts";
import { type CarForm, hasSensor, inUnit, USUAL_DEPARTURE } from "./form.ts";

const WEEKEND_DEPARTURE = { days: "weekends", at: "10:00" };

interface DeparturesProps {
  readonly form: CarForm;
  readonly isPercent: boolean;
}

type RowProps = DeparturesProps & BlockProps<DepartureDraft> & { readonly index: number };

function Departure({ form, isPercent, index, value, onChange }: RowProps) {
  const labels = (key: keyof DepartureDraft, fault = form.faults[`departures.${index}.${key}`]) => {
    const label = t(`panel_car_form.fields.${key}`);
    return { label, help: faultOf(label, fault) };
  };
  // The settings may give one departure in percent and another in kWh.
  const target =
    "percent" in value || (isPercent && !("energy_kwh" in value)) ? "percent" : "energy_kwh";
  const missing = form.faults[`departures.${index}`] && t("panel_car_form.missing");
  // A missing sensor is reported at the sensor's own field.
  const awaitsSensor = target === "percent" && !hasSensor(form.draft);
  return (
    <>
      <DaysField
        {...labels("days")}
        value={value.days}
        onChange={(days) => onChange({ ...value, days })}
      />
      <TextField
        {...labels("at")}
        type="time"
        value={value.at}
        onChange={(at) => onChange({ ...value, at })}
      />
      <NumberField
        {...labels(target, missing ?? (awaitsSensor ? "" : undefined))}
        unit={target === "percent" ? "%" : "kWh"}
        value={value[target]}
        onChange={(amount) => onChange({ ...value, [target]: amount })}
      />
    </>
  );
}

export function Departures({ form, isPercent }: DeparturesProps) {
  const { departures = [] } = form.draft;
  return (
    <fieldset class="wide">
      <legend>{t("panel_car_form.fields.departures")}</legend>
      <div class="stack rows">
        <Rows
          rows={departures}
          onChange={(rows) => form.change({ departures: rows })}
          blank={inUnit(departures.length === 0 ? USUAL_DEPARTURE : WEEKEND_DEPARTURE, isPercent)}
          addLabel={t("panel_car_form.add_departure")}
        >
          {(row, index) => <Departure {...row} {...{ form, isPercent, index }} />}
        </Rows>
      </div>
    </fieldset>
  );
}
