import { homeOutlook, weatherCredit } from "../../actions/forecast.ts";
import { isoDate } from "../../core/time/format.ts";
import { perMoment } from "../moment.ts";
import { PRICE, type Row, type Table, UNKNOWN } from "../row.ts";
import { generatedMark } from "./prices.ts";

const outlookAt = perMoment(({ snapshot, quarterStart }) =>
  homeOutlook(snapshot, "import", { now: quarterStart }),
);

const ROWS: readonly Row[] = [
  {
    key: "cheapest_coming_day",
    textFile: "entities_forecast",
    icon: "mdi:calendar-star",
    deviceClass: "date",
    read: (moment) => {
      const { snapshot } = moment;
      const { cheapestDay: day, cheapestNight: night, days } = outlookAt(moment);
      // Without a forecast, tomorrow would be the cheapest day only because it is the only one.
      if (!day || !days.some(({ isForecast }) => isForecast)) return UNKNOWN;
      const attributes = {
        forecast: true,
        price_mean: moment.price(day.mean),
        prices_published: !day.isForecast,
        days_compared: days.length,
        cheapest_night_start: moment.time(night?.start),
        cheapest_night_end: moment.time(night?.end),
        cheapest_night_price_mean: moment.price(night?.mean),
        attribution: weatherCredit(snapshot, "import"),
        ...generatedMark(moment),
      };
      return { state: isoDate(day.date), attributes };
    },
  },
  {
    ...PRICE,
    key: "expected_price_tomorrow",
    textFile: "entities_forecast",
    icon: "mdi:crystal-ball",
    read: (moment) => {
      const { tomorrow } = outlookAt(moment);
      if (!tomorrow) return UNKNOWN;
      const attributes = {
        date: isoDate(tomorrow.date),
        forecast: tomorrow.isForecast,
        estimate: moment.within(tomorrow).some(({ slot }) => slot.estimate) || undefined,
        attribution: tomorrow.isForecast ? weatherCredit(moment.snapshot, "import") : undefined,
        ...generatedMark(moment),
      };
      return { state: moment.price(tomorrow.mean), attributes };
    },
  },
];

export const forecast: Table = {
  title: "Price forecast",
  rows: (snapshot) => (snapshot.forecast.reason === "not_dynamic" ? [] : ROWS),
};
