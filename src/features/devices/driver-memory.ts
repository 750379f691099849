import type { StoredValue } from "../../store/values.ts";
import type { Command } from "./adapter.ts";

type Run = Pick<Command, "mode" | "runId">;

export interface Remembered {
  /** For each mode's latest run, how many of its one-shot writes were sent. */
  readonly sent?: readonly (Run & { readonly count: number })[];
  /** The order during which the device was changed by hand. */
  readonly manual?: Run & { readonly entityId?: string };
  readonly pacedAt?: number;
}

export const isSameRun = (a: Run, b: Run) => a.mode === b.mode && a.runId === b.runId;

/** What a driver must still know after a restart. */
export class DriverMemory {
  readonly #stored: StoredValue<Remembered>;
  #value: Remembered;

  constructor(stored: StoredValue<Remembered>) {
    this.#stored = stored;
    this.#value = stored.read() ?? {};
  }

  get isManual(): boolean {
    return this.#value.manual !== undefined;
  }

  get pacedAt(): number | undefined {
    return this.#value.pacedAt;
  }

  /** Forgets what held only while another order stood. */
  begin(order: Run): void {
    const { manual, sent = [] } = this.#value;
    if (manual && !isSameRun(manual, order)) this.setManual(undefined);
    // A run with an id may come back after an interruption, and is then still the same run.
    const kept = sent.filter((run) => run.runId !== undefined || run.mode === order.mode);
    if (kept.length < sent.length) this.#save({ sent: kept });
  }

  /** A change by hand does not pass to another device that takes this one's place. */
  useEntities(entityIds: readonly string[]): void {
    const entityId = this.#value.manual?.entityId;
    if (entityId !== undefined && !entityIds.includes(entityId)) this.setManual(undefined);
  }

  setManual(order: Run | undefined, entityId?: string): void {
    if (order || this.isManual) {
      this.#save({ manual: order && { mode: order.mode, runId: order.runId, entityId } });
    }
  }

  sentCount(order: Run): number {
    return this.#value.sent?.find((run) => isSameRun(run, order))?.count ?? 0;
  }

  countSent({ mode, runId }: Run): void {
    const others = this.#value.sent?.filter((run) => run.mode !== mode) ?? [];
    this.#save({ sent: [...others, { mode, runId, count: this.sentCount({ mode, runId }) + 1 }] });
  }

  setPaced(pacedAt: number): void {
    this.#save({ pacedAt });
  }

  #save(change: Remembered): void {
    this.#value = { ...this.#value, ...change };
    this.#stored.write(this.#value);
  }
}
