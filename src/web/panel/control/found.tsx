import type { FoundView } from "../../api/detection.ts";
import { Notice } from "../parts/card.tsx";
import { SelectField } from "../parts/fields.tsx";
import { text } from "./words.ts";

/** "Found: Fox ESS, Easee", or nothing. */
export function FoundNotice({ found }: { found: readonly FoundView[] }) {
  const names = [...new Set(found.map(({ title }) => title))].join(", ");
  return names ? <Notice kind="success">{text("found.list", { names })}</Notice> : null;
}

interface PresetProps {
  readonly title: string;
  /** The devices of this preset. */
  readonly found: readonly FoundView[];
  readonly device: string | undefined;
  readonly onChange: (device: string | undefined) => void;
}

/** What a user must know of the chosen preset, and which device is meant if there are several. */
export function PresetNotes({ title, found, device, onChange }: PresetProps) {
  const named = found.find((one) => [one.device, one.anchorId].includes(device ?? ""));
  const chosen = device === undefined && found.length === 1 ? found[0] : named;
  const choices = found.map((one) => ({ value: one.device, label: one.name }));
  if (!chosen) choices.unshift({ value: device ?? "", label: device ?? "–" });
  return (
    <>
      {found.length === 0 && <Notice kind="warning">{text("found.missing", { title })}</Notice>}
      {found.length > 0 && choices.length > 1 && (
        <SelectField
          label={text("found.which", { title })}
          required
          choices={choices}
          value={chosen?.device ?? device ?? ""}
          onChange={(id) => onChange(id || undefined)}
        />
      )}
      {chosen && chosen.mustEnable.length > 0 && (
        <Notice kind="warning">
          {text("found.enable", { entities: chosen.mustEnable.join(", ") })}
        </Notice>
      )}
      {chosen?.isIncomplete && <Notice kind="warning">{text("found.incomplete")}</Notice>}
      <Notice kind="info">{text("found.untried", { title })}</Notice>
    </>
  );
}
