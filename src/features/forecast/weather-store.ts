import type { WeatherHour } from "../../core/forecast/features.ts";
import { DAY, floorTo, HOUR, type Span, spanAt } from "../../core/time/span.ts";
import type { Store } from "../../store/store.ts";

const WEEK = 7 * DAY;
/** Enough for the model's history and the days ahead. A new week overwrites the oldest. */
const KEPT_WEEKS = 21;

type Values = readonly [wind: number | null, sun: number | null, temp: number | null];

interface Week {
  readonly start: number;
  readonly hours: readonly (Values | null)[];
}

/** A zone's weather, stored by the week so that an update writes little. */
export class WeatherStore {
  readonly #store: Store;
  readonly #name: string;

  constructor(store: Store, name: string) {
    this.#store = store;
    this.#name = name;
  }

  read(span: Span): WeatherHour[] {
    return weeksOver(span).flatMap((week) =>
      this.#hoursOf(week).flatMap((values, row) => {
        const start = week + row * HOUR;
        if (!values || start < span.start || start >= span.end) return [];
        return { start, wind: values[0], sun: values[1], temp: values[2] };
      }),
    );
  }

  /** Replaces all that was stored for `span`. */
  write(span: Span, hours: readonly WeatherHour[]): void {
    const fresh = hours.map((hour) => ({ ...hour, end: hour.start + HOUR }));
    for (const week of weeksOver(span)) {
      const stored = this.#hoursOf(week);
      const merged = Array.from({ length: WEEK / HOUR }, (_, row): Values | null => {
        const start = week + row * HOUR;
        if (start < span.start || start >= span.end) return stored[row] ?? null;
        const hour = spanAt(fresh, start);
        return hour ? [hour.wind ?? null, hour.sun ?? null, hour.temp ?? null] : null;
      });
      this.#value(week).write({ start: week, hours: merged });
    }
  }

  #hoursOf(week: number): Week["hours"] {
    const stored = this.#value(week).read();
    return stored?.start === week ? stored.hours : [];
  }

  #value(week: number) {
    return this.#store.value<Week>(`weather/${this.#name}/${(week / WEEK) % KEPT_WEEKS}`);
  }
}

function weeksOver({ start, end }: Span): number[] {
  const weeks: number[] = [];
  for (let week = floorTo(start, WEEK); week < end; week += WEEK) weeks.push(week);
  return weeks;
}
