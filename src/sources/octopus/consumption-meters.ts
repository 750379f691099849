import * as z from "zod";
import { pathId } from "../reply.ts";
import { SourceError } from "../source.ts";
import {
  type AccountAccess,
  ElectricityPoint,
  fetchSupplies,
  isInUse,
  Property,
  spansOf,
  type TariffSpan,
  WirePoint,
} from "./account.ts";

export interface MeterPoint {
  /** Below `/v1/`. */
  readonly path: string;
  /** Of every meter that it has had. */
  readonly serials: readonly string[];
  readonly agreements: readonly TariffSpan[];
}

const Metered = WirePoint.extend({
  meters: z.array(z.object({ serial_number: pathId.trim().nullish() })).default([]),
});

// The prices read less of the account, so that a fault in a meter's details cannot stop them.
const MeteredProperty = Property.extend({
  electricity_meter_points: z.array(ElectricityPoint.extend(Metered.shape)).default([]),
  gas_meter_points: z.array(Metered.extend({ mprn: pathId })).default([]),
});

function pointOf(fuel: string, id: string, point: z.output<typeof Metered>): MeterPoint {
  return {
    path: `${fuel}-meter-points/${encodeURIComponent(id)}`,
    serials: [...new Set(point.meters.flatMap(({ serial_number }) => serial_number || []))],
    agreements: spansOf(point.agreements),
  };
}

/** The meter points in use at the property that imports through `mpan`, or at the only one. */
export async function fetchMeterPoints(
  access: AccountAccess,
  { account, mpan }: { readonly account: string; readonly mpan?: string | undefined },
  now: number,
): Promise<Readonly<Record<"import" | "export" | "gas", MeterPoint | undefined>>> {
  const supplies = await fetchSupplies(access, account, MeteredProperty, now);
  const [supply, ...others] = supplies.filter(({ imported }) => !mpan || imported.mpan === mpan);
  if (!supply || others.length > 0) {
    // The prices fail for the same reason, and their message says how to mend it.
    throw new SourceError("service", "the Octopus account does not name one meter for this home");
  }
  const { property, imported, exported } = supply;
  const gas = property.gas_meter_points.find((point) => isInUse(point, now));
  return {
    import: pointOf("electricity", imported.mpan, imported),
    export: exported && pointOf("electricity", exported.mpan, exported),
    gas: gas && pointOf("gas", gas.mprn, gas),
  };
}
