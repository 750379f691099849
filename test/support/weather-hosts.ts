import { mockOpenMeteo } from "./open-meteo.ts";

const HISTORY_ORIGIN = "https://historical-forecast-api.open-meteo.com";

/** One mock for both of Open-Meteo's hosts, for settings that name no `base_url`. */
export async function standInForOpenMeteo(world) {
  const meteo = await world.supplier(mockOpenMeteo);
  await world.supplier(() => ({ url: meteo.url, realOrigin: HISTORY_ORIGIN, close() {} }));
  return meteo;
}
