import { lazy } from "../../core/memo.ts";
import type { Series } from "../../core/tariffs/series.ts";
import { overlapping, overlaps, type Span } from "../../core/time/span.ts";
import type { Home } from "../../home/home.ts";
import type { Store } from "../../store/store.ts";
import type { Metered } from "./peaks.ts";

const MAX_QUARTERS = 200;

/** The home's readings, with the peaks that the live sensor saw and that they do not show yet. */
export class LivePeaks implements Metered {
  readonly #home: Home;
  readonly #store: Store;
  readonly #atStart = lazy(() => this.#stored.read() ?? []);
  #latest: Series | undefined;
  #added = 0;

  constructor(home: Home, store: Store) {
    this.#home = home;
    this.#store = store;
  }

  get pricing(): Home["pricing"] {
    return this.#home.pricing;
  }

  get meters(): Metered["meters"] {
    const { meters } = this.#home;
    return {
      extent: (channel) => meters.extent(channel),
      revision: meters.revision + this.#added,
      read: (channel, span) => {
        const stored = meters.read(channel, span);
        const live = this.#missingFrom(stored, span);
        return live.length > 0 ? [...stored, ...live].sort((a, b) => a.start - b.start) : stored;
      },
    };
  }

  /** Quarter hours in kWh. */
  add(quarters: Series): void {
    const others = this.#all.filter((known) => !quarters.some((one) => overlaps(one, known)));
    this.#latest = [...others, ...quarters].sort((a, b) => a.start - b.start).slice(-MAX_QUARTERS);
    this.#added++;
    this.#stored.write(this.#latest);
  }

  #missingFrom(stored: Series, span: Span): Series {
    return overlapping(this.#all, span).filter((live) => overlapping(stored, live).length === 0);
  }

  get #all(): Series {
    return this.#latest ?? this.#atStart();
  }

  get #stored() {
    return this.#store.value<Series>(`grid/${this.#home.id}/live_peaks`);
  }
}
