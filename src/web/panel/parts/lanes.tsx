import { clamp } from "../../../core/numbers.ts";
import type { Span } from "../../../core/time/span.ts";
import { clockRange } from "../format.ts";
import { INSET } from "./plot.tsx";

/** A row of stretches under the chart. `tone` picks a colour of the theme. */
export interface Lane {
  readonly name: string;
  readonly runs: readonly (Span & { readonly label?: string; readonly tone?: string })[];
}

export function placed({ start, end }: Span, within: Span) {
  const share = (time: number) =>
    clamp((time - within.start) / (within.end - within.start), 0, 1) * 100;
  return { left: `${share(start)}%`, width: `${share(end) - share(start)}%` };
}

export function Lanes({ lanes, span, zone }: { lanes: readonly Lane[]; span: Span; zone: string }) {
  return (
    <div class="lanes" style={{ marginLeft: INSET.left, marginRight: INSET.right }}>
      {lanes.map(({ name, runs }, index) => (
        <div key={index} class="lane">
          <span class="muted">{name}</span>
          <div class="track">
            {runs.map((run) => (
              <span
                key={run.start}
                class={`run ${run.tone ?? ""}`}
                style={placed(run, span)}
                title={`${run.label ?? name} ${clockRange(run, zone)}`}
              >
                <span>{run.label ?? clockRange(run, zone)}</span>
              </span>
            ))}
          </div>
        </div>
      ))}
    </div>
  );
}
