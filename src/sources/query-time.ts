/** `2026-01-31T13:00:00` in UTC, without the milliseconds that services do not take. */
export function utcSeconds(time: number): string {
  return new Date(time).toISOString().slice(0, 19);
}
