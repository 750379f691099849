import { priceStats, pricesOf } from "../../core/prices/aggregate.ts";
import { calendarDay, dateAt } from "../../core/time/days.ts";
import { isoDate } from "../../core/time/format.ts";
import { MINUTE, QUARTER } from "../../core/time/span.ts";
import type { Moment } from "../moment.ts";
import {
  DIAGNOSTIC,
  MAX_ERROR_LENGTH,
  oneOf,
  type Row,
  type RowReading,
  type Table,
  UNKNOWN,
} from "../row.ts";

const LIFECYCLE = [
  "refreshing",
  "error",
  "turnover_pending",
  "searching_tomorrow",
  "fresh",
  "cached",
] as const;

const FRESH_FOR = 5 * MINUTE;

function lifecycleOf({ snapshot, now }: Moment): (typeof LIFECYCLE)[number] {
  const { status, days, tomorrow } = snapshot;
  if (status.fetching) return "refreshing";
  if (status.error !== undefined) return "error";
  if (now >= days.today.end - QUARTER) return "turnover_pending";
  if (now >= tomorrow.dueAt && !tomorrow.complete) return "searching_tomorrow";
  const fresh = status.lastSuccessAt !== undefined && now - status.lastSuccessAt <= FRESH_FOR;
  return fresh ? "fresh" : "cached";
}

function readLifecycle(moment: Moment): RowReading {
  const { status, days, tomorrow } = moment.snapshot;
  return {
    state: lifecycleOf(moment),
    attributes: {
      tomorrow_available: tomorrow.complete,
      next_api_poll: moment.time(status.nextFetchAt),
      updates_today: status.updatesToday,
      last_turnover: moment.time(days.today.start),
      last_error: status.error?.slice(0, MAX_ERROR_LENGTH),
    },
  };
}

function readTomorrow(moment: Moment): RowReading {
  const { tomorrow } = moment.snapshot;
  const published = moment.within(tomorrow).filter(({ slot }) => !slot.estimate).length;
  const incomplete = published > 0 ? "partial" : "none";
  return {
    state: tomorrow.complete,
    attributes: {
      intervals_available: published,
      data_status: tomorrow.complete ? "full" : incomplete,
    },
  };
}

function readConnection(moment: Moment): RowReading {
  const { error, lastSuccessAt } = moment.snapshot.status;
  const hasPrices = moment.quarters.length > 0;
  return {
    state: error === undefined && (lastSuccessAt !== undefined || hasPrices),
    attributes: {
      using_cached_data: error !== undefined && hasPrices,
      last_successful_update: moment.time(lastSuccessAt) ?? null,
    },
  };
}

function readArrival(moment: Moment): RowReading {
  const { status, zone, display } = moment.snapshot;
  if (status.tomorrowArrivedAt === undefined) return UNKNOWN;
  // The day that arrived, so that midnight does not alter a past event.
  const date = dateAt(status.tomorrowArrivedAt, zone) + 1;
  const stats = priceStats(pricesOf(moment.within(calendarDay(date, zone))));
  return {
    state: moment.time(status.tomorrowArrivedAt),
    attributes: {
      date: isoDate(date),
      price_min: moment.price(stats?.min),
      price_max: moment.price(stats?.max),
      price_mean: moment.price(stats?.mean),
      unit: display.unit,
    },
  };
}

const ROWS: readonly Row[] = [
  {
    ...DIAGNOSTIC,
    ...oneOf("lifecycle", LIFECYCLE),
    key: "data_lifecycle_status",
    icon: "mdi:database-clock",
    read: readLifecycle,
  },
  {
    ...DIAGNOSTIC,
    platform: "binary_sensor",
    key: "tomorrow_s_data_available",
    icon: "mdi:calendar-check",
    read: readTomorrow,
  },
  {
    platform: "binary_sensor",
    category: "diagnostic",
    key: "api_connection",
    deviceClass: "connectivity",
    icon: "mdi:cloud-outline",
    read: readConnection,
  },
  {
    platform: "event",
    key: "tomorrow_s_prices_arrived",
    choices: ["prices_arrived"],
    icon: "mdi:calendar-import",
    read: readArrival,
  },
];

export const diagnostics: Table = { title: "State of the data", rows: () => ROWS };
