import type { ComponentChildren } from "preact";
import type { DeviceEntity } from "../../api/battery-entities.ts";
import { SelectField } from "../parts/fields.tsx";

interface EntitySelectProps {
  readonly label: string;
  readonly help?: ComponentChildren;
  /** The label of the empty choice. */
  readonly none: string;
  readonly entities: readonly DeviceEntity[];
  readonly value: string | undefined;
  readonly onChange: (id: string | undefined) => void;
}

/** Lists entities by name. The id is shown only where the name does not tell them apart. */
export function EntitySelect({ none, entities, value, onChange, ...labels }: EntitySelectProps) {
  const counts = new Map<string, number>();
  for (const { name } of entities) counts.set(name, (counts.get(name) ?? 0) + 1);
  const choices = [
    { value: "", label: none },
    ...entities.map(({ id, name }) => ({
      value: id,
      label: counts.get(name) === 1 ? name : `${name} (${id})`,
    })),
  ];
  if (value && !entities.some(({ id }) => id === value)) choices.push({ value, label: value });
  return (
    <SelectField
      {...labels}
      choices={choices}
      value={value ?? ""}
      onChange={(id) => onChange(id || undefined)}
    />
  );
}
