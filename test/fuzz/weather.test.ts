import { expect, test } from "vitest";
import { HOUR } from "../../src/core/time/span.ts";
import { fetchWeather } from "../../src/sources/open-meteo.ts";
import { mockOpenMeteo } from "../support/open-meteo.ts";
import { closing } from "../support/sources.ts";
import { fuzzReplies } from "./damaged-replies.ts";

test("a damaged reply of Open-Meteo gives sound weather or a refusal", async () => {
  const { url: origin } = closing(await mockOpenMeteo({ now: () => 0 }));
  const points = { wind: [[54.3, 6.5]], towns: [[52, 13]] };
  const days = { first: 20_000, last: 20_000 };
  const isWithin = (value, min, max) => value === null || (value >= min && value <= max);
  await fuzzReplies(150, async (http) => {
    const hours = await fetchWeather({ http, points, origin, days });
    for (const [row, { start, wind, sun, temp }] of hours.entries()) {
      expect(start).toBe(hours[0].start + row * HOUR);
      expect(isWithin(wind, 0, 1) && isWithin(sun, -50, 2000) && isWithin(temp, -100, 70)).toBe(
        true,
      );
    }
  });
});
