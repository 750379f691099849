import * as z from "zod";
import { bucketOn, SOLAR_PERIODS, STATUSES } from "../../core/solar/status.ts";
import type { Series } from "../../core/tariffs/series.ts";
import { calendarDay, type DayNumber } from "../../core/time/days.ts";
import { DAY } from "../../core/time/span.ts";
import { COUNTIES, type ForecastOf } from "../../settings/solar.ts";
import { jsonOf } from "../reply.ts";
import { type ForecastProvider, inOrder, refuseKey } from "./provider.ts";

const SERVICE = "ESB Networks";
const ORIGIN = "https://api.esb.ie";
const PATH = "/esbn/dmso-toolkit/v1.0/forecast-data-calculation";
/** 1, 2.5 and 5 kW on 8.9 kWp. As shares, they give ESB's own status on an array of any size. */
const STAND_IN_SHARES = { red: 1 / 8.9, amber: 2.5 / 8.9, green: 5 / 8.9 };

const word = z.string().toLowerCase();
const Reply = z.array(
  z.object({
    date: z
      .string()
      .transform((text) => text.slice(0, 10))
      .pipe(z.iso.date())
      .transform((date) => Date.parse(date) / DAY),
    period: word.pipe(z.enum([...SOLAR_PERIODS, "night"])),
    status: word.pipe(z.enum(STATUSES)),
  }),
);

function nightOf(date: DayNumber, zone: string): Series {
  const { start, end } = calendarDay(date, zone);
  return [
    { start, end: bucketOn(date, "morning", zone).start, value: 0 },
    { start: bucketOn(date, "evening", zone).end, end, value: 0 },
  ];
}

export function esb(
  { api_key, county, base_url = ORIGIN }: ForecastOf<"esb">,
  solarKwp: number,
): ForecastProvider {
  return {
    title: SERVICE,
    everyMinutes: 30,
    standIn: true,
    async fetch({ http, zone }) {
      const reply = await http.send({
        service: SERVICE,
        url: new URL(`${PATH}/${COUNTIES.indexOf(county) + 1}`, base_url),
        headers: { "API-Subscription-Key": api_key },
        allow: [401, 403],
      });
      refuseKey(reply);
      const rows = jsonOf(reply, Reply);
      const periods = rows.flatMap(({ date, period, status }) => {
        if (period === "night") return [];
        const { start, end } = bucketOn(date, period, zone);
        return { start, end, value: solarKwp * STAND_IN_SHARES[status] };
      });
      const nights = [...new Set(rows.map(({ date }) => date))].flatMap((date) =>
        nightOf(date, zone),
      );
      return [inOrder([...periods, ...nights])];
    },
  };
}
