import { sum } from "../../core/numbers.ts";
import { contains, coverage, lengthOf, overlaps, type Span } from "../../core/time/span.ts";

/** The battery is planned around the others, and so are plans that go by price around the car. */
export const DEVICE_KINDS = ["car", "plans", "battery"] as const;
export type DeviceKind = (typeof DEVICE_KINDS)[number];

/** Power that a device expects to draw. */
export interface GridBooking extends Span {
  /** It is measured, and no planned run lies behind it. */
  readonly isUnplanned?: boolean;
  readonly kw: number;
  /** The inverter's meters do not see it. */
  readonly upstream?: boolean;
  /** It is read from a charger that nothing plans. */
  readonly isWatched?: boolean;
}

/** What the connection asks of a device. Asking changes nothing. */
export interface GridDevice {
  bookings(now: number): readonly GridBooking[];
  /** What its own grid sensor reads, positive when importing. */
  gridKw?(now: number): number | undefined;
}

export function bookedKwAt(bookings: readonly GridBooking[], time: number): number {
  return sum(bookings.map((booking) => (contains(booking, time) ? booking.kw : 0)));
}

export function meanBookedKw(bookings: readonly GridBooking[], slot: Span): number {
  return sum(bookings.map((booking) => booking.kw * coverage([booking], slot))) / lengthOf(slot);
}

/** The most that is booked at any one moment of `slot`. */
export function mostBookedKw(bookings: readonly GridBooking[], slot: Span): number {
  const within = bookings.filter((booking) => overlaps(booking, slot));
  return Math.max(0, ...within.map(({ start }) => bookedKwAt(within, Math.max(start, slot.start))));
}
