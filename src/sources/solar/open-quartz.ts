import * as z from "zod";
import { round } from "../../core/numbers.ts";
import type { Series } from "../../core/tariffs/series.ts";
import { QUARTER } from "../../core/time/span.ts";
import type { ForecastOf, Plane } from "../../settings/solar.ts";
import { jsonOf } from "../reply.ts";
import { SourceError } from "../source.ts";
import { pointsOf } from "./points.ts";
import {
  type ForecastProvider,
  type ForecastRequest,
  inOrder,
  inTurn,
  placeOf,
  power,
} from "./provider.ts";

const SERVICE = "Open Quartz";
const ORIGIN = "https://open.quartz.solar";

const Reply = z.object({ predictions: z.object({ power_kw: z.record(z.string(), power) }) });

async function fetchPlane(origin: string, plane: Plane, request: ForecastRequest): Promise<Series> {
  const { latitude, longitude } = placeOf(request);
  const site = {
    latitude: round(latitude, 4),
    longitude: round(longitude, 4),
    capacity_kwp: plane.kwp,
    tilt: plane.tilt,
    orientation: plane.bearing,
  };
  const reply = await request.http.send({
    service: SERVICE,
    url: new URL("/forecast/", origin),
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ site }),
    allow: [422],
  });
  if (reply.status === 422) {
    throw new SourceError("settings", `${SERVICE} refused the site; check its place and planes`);
  }
  const points = pointsOf(SERVICE, jsonOf(reply, Reply).predictions.power_kw, "UTC");
  return inOrder(points.map(([start, value]) => ({ start, end: start + QUARTER, value })));
}

export function openQuartz(
  { base_url = ORIGIN }: ForecastOf<"open_quartz">,
  planes: readonly Plane[],
): ForecastProvider {
  return {
    title: SERVICE,
    everyMinutes: 30,
    needs: "place",
    fetch: (request) => inTurn(planes, (plane) => fetchPlane(base_url, plane, request)),
  };
}
