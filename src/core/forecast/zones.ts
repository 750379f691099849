import { type AreaName, parseArea } from "../prices/market-areas.ts";

/** A bidding zone: the market whose weather moves a home's prices. */
export type BiddingZone = AreaName | "GB";

export type Point = readonly [latitude: number, longitude: number];

/** Where the turbines stand that move a zone's price, and towns for its sun and temperature. */
export interface WeatherPoints {
  readonly wind: readonly Point[];
  readonly towns: readonly Point[];
}

const WIND = {
  GB: "57.5,-3.5 55.5,-4 53.9,1.5 53.9,-3.6 52,2 52.4,-3.7",
  DE: "54.3,6.5 54.3,9.3 53,8 53.5,13 52,11.5 51,8",
  low: "51.7,3 52.6,5.5",
  DK: "56.2,8.3 55,12.9",
  northSE: "65.4,20.5 63.3,16.5",
  southSE: "61,15.5 57.5,14",
  FI: "62.5,21.6 63.8,23.8 64.5,25 65.9,25.5",
  baltic: "55.7,21.6 58.5,24",
  PL: "54.3,16.8 52.6,18.3",
  NO: "63.9,10.2 58.7,5.9",
  FR: "50,2.7 48.7,4.3 48,1.7 47.5,-2 43.2,2.7",
  iberia: "43.2,-7.7 42.2,-3.8 41.5,-1.1 39,-1.9 36.4,-5.8 40.5,-7.7",
  east: "44.6,28.5 43.5,28.3 45.3,27.6 47.9,16.9 45,21",
};

type Region = readonly [wind: readonly (keyof typeof WIND)[], towns: string];

const BENELUX: Region = [["DE", "low"], "52.1,5.2 50.9,4.4 51.2,7"];
const DENMARK: Region = [["DE", "DK"], "56.2,9.8 55.6,12.3 52,13"];
const CENTRAL: Region = [["DE"], "48.2,16.3 50,14.5 48.5,11.5"];
const ALPS: Region = [["DE"], "47.3,8.3 45.4,9.5 46,14.5"];
const IBERIA: Region = [["iberia"], "40.4,-3.7 37.5,-5.8 41.5,2 38.7,-8.5"];
const BALTIC: Region = [["FI", "baltic"], "59.4,24.8 56.9,24.1 54.8,24.5"];
const FAR_NORTH: Region = [["northSE", "southSE", "NO"], "65.6,22.1 62.4,17.3 63.4,10.4"];
const NORTH: Region = [["northSE", "southSE", "DK", "NO"], "59.3,18 55.7,13.2 59.9,10.8"];
const EAST: Region = [["east"], "47.5,19 44.4,26.1 42.7,23.3"];

const REGIONS: Readonly<Record<BiddingZone, Region>> = {
  AT: CENTRAL,
  BE: BENELUX,
  BG: EAST,
  CH: ALPS,
  CZ: CENTRAL,
  "DE-LU": [["DE"], "48.5,11.5 51.2,7 52,13 49,8.7"],
  DK1: DENMARK,
  DK2: DENMARK,
  EE: BALTIC,
  ES: IBERIA,
  FI: [["FI", "northSE"], "60.3,24.9 61.5,23.8 65,25.5"],
  FR: [["FR", "low"], "48.8,2.4 45.7,4.9 44,0.5"],
  GB: [["GB"], "51.5,-0.5 50.9,-3 53.7,-1.5"],
  HU: EAST,
  "IT-NORTH": ALPS,
  LT: BALTIC,
  LV: BALTIC,
  NL: BENELUX,
  NO1: NORTH,
  NO2: NORTH,
  NO3: FAR_NORTH,
  NO4: FAR_NORTH,
  NO5: NORTH,
  PL: [["DE", "PL"], "52.2,21 50.3,19 52.4,16.9"],
  PT: IBERIA,
  RO: EAST,
  SE1: FAR_NORTH,
  SE2: FAR_NORTH,
  SE3: NORTH,
  SE4: NORTH,
  SI: ALPS,
  SK: CENTRAL,
  SYS: NORTH,
};

export const BIDDING_ZONES = Object.keys(REGIONS) as readonly BiddingZone[];

/** Reads `se 3`, `gb`, `DE`, or a zone's code at any of the markets. */
export function parseBiddingZone(text: string): BiddingZone | undefined {
  return /^(GB|UK)$/i.test(text.trim()) ? "GB" : parseArea(text);
}

/** A home's zone: that of its source's profile, or else the one in its `forecast` settings. */
export function biddingZoneOf(
  profile: { readonly biddingZone?: BiddingZone | undefined } | undefined,
  settings?: { readonly zone?: BiddingZone | undefined },
): BiddingZone | undefined {
  return profile?.biddingZone ?? settings?.zone;
}

function pointsIn(text: string): Point[] {
  return text.split(" ").map((pair) => {
    const [latitude, longitude] = pair.split(",");
    return [Number(latitude), Number(longitude)];
  });
}

export function weatherPointsOf(zone: BiddingZone): WeatherPoints {
  const [wind, towns] = REGIONS[zone];
  return { wind: wind.flatMap((group) => pointsIn(WIND[group])), towns: pointsIn(towns) };
}
