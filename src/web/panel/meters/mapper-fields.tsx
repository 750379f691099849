import { UNITS } from "../../../core/meters/files/feed.ts";
import type { Row } from "../../../core/text/table.ts";
import {
  type Choice,
  choicesOf,
  NumberField,
  SelectField,
  SwitchField,
  TextField,
} from "../parts/fields.tsx";
import { t } from "../texts.ts";
import { type FeedDraft, headerOf } from "./feed-draft.ts";
import { channelChoices, plainChoices } from "./words.ts";

export interface FieldsProps {
  readonly draft: FeedDraft;
  readonly table: readonly Row[];
  readonly onChange: (draft: FeedDraft) => void;
}

const WITH_HELP = ["dateFormat", "meter", "offByOne", "missingLimit", "headerRows", "zone"];

const worded = (...values: string[]) => choicesOf(values, "panel_meters.choices");

function toolsOf({ draft, table, onChange }: FieldsProps) {
  const header = headerOf(draft, table);
  const length = Math.max(0, ...table.map(({ cells }) => cells.length));
  const columns = Array.from({ length }, (_, index) => ({
    value: String(index),
    label: [index + 1, header[index]].filter(Boolean).join(": "),
  }));
  return {
    columns,
    maybeColumns: [{ value: "", label: t("panel_meters.choices.none") }, ...columns],
    orAutomatic: (choices: Choice[]) => [
      { value: "", label: t("panel_meters.automatic") },
      ...choices,
    ],
    field: <Key extends keyof FeedDraft>(key: Key) => ({
      label: t(`panel_meters.fields.${key}`),
      help: WITH_HELP.includes(key) ? t(`panel_meters.help.${key}`) : undefined,
      value: draft[key],
      onChange: (value: unknown) => onChange({ ...draft, [key]: value }),
    }),
  };
}

export function MainFields(props: FieldsProps) {
  const { field, columns, maybeColumns, orAutomatic } = toolsOf(props);
  const isDay = props.draft.shape === "day";
  return (
    <div class="grid">
      <SelectField<string> {...field("shape")} choices={worded("reading", "day")} />
      <NumberField {...field("headerRows")} min={0} step={1} />
      <SelectField {...field("date")} choices={columns} />
      <TextField {...field("dateFormat")} placeholder={t("panel_meters.automatic")} />
      {!isDay && <SelectField {...field("time")} choices={maybeColumns} />}
      {!isDay && <SelectField {...field("labelling")} choices={worded("start", "end")} />}
      <SelectField
        {...field("value")}
        label={t(`panel_meters.fields.${isDay ? "firstValue" : "value"}`)}
        choices={columns}
      />
      {isDay && <SelectField {...field("lastValue")} choices={columns} />}
      <SelectField {...field("unit")} choices={orAutomatic(plainChoices(UNITS))} />
      <SelectField {...field("direction")} choices={channelChoices()} />
    </div>
  );
}

export function MoreFields(props: FieldsProps) {
  const { field, maybeColumns, orAutomatic } = toolsOf(props);
  const isDay = props.draft.shape === "day";
  const minutes = plainChoices(["5", "10", "15", "30", "60", "1440"]);
  return (
    <div class="grid">
      <SelectField {...field("meter")} choices={maybeColumns} />
      {!isDay && <SelectField {...field("exported")} choices={maybeColumns} />}
      {!isDay && <SelectField {...field("period")} choices={maybeColumns} />}
      <SelectField {...field("status")} choices={maybeColumns} />
      <SelectField {...field("unitColumn")} choices={maybeColumns} />
      {props.draft.unitColumn && <TextField {...field("expectedUnit")} />}
      <SelectField {...field("minutes")} choices={orAutomatic(minutes)} />
      <SelectField {...field("decimalMark")} choices={orAutomatic(plainChoices([".", ","]))} />
      <TextField {...field("zone")} />
      <NumberField {...field("missingLimit")} min={0} step={1} />
      <NumberField {...field("silentDays")} min={1} step={1} />
      <SwitchField {...field(isDay ? "offByOne" : "cumulative")} />
      <SwitchField {...field("delayed")} />
    </div>
  );
}
