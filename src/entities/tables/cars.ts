import { CAR_MODES, type Car, type CarStatus } from "../../core/cars/car.ts";
import { InputError } from "../../core/errors.ts";
import { round } from "../../core/numbers.ts";
import { clockMinutesAt, dateAt, weekdayOf } from "../../core/time/days.ts";
import { joined, spanAt } from "../../core/time/span.ts";
import { formatWeekTime, parseWeekTime } from "../../core/time/week-time.ts";
import { countsInPercent } from "../../features/car/one-offs.ts";
import { warningTexts } from "../../features/car/warnings.ts";
import { hasChargeSensor, TARGET_KWH, TARGET_PERCENT } from "../../settings/cars.ts";
import { expectPress, parseNumber, parseSwitch } from "../commands.ts";
import { type Moment, once } from "../moment.ts";
import { PERCENT, type Row, type RowReading, type Table, TIME, UNKNOWN } from "../row.ts";

type Reader = (status: CarStatus, moment: Moment) => RowReading;

function row(car: Car, part: string, icon: string, read: Reader): Row {
  return {
    key: `car_${car.id}_${part}`,
    textFile: "entities_cars",
    text: part,
    values: { car: car.name },
    icon,
    read(moment) {
      const status = moment.snapshot.cars.find((one) => one.car.id === car.id);
      return status ? read(status, moment) : UNKNOWN;
    },
  };
}

const readPower: Reader = ({ runs }, moment) => ({
  state: round(spanAt(runs, moment.now)?.kw ?? 0, 2),
  attributes: {
    runs: runs.map(({ start, end, kw, reason, isExpected }) => ({
      start: moment.time(start),
      end: moment.time(end),
      power_kw: round(kw, 2),
      reason,
      ...(isExpected && { forecast: true }),
    })),
  },
});

const readNextStart: Reader = ({ runs }, moment) => {
  const next = joined(runs).find(({ start }) => start > moment.now);
  return {
    state: moment.time(next?.start),
    attributes: { forecast: next && spanAt(runs, next.start)?.isExpected === true },
  };
};

const readCharge: Reader = (status, moment) => {
  const { car, departure, warnings } = status;
  const short = warnings.find((warning) => warning.kind === "short");
  return {
    state: hasChargeSensor(car) ? round(status.expectedPercent, 1) : round(status.expectedKwh, 2),
    attributes: {
      departure: moment.time(departure?.time) ?? null,
      plugged_in: status.isPlugged ?? null,
      delivered_kwh: round(status.deliveredKwh, 2),
      missing_kwh: round(short?.missingKwh ?? 0, 2),
      warnings: warningTexts(status, moment.snapshot.language),
    },
  };
};

const readDeparture: Reader = ({ departure }, { snapshot: { zone } }) => {
  // Home Assistant's text has no unknown state that it could be told.
  if (!departure) return { state: "" };
  const minutes = clockMinutesAt(departure.time, zone);
  return {
    state: formatWeekTime({ minutes, weekday: weekdayOf(dateAt(departure.time, zone)) }),
    attributes: { one_off: departure.isOneOff },
  };
};

function targetRow(car: Car): Row {
  const key = countsInPercent(car) ? "percent" : "energy_kwh";
  return {
    ...row(car, "target", "mdi:target", ({ departure }) => ({ state: departure?.target[key] })),
    ...(key === "percent"
      ? { unit: "%", range: TARGET_PERCENT }
      : { unit: "kWh", range: TARGET_KWH }),
    platform: "number",
    command: (payload, { cars }) =>
      cars.setDeparture(car.id, { target: { [key]: parseNumber("The target", payload) } }),
  };
}

function departureRow(car: Car): Row {
  return {
    ...row(car, "departure", "mdi:flag-checkered", readDeparture),
    platform: "text",
    pattern: String.raw`^(\D*\d{1,2}:[0-5]\d(:[0-5]\d)?\D*)?$`,
    command(payload, { cars }) {
      if (payload.trim() === "") return cars.cancelDepartures(car.id);
      const time = parseWeekTime(payload);
      if (!time) throw new InputError("The departure takes a time, such as 07:00 or fri 07:00");
      cars.moveDeparture(car.id, time);
    },
  };
}

function buttonRow(car: Car, kind: "now" | "skip", icon: string): Row {
  return {
    ...row(car, kind, icon, () => UNKNOWN),
    platform: "button",
    command(payload, { cars }) {
      expectPress(kind, payload);
      cars.override(car.id, kind);
    },
  };
}

function pauseRow(car: Car): Row {
  return {
    ...row(car, "pause", "mdi:pause-circle", ({ override }) => ({
      state: override?.kind === "pause",
    })),
    platform: "switch",
    command: (payload, { cars }) =>
      cars.override(car.id, parseSwitch("pause", payload) ? "pause" : "resume"),
  };
}

const readCharger: Reader = ({ control, override }) => ({
  state: control?.mode,
  attributes: {
    status: control?.status ?? null,
    reason: control?.reason ?? null,
    current_a: control?.currentA ?? null,
    override: override?.kind ?? null,
  },
});

const rowsOf = once((car: Car): Row[] => [
  {
    ...row(car, "mode", "mdi:ev-station", () => ({ state: car.mode })),
    platform: "select",
    choices: CAR_MODES,
    command: (payload, { cars }) => cars.setMode(car.id, payload),
  },
  { ...row(car, "next_start", "mdi:clock-start", readNextStart), ...TIME },
  {
    ...row(car, "planned_power", "mdi:flash", readPower),
    deviceClass: "power",
    unit: "kW",
    decimals: 1,
  },
  {
    ...row(car, "expected_charge", "mdi:car-electric", readCharge),
    ...(hasChargeSensor(car) ? PERCENT : { unit: "kWh", decimals: 1 }),
  },
  targetRow(car),
  departureRow(car),
  buttonRow(car, "now", "mdi:play"),
  buttonRow(car, "skip", "mdi:skip-next"),
  pauseRow(car),
  ...(car.charger ? [row(car, "charger", "mdi:ev-plug-type2", readCharger)] : []),
]);

export const cars: Table = {
  title: "Cars",
  rows: (snapshot) => snapshot.cars.flatMap(({ car }) => rowsOf(car)),
};
