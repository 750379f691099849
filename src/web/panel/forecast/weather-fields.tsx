import { BIDDING_ZONES } from "../../../core/forecast/zones.ts";
import type { WeatherChoice, WeatherOffer } from "../../api/weather-switch.ts";
import { areaChoices } from "../homes/market-form.tsx";
import { SelectField, SwitchField } from "../parts/fields.tsx";
import { t } from "../texts.ts";
import { WeatherCredit } from "./credit.tsx";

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
  return (
    <>
      <SwitchField
        label={t("panel_forecast.weather.switch")}
        help={help}
        value={value.weather}
        onChange={(weather) => onChange({ ...value, weather })}
      />
      {value.weather && !offer.sourceZone && (
        <SelectField
          label={t("panel_forecast.weather.zone")}
          help={t("panel_forecast.weather.zone_help")}
          required
          choices={areaChoices(BIDDING_ZONES)}
          value={value.zone ?? ""}
          onChange={(name) =>
            onChange({ ...value, zone: BIDDING_ZONES.find((one) => one === name) })
          }
        />
      )}
    </>
  );
}
