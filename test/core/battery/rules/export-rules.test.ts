import { describe, expect, it } from "vitest";
import { checks, decide, morning } from "./day.ts";

const green = { status: morning("green"), soc: 82 };
const amber = { status: morning("amber"), soc: 90 };

describe("ahead of a period", () => {
  it("caps a lead of 4.11 hours at 180 minutes before the cheap window's end", () => {
    const check = checks({ ...green, solar: 2.8, day: "2026-03-10" });
    expect(check("04:55").mode).toBe("time_of_use");
    expect(check("05:00")).toMatchObject({
      mode: "export",
      reason: "rules.export_lead",
      powerKw: 5.5,
      targetPercent: 40,
      values: {
        headroom_kwh: 4.32,
        target_kwh: 14.4,
        deficit_kwh: 10.08,
        export_kw: 2.7,
        lead_buffer: 1.1,
        lead_hours: 4.11,
        deadline: "08:00",
        minutes: 180,
        until: "08:00",
      },
    });
  });

  it("starts a shorter lead on time, by the calibrated buffer", () => {
    expect(decide("07:00", amber).values.export_from).toBe("07:16");
    expect(decide("07:00", { ...amber, leadBuffer: 1.6 })).toMatchObject({
      mode: "export",
      targetPercent: 75,
      values: { target_kwh: 6, export_from: "06:57" },
    });
  });

  it("aims at a sunrise that comes after the cheap window", () => {
    expect(decide("07:00", { ...green, sun: ["08:45", "16:00"] }).values.until).toBe("08:45");
  });

  it("makes room for the afternoon during the morning", () => {
    const status = (hour) => (hour < 12 ? "red" : "green");
    expect(decide("09:00", { status, soc: 82 }).values).toMatchObject({
      for_period: "afternoon",
      until: "10:00",
    });
  });

  it("averages the last three readings, and reckons with at least 0.2 kW", () => {
    expect(decide("09:00", { solar: [9, 1, 2, 3] }).values.export_kw).toBe(3.5);
    expect(decide("09:00", { solar: 6 }).values.export_kw).toBe(0.2);
    expect(decide("09:00", { solar: [] }).values.export_kw).toBe(5.5);
  });
});

describe("inside a period", () => {
  it.each([
    [0, 109.96],
    [4, 240],
  ])("with %d kW of sun exports for %d minutes", (solar, minutes) => {
    expect(decide("09:00", { ...green, solar })).toMatchObject({
      reason: "rules.export_headroom",
      values: { minutes },
    });
  });

  it("reckons with at least 36 % of the inverter, and lasts at least a minute", () => {
    expect(decide("09:00", { ...amber, solar: 4 }).values.minutes).toBe(109.09);
    expect(decide("09:00", { ...green, soc: 40.1 }).values.minutes).toBe(1);
  });

  it.each([
    ["Red", { soc: 100 }],
    ["no deficit", { ...amber, soc: 75 }],
    ["an Amber target of 0", { ...amber, config: { amber_headroom_percent: 0 } }],
    ["an unreadable mode", { ...green, mode: undefined }],
    ["no export mode", { ...green, site: { modes: ["self_consumption"] } }],
    ["no export allowance", { ...green, site: { exportLimitKw: 0 } }],
    ["a negative export price", { ...green, sell: -0.01 }],
  ])("does not export with %s", (_name, given) => {
    expect(decide("09:00", given).mode).toBe("self_consumption");
  });

  it("acts only on the latest begun period after a restart", () => {
    expect(decide("10:30", green)).toMatchObject({
      reason: "rules.status_red",
      values: { period: "afternoon" },
    });
  });

  it("fires once for each period and day", () => {
    const check = checks(green);
    check("08:00");
    check("08:30", { soc: 40 });
    expect(check("09:00").mode).toBe("self_consumption");
    expect(check("10:00", { status: "green" }).mode).toBe("export");
    check("10:30", { soc: 40 });
    expect(check("08:00", { day: "2026-06-11" }).reason).toBe("rules.export_headroom");
  });
});

describe("clipping", () => {
  const config = { high_soc_export: false };

  it.each([
    ["amber", "green", 50],
    ["red", "amber", 80],
  ])("promotes %s to %s", (from, to, soc) => {
    expect(decide("09:00", { status: morning(from), soc, solar: 4.5 })).toMatchObject({
      reason: "rules.export_clipping",
      targetPercent: 40,
      values: { forecast_status: from, status: to },
    });
  });

  it.each([
    ["09:00", 49, 5],
    ["09:00", 80, [5, 4.4, 5]],
    ["09:00", 80, [5]],
    ["14:00", 80, 5],
  ])("does not promote at %s with %d percent and readings %j", (clock, soc, solar) => {
    expect(decide(clock, { soc, solar, config }).values.clipping).toBe("no");
  });

  it("scales to a smaller inverter", () => {
    expect(decide("09:00", { soc: 80, solar: 2.5, site: { inverterKw: 3 } }).values.rule).toBe(
      "clipping",
    );
  });

  it("ends with the afternoon", () => {
    const check = checks({ soc: 95, solar: 5 });
    expect(check("13:30").values.until).toBe("14:00");
    expect(check("14:00").reason).toBe("rules.export_ended");
  });

  it.each([
    [51, "extended"],
    [50, "ended"],
  ])("at %d percent on expiry is %s", (soc, outcome) => {
    const check = checks({ soc: 80, solar: 5 });
    check("10:00");
    expect(check("10:40", { soc }).reason).toBe(`rules.export_${outcome}`);
  });
});

describe("a high charge in strong sun", () => {
  it("exports to the Green target", () => {
    expect(decide("11:00", { soc: 55, solar: 3.48 })).toMatchObject({
      reason: "rules.export_high_soc",
      targetPercent: 40,
      values: { deficit_kwh: 3.6 },
    });
  });

  it.each([
    ["11:00", 54, 4],
    ["11:00", 60, 3.46],
    ["19:00", 60, 4],
  ])("not at %s, %d percent, %d kW", (clock, soc, solar) => {
    expect(decide(clock, { soc, solar }).mode).toBe("self_consumption");
  });
});

describe("the evening export", () => {
  it("sends the excess, for at most 120 minutes and without extension", () => {
    const check = checks({ soc: 80 });
    expect(check("14:00")).toMatchObject({
      reason: "rules.export_evening",
      targetPercent: 45,
      values: { excess_kwh: 8.4, minutes: 120 },
    });
    expect(check("16:00").reason).toBe("rules.export_ended");
  });

  it("keeps what the home needs until the cheap rate", () => {
    expect(decide("14:00", { soc: 100, site: { capacityKwh: 10 } }).values).toMatchObject({
      hours_to_cheap: 9,
      needed_kwh: 8.2,
      excess_kwh: 1.8,
      minutes: 54.55,
      floor: 82,
    });
  });

  it.each([
    ["14:00", { soc: 74 }],
    ["17:00", { soc: 90 }],
    ["14:00", { soc: 90, site: { capacityKwh: 10 } }],
  ])("does not start at %s with %j", (clock, given) => {
    expect(decide(clock, given).mode).toBe("self_consumption");
  });

  it("is considered only at the evening's start", () => {
    const check = checks();
    check("14:00", { soc: 70 });
    expect(check("15:00", { soc: 90 }).mode).toBe("self_consumption");
  });
});

describe("the export before the cheap rate", () => {
  const config = { pre_cheap_export: true };

  it("is off by default", () => {
    expect(decide("21:00").reason).toBe("rules.night");
  });

  it.each([
    ["20:00", 25, 72.73],
    ["22:00", 60, 60],
  ])("at %s and %d percent lasts %d minutes", (clock, soc, minutes) => {
    expect(decide(clock, { soc, config })).toMatchObject({
      reason: "rules.export_pre_cheap",
      targetPercent: 15,
      values: { minutes },
    });
  });

  it("is never extended into the cheap window", () => {
    const check = checks({ soc: 25, config });
    check("21:00");
    expect(check("22:15").values.until).toBe("23:00");
    expect(check("23:00").reason).toBe("rules.export_ended");
  });

  it.each([
    ["20:00", { soc: 15 }],
    ["20:00", { buy: () => 0.3 }],
    ["08:15", { sun: ["08:45", "16:00"] }],
  ])("does not start at %s with %j", (clock, given) => {
    expect(decide(clock, { ...given, config }).mode).toBe("self_consumption");
  });
});
