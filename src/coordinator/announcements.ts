import type { Analysis } from "../core/analysis.ts";
import type { Announced, PeriodSearch } from "../core/periods/period.ts";
import type { AnalysisOptions } from "../core/prices/options.ts";
import type { PriceSlot } from "../core/prices/slot.ts";
import { joined, type Span, startingIn } from "../core/time/span.ts";
import type { Note } from "../store/notes.ts";
import { hashOf } from "../system/hash.ts";

/** One would do, but a boot with a wrong clock makes its own and must not displace the right one. */
const MOST_KEPT = 4;

/** What periods were found from. */
export interface Grounds {
  readonly slots: readonly PriceSlot[];
  readonly options: AnalysisOptions;
}

interface Announcement extends Announced {
  /** The time that had prices. It holds for as long as those and the options stay the same. */
  readonly known: readonly Span[];
  readonly fingerprint: string;
}

function fingerprintOf({ slots, options }: Grounds, known: readonly Span[]): string {
  const prices = known.flatMap((span) => startingIn(slots, span)).map(({ price }) => price);
  return hashOf([options, known, prices]);
}

const spansOf = ({ periods }: PeriodSearch) => joined(periods);

/**
 * Periods that were shown while prices were missing. The missing ones can shift a day's mean and
 * limits when they come, which must not switch off what a period has switched on.
 */
export class Announcements {
  readonly #note: Note<readonly Announcement[]>;

  constructor(note: Note<readonly Announcement[]>) {
    this.#note = note;
  }

  /** Those whose prices have not been corrected since. */
  standing(grounds: Grounds): Announced | undefined {
    const kept = this.#note.read() ?? [];
    const standing = kept.filter((one) => one.fingerprint === fingerprintOf(grounds, one.known));
    if (standing.length === 0) return undefined;
    return {
      best: joined(standing.flatMap(({ best }) => best)),
      peak: joined(standing.flatMap(({ peak }) => peak)),
    };
  }

  /** A correction of a price before `from` leaves the periods standing. */
  keep({ best, peak }: Analysis, grounds: Grounds, from: number): void {
    if (best.periods.length + peak.periods.length === 0) return;
    const known = joined(grounds.slots.filter(({ start }) => start >= from));
    const fingerprint = fingerprintOf(grounds, known);
    const others = (this.#note.read() ?? []).filter((one) => one.fingerprint !== fingerprint);
    const latest = { known, fingerprint, best: spansOf(best), peak: spansOf(peak) };
    this.#note.write([...others, latest].slice(-MOST_KEPT));
  }
}
