import type { ForecastType } from "../../../settings/solar.ts";
import type {
  BatterySettingsReply,
  ForecastDraft,
  SolarDraft,
} from "../../api/battery-settings.ts";
import { choicesOf, More, SelectField, TextField } from "../parts/fields.tsx";
import { type BlockProps, fieldsOf, measuredIn } from "./bound.tsx";
import { Rows } from "./rows.tsx";
import { text } from "./words.ts";

// biome-ignore format: one row reads better
const PROVIDERS: readonly ForecastType[] = ["forecast_solar", "home_assistant", "solcast_sensors", "solcast", "open_quartz", "esb"];
const KEYED: readonly ForecastType[] = ["forecast_solar", "solcast", "esb"];

export const BLANK_PLANE = { kwp: 4, tilt: 35, bearing: 180 };

type Known = Pick<BatterySettingsReply, "storedKeys" | "counties">;

function KeyField({ value, onChange, storedKeys }: BlockProps<ForecastDraft> & Known) {
  const isStored = storedKeys.includes(value.type);
  const isOptional = value.type === "forecast_solar";
  return (
    <TextField
      type="password"
      label={text(isOptional ? "fields.optional_key" : "fields.api_key")}
      help={isStored && text("setup.key_stored")}
      required={!isStored && !isOptional}
      value={value.api_key ?? ""}
      onChange={(key) => onChange({ ...value, api_key: key || undefined })}
    />
  );
}

function ProviderFields(props: BlockProps<ForecastDraft> & Known) {
  const { value, onChange, counties } = props;
  const field = fieldsOf(props);
  return (
    <>
      {KEYED.includes(value.type) && <KeyField {...props} />}
      {value.type === "solcast" && (
        <TextField
          required
          label={text("fields.sites")}
          value={value.sites?.join(",") ?? ""}
          onChange={(sites) => onChange({ ...value, sites: sites.split(",") })}
        />
      )}
      {value.type === "solcast" && field.number("daily_limit", "", false)}
      {value.type === "solcast_sensors" && field.entity("today", measuredIn("kWh"))}
      {value.type === "solcast_sensors" && field.entity("tomorrow", measuredIn("kWh"))}
      {value.type === "esb" && (
        <SelectField
          required
          label={text("fields.county")}
          value={value.county ?? ""}
          choices={["", ...counties].map((county) => ({ value: county, label: county }))}
          onChange={(county) => onChange({ ...value, county })}
        />
      )}
    </>
  );
}

export function SolarFields({ known, ...block }: BlockProps<SolarDraft> & { known: Known }) {
  const { value: solar, onChange } = block;
  const field = fieldsOf(block);
  const unused = PROVIDERS.find((type) => !solar.forecasts.some((one) => one.type === type));
  return (
    <>
      <Rows
        rows={solar.planes}
        least={1}
        blank={BLANK_PLANE}
        addLabel={text("setup.add_plane")}
        onChange={(planes) => onChange({ ...solar, planes })}
      >
        {(row) => [
          fieldsOf(row).number("kwp", "kWp"),
          fieldsOf(row).number("tilt", "°"),
          fieldsOf(row).number("bearing", "°"),
        ]}
      </Rows>
      <Rows
        rows={solar.forecasts}
        least={1}
        blank={unused && { type: unused }}
        addLabel={text("setup.add_forecast")}
        onChange={(forecasts) => onChange({ ...solar, forecasts })}
      >
        {(row, index) => (
          <>
            <SelectField
              label={text(index === 0 ? "fields.deciding" : "fields.compared")}
              value={row.value.type}
              choices={choicesOf(PROVIDERS, "panel_battery.providers")}
              onChange={(type) => row.onChange({ type })}
            />
            <ProviderFields {...row} {...known} />
          </>
        )}
      </Rows>
      <More>
        <p class="help">{text("setup.location_help")}</p>
        <div class="grid">
          {field.number("latitude", "°", false)}
          {field.number("longitude", "°", false)}
          {field.number("inverter_kw", "kW", false)}
        </div>
        {field.flag("calibrate")}
      </More>
    </>
  );
}
