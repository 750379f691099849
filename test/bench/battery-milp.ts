import { hoursOf } from "../../src/core/time/span.ts";

const NO_DEVICES = {
  mostKw: 0,
  loadsAt: () => [],
  rows: [],
  binaries: [],
  needsSwitches: () => true,
};

export const term = (factor, name) =>
  `${factor < 0 ? "-" : "+"} ${Math.abs(factor).toFixed(9)} ${name}`;

/**
 * The plan as a mixed-integer programme in CPLEX LP format, written without our physics. Its powers
 * are continuous, its switches free, and it may curtail solar power, so no inverter mode beats it.
 * In slot t: import i, export x, charge c, discharge d, used solar p, stored energy e.
 */
export function milpOf({ site, socPercent, ahead }, storedValue, devices = NO_DEVICES) {
  const kwh = (percent) => (site.capacityKwh * percent) / 100;
  const last = ahead.length - 1;
  const slots = ahead.map((slot, t) => {
    const hours = hoursOf(slot);
    const importKw = Math.min(site.importLimitKw, slot.loadKw + devices.mostKw + site.inverterKw);
    const exportKw = Math.min(site.exportLimitKw, site.inverterKw);
    const stored = `e${t} ${term(-hours * site.chargeEfficiency, `c${t}`)} ${term(hours / site.dischargeEfficiency, `d${t}`)}`;
    const loads = devices.loadsAt(t).map((name) => term(-1, name));
    return {
      cost: [
        term(hours * slot.buy, `i${t}`),
        term(-hours * slot.sell, `x${t}`),
        term(hours * site.wearCost, `d${t}`),
      ].join(" "),
      rows: [
        `i${t} - x${t} + p${t} + d${t} - c${t} ${loads.join(" ")} = ${slot.loadKw}`,
        t === 0 ? `${stored} = ${kwh(socPercent)}` : `${stored} - e${t - 1} = 0`,
        `p${t} + d${t} - c${t} <= ${site.inverterKw}`,
        `p${t} + d${t} - c${t} >= ${-site.inverterKw}`,
        // Follows from the binaries, but the solver needs the hint where selling pays more than buying.
        `x${t} - p${t} - d${t} <= 0`,
        `c${t} - ${site.chargeKw} charging${t} <= 0`,
        `d${t} + ${site.dischargeKw} charging${t} <= ${site.dischargeKw}`,
        `i${t} - ${importKw} importing${t} <= 0`,
        `x${t} + ${exportKw} importing${t} <= ${exportKw}`,
      ],
      bounds: [
        `${site.curtailment === false ? Math.min(slot.solarKw, site.inverterKw) : 0} <= p${t} <= ${slot.solarKw}`,
        `${kwh(site.reservePercent)} <= e${t} <= ${kwh(site.maxPercent)}`,
      ],
    };
  });
  return [
    "Minimize",
    ...slots.map(({ cost }) => cost),
    term(-storedValue, `e${last}`),
    "Subject To",
    ...slots.flatMap(({ rows }) => rows),
    ...devices.rows,
    "Bounds",
    ...slots.flatMap(({ bounds }) => bounds),
    "Binary",
    ...ahead.flatMap((slot, t) =>
      devices.needsSwitches(slot) ? [`charging${t} importing${t}`] : [],
    ),
    ...devices.binaries,
    "End",
  ].join("\n");
}
