import type { WeatherOffer } from "../../api/forecast.ts";
import { SelectField, SwitchField } from "../parts/fields.tsx";
import { t } from "../texts.ts";
import { WeatherCredit } from "./credit.tsx";

/** A home's `forecast` block. */
export interface WeatherChoice {
  readonly weather: boolean;
  readonly zone?: string;
}

interface WeatherFieldsProps {
  readonly offer: WeatherOffer;
  readonly value: WeatherChoice;
  readonly onChange: (value: WeatherChoice) => void;
}

export function WeatherFields({ offer, value, onChange }: WeatherFieldsProps) {
  const help = (
    <>
      <p>{t("panel_forecast.weather.help")}</p>
      <WeatherCredit />
    </>
  );
  // A zone that was set by hand wins over the source's, so it stays in sight.
  const asksZone = offer.sourceZone === undefined || value.zone !== undefined;
  const zones = offer.zones.map((zone) => ({ value: zone, label: zone }));
  return (
    <>
      <SwitchField
        label={t("panel_forecast.weather.switch")}
        help={help}
        value={value.weather}
        onChange={(weather) => onChange({ ...value, weather })}
      />
      {value.weather && asksZone && (
        <SelectField
          label={t("panel_forecast.weather.zone")}
          help={offer.sourceZone === undefined && t("panel_forecast.weather.zone_help")}
          required
          choices={[{ value: "", label: t("panel_forecast.weather.choose") }, ...zones]}
          value={value.zone ?? ""}
          onChange={(zone) => onChange({ ...value, zone: zone || undefined })}
        />
      )}
    </>
  );
}
