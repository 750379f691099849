import { useTask } from "../api.ts";
import { Failure, Notice } from "../parts/card.tsx";
import { text } from "./words.ts";

const KINDS = ["now", "skip", "pause"] as const;
type Kind = (typeof KINDS)[number];

export type Override = (kind: Kind | "resume") => Promise<void>;

interface OverridesProps {
  readonly name: string;
  readonly active: Kind | undefined;
  /** Absent for those who may only look. */
  readonly override?: Override;
}

/** "Now", "skip" and "pause" for one plan or car. */
export function Overrides({ name, active, override }: OverridesProps) {
  const task = useTask();
  const kinds = [
    ...KINDS.filter((kind) => kind !== active),
    ...(active ? ["resume" as const] : []),
  ];
  return (
    <>
      {active && <Notice kind="info">{text(`override.active.${active}`)}</Notice>}
      {override && (
        <div class="row">
          {kinds.map((kind) => (
            <button
              key={kind}
              type="button"
              aria-label={`${text(`override.${kind}`)}: ${name}`}
              disabled={task.busy}
              onClick={() => task.run(() => override(kind))}
            >
              {text(`override.${kind}`)}
            </button>
          ))}
        </div>
      )}
      <Failure error={task.error} />
    </>
  );
}
