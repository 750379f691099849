import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { BIDDING_ZONES, type BiddingZone } from "../../core/forecast/zones.ts";
import { type SettingsFile, setInDocument } from "../../settings/file.ts";
import { dynamicSpanOf, type SourceProfile } from "../../sources/source.ts";

/** A `forecast` block as a request may give it: it cannot say where the weather is asked for. */
export const weatherChoiceSchema = z.strictObject({
  weather: z.boolean(),
  zone: z.enum(BIDDING_ZONES).optional(),
});

export type WeatherChoice = z.output<typeof weatherChoiceSchema>;

export interface WeatherOffer {
  /** Absent if the source does not tell, and the user must choose. */
  readonly sourceZone?: BiddingZone;
}

/** Undefined unless the prices follow a market. */
export function weatherOffer(
  profile: SourceProfile | undefined,
  now: number,
): WeatherOffer | undefined {
  const feeds = [profile?.feeds.import, profile?.feeds.export];
  const isDynamic = feeds.some((feed) => (dynamicSpanOf(feed)?.end ?? now) > now);
  return isDynamic ? { sourceZone: profile?.biddingZone } : undefined;
}

/** Writes field by field, which keeps the block's other fields and its comments. */
export function saveWeather(
  file: SettingsFile,
  homeId: string,
  { weather, zone }: WeatherChoice,
  offer: WeatherOffer | undefined,
): void {
  file.editHome(homeId, (document, path, home) => {
    if (weather && !offer) {
      throw new InputError("The weather is of use only for prices that follow a market");
    }
    if (weather && !(offer?.sourceZone ?? zone ?? home.forecast?.zone)) {
      throw new InputError("zone is needed, since this home's source does not tell it");
    }
    setInDocument(document, [...path, "forecast", "weather"], weather);
    if (zone) setInDocument(document, [...path, "forecast", "zone"], zone);
  });
}
