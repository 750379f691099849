import { type RawArguments, readArguments } from "../../actions/arguments.ts";
import { chartData } from "../../actions/charts/chart-data.ts";
import { axisOf } from "../../actions/charts/metadata.ts";
import { CHART_FIELDS, PRICE_SOURCES } from "../../actions/charts/parameters.ts";
import { stepsOf } from "../../actions/charts/steps.ts";
import { weatherCredit } from "../../actions/forecast.ts";
import type { Snapshot } from "../../coordinator/snapshot.ts";
import { InputError } from "../../core/errors.ts";
import { isoTime } from "../../core/time/format.ts";
import { once } from "../moment.ts";
import { MAX_ERROR_LENGTH, oneOf, type Row, type RowReading, type Table } from "../row.ts";

/** The recorder takes 16,384 bytes, which must also hold the name, description and the like. */
const RECORDABLE_BYTES = 15_500;
const ROLLING = { day: undefined, resolution: "interval", price_source: "total" } as const;

function failed(message: string): RowReading {
  return { state: "error", attributes: { error: message.slice(0, MAX_ERROR_LENGTH) } };
}

function waiting({ status }: Snapshot): RowReading {
  return status.error === undefined ? { state: "pending" } : failed(status.error);
}

/** Its time does not follow the clock: a card that watches the entity redraws on every change. */
function ready({ status, days, zone }: Snapshot, attributes: object): RowReading {
  const timestamp = isoTime(Math.max(status.lastSuccessAt ?? 0, days.today.start), zone);
  return { state: "ready", attributes: { timestamp, ...attributes } };
}

const metadataOf = once((snapshot: Snapshot): RowReading => {
  const steps = stepsOf(ROLLING, snapshot);
  if (steps.length === 0) return waiting(snapshot);
  const bounds = PRICE_SOURCES.flatMap((source) => {
    const axis = axisOf(steps, source, snapshot.display);
    const part = source === "total" ? "" : `_${source}`;
    return [
      [`yaxis_min${part}`, axis?.min],
      [`yaxis_max${part}`, axis?.max],
    ];
  });
  const { currency } = snapshot.display;
  return ready(snapshot, { ...Object.fromEntries(bounds), currency, resolution: 15 });
});

const NO_ARGUMENTS = {};
// No field of a chart is a time, so the zone does not matter.
const argumentsOf = once((given: RawArguments) => readArguments(CHART_FIELDS, given, "UTC"));

function exported(snapshot: Snapshot): RowReading {
  const args = argumentsOf(snapshot.chartExport ?? NO_ARGUMENTS);
  const { reason, [args.data_key]: data } = chartData({ ...args, metadata: "none" }, snapshot);
  if (reason === "price_data_unavailable" || reason === "no_data_in_range") {
    const { state, attributes } = waiting(snapshot);
    return { state, attributes: { ...attributes, [args.data_key]: data } };
  }
  const isTooLarge = Buffer.byteLength(JSON.stringify(data)) > RECORDABLE_BYTES;
  const credit = args.include_forecast && { attribution: weatherCredit(snapshot, "import") };
  return ready(snapshot, {
    ...credit,
    [args.data_key]: data,
    too_large_to_record: isTooLarge || undefined,
  });
}

const exportOf = once((snapshot: Snapshot): RowReading => {
  try {
    return exported(snapshot);
  } catch (error) {
    if (error instanceof InputError) return failed(`chart_export: ${error.message}`);
    throw error;
  }
});

const STATUS = {
  ...oneOf("chart", ["pending", "ready", "error"]),
  category: "diagnostic",
} as const;

const ROWS: readonly Row[] = [
  {
    ...STATUS,
    key: "chart_metadata",
    icon: "mdi:chart-box-outline",
    read: ({ snapshot }) => metadataOf(snapshot),
  },
  {
    ...STATUS,
    key: "chart_data_export",
    icon: "mdi:database-export",
    enabled: false,
    read: ({ snapshot }) => exportOf(snapshot),
  },
];

export const charts: Table = { title: "Charts", rows: () => ROWS };
