import type { PriceDisplay } from "../../../core/prices/display.ts";
import type { WeekView } from "../../api/forecast-view.ts";
import { number } from "../format.ts";
import { t } from "../texts.ts";

interface AccuracyProps {
  readonly week: WeekView;
  readonly display: PriceDisplay;
}

function Errors({ week: { errors }, display }: AccuracyProps) {
  // One decimal fewer than a price lets seven days fit on a phone.
  const shown = (error: number) => number(error, display.decimals - 1);
  const rows = [
    ["forecast", errors.map(({ error }) => shown(error))],
    ["accuracy.last_week", errors.map(({ lastWeekError }) => shown(lastWeekError))],
    ["accuracy.count", errors.map(({ forecasts }) => number(forecasts))],
  ] as const;
  return (
    <>
      <p class="help">{t("panel_forecast.accuracy.help", { unit: display.unit })}</p>
      <div class="scroll">
        <table>
          <thead>
            <tr>
              <th scope="row">{t("panel_forecast.accuracy.day")}</th>
              {errors.map(({ day }) => (
                <th key={day} scope="col" class="amount">
                  {day}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(([label, cells]) => (
              <tr key={label}>
                <th scope="row">{t(`panel_forecast.${label}`)}</th>
                {cells.map((cell, index) => (
                  <td key={index} class="amount">
                    {cell}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}

/** This home's past forecasts against the prices that came. */
export function Accuracy(props: AccuracyProps) {
  const { errors, isBandProvisional } = props.week;
  return (
    <div class="forecast-errors">
      <h3>{t("panel_forecast.accuracy.title")}</h3>
      {errors.length > 0 ? (
        <Errors {...props} />
      ) : (
        <p class="help">{t("panel_forecast.accuracy.none")}</p>
      )}
      {isBandProvisional && <p class="help">{t("panel_forecast.accuracy.provisional")}</p>}
    </div>
  );
}
