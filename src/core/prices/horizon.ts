import { DAY } from "../time/span.ts";

/** Published prices end within this many days after today: tomorrow's can run past its midnight. */
export const PRICE_HORIZON_DAYS = 2;

/** How far ahead the battery plans. It also ends the plan on a fixed tariff, whose prices never end. */
export const PRICE_HORIZON = PRICE_HORIZON_DAYS * DAY;

/** The longest window of a plan. */
export const PLAN_HORIZON = 7 * DAY;

/** From today's midnight: today, a plan's window and its next, its offset, and a day to spare. */
export const BOOKING_HORIZON = DAY + 2 * PLAN_HORIZON + 2 * DAY;

/** A source's own estimates can go on for six days after the published prices. */
export const SEARCH_HORIZON = PRICE_HORIZON + 6 * DAY;
