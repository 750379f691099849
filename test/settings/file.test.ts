import { expect, test } from "vitest";
import { parseDocument } from "yaml";
import { readSettingsFile, SettingsFile, setInDocument } from "../../src/settings/file.ts";
import { starterSettings } from "../../src/settings/starter.ts";
import { scratchFile } from "../support/folders.ts";

const read = (content) => readSettingsFile(scratchFile("settings.yaml", content)).settings;
const home = (...lines) =>
  ["version: 1", "homes:", "  - name: Søndre Hütte", ...lines.map((l) => `    ${l}`), ""].join(
    "\n",
  );
const DEMO = "source: { type: demo }";

test("a home gets an id from its name, and default options", () => {
  expect(read(home(DEMO, "options:")).homes).toMatchObject([
    { id: "sondre_hutte", options: { best_price_flex: 15 } },
  ]);
});

test("the sign of a peak flex and the case of a level do not matter", () => {
  const { options } = read(
    home(DEMO, "options: { peak_price_flex: -25, best_price_max_level: ANY }"),
  ).homes[0];
  expect(options).toMatchObject({ peak_price_flex: 25, best_price_max_level: "any" });
});

test.each([
  ["with a byte-order mark", (text) => `\uFEFF${text}`],
  ["with Windows line ends", (text) => text.replaceAll("\n", "\r\n")],
  ["as UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["as Latin-1", (text) => Buffer.from(text, "latin1")],
  ["with no-break spaces", (text) => text.replaceAll(" ", "\u00a0")],
  ["with curly quotes", (text) => text.replace("demo", "“demo”")],
])("a file saved %s reads the same", (_, resave) => {
  expect(read(resave(home(DEMO)))).toEqual(read(home(DEMO)));
});

test("numbers in quotes and Home Assistant's words for true are read", () => {
  const text = home(DEMO, 'options: { best_price_flex: "12.5", hourly_prices: on }');
  const { options } = read(text.replace("version: 1", 'version: "1"')).homes[0];
  expect(options).toMatchObject({ best_price_flex: 12.5, hourly_prices: true });
});

test("a report block left blank is no report", () => {
  expect(read(home(DEMO, "meters:", "  report:")).homes[0].meters.report).toBeUndefined();
});

test("an edit that would make the file too large to read again is refused", () => {
  const text = `${home(DEMO)}#${"x".repeat(2 ** 20 - 500)}\n`;
  const path = scratchFile("settings.yaml", text);
  const chart = { note: "x".repeat(1000) };
  expect(() =>
    new SettingsFile({ path }).setInHome("sondre_hutte", ["chart_export"], chart),
  ).toThrow("would pass the limit of 1 MB");
  expect(readSettingsFile(path).text).toBe(text);
});

test("both starter files are valid", () => {
  expect(read(starterSettings()).homes).toEqual([]);
  expect(read(starterSettings("Europe/Oslo")).homes).toMatchObject([{ id: "demo" }]);
});

test.each([
  [home(DEMO, "zone: London"), /line 5: homes\[0\].zone must be a time zone/],
  [home(DEMO, "options:", "  best_flex: 1"), /line 6: homes\[0\].options.best_flex is not known/],
  [home(DEMO, "options: { min_periods_best: 1.5 }"), /min_periods_best must be a whole number/],
  [
    home(DEMO, "options: { volatility_threshold_high: 40, volatility_threshold_very_high: 35 }"),
    /must be below/,
  ],
  [home("source: { type: agile_rates, region: I }"), /line 4: homes\[0\].source.region/],
  [
    home("source: { type: octopus, api_key: abcdefgh, account: 12 }"),
    /source.account must look like/,
  ],
  [home("source: { type: tibber, token: !secret tibber }"), /line 4: tags such as !secret/],
  [
    home(DEMO, "solar: { planes: [{ kwp: 4, azimuth: 0 }] }"),
    /line 5: .*azimuth is not known; .* The block takes kwp, tilt, bearing$/,
  ],
  [
    home("source: { type: tibber, token: a, home: b }"),
    /home is not known; .* takes token, home_id/,
  ],
  [home("source: { type: { toString: 1 } }"), /source.type must be one of/],
  [
    home(DEMO, "plans: [{ name: Car, duration: 1h, weighting: { toString: 1 } }]"),
    /weighting must be numbers/,
  ],
  [home(), /line 3: homes\[0\].source must be/],
  [`${home(DEMO)}  - name: sondre hutte\n    ${DEMO}`, /line 5: .* which is taken/],
  ["version: 2\nhomes: []", /newer Wattwhen/],
  ["version: { toString: 1 }\nhomes: []", /version must be 1/],
  ["homes:\n\t- name: Home", /line 2: indent with spaces/],
  [Buffer.concat([Buffer.from(home(DEMO)), Buffer.from([0x23, 0xfc])]), /line 5: .* UTF-8/],
  ["", /must start with/],
  ["version: 1\n", /homes must be a list/],
  [`homes: ${"[".repeat(100_000)}`, /nested deeper/],
  [`homes:\n${"- ".repeat(100_000)}a`, /nested deeper/],
  ["#".repeat(2 ** 20 + 1), /limit of 1 MB/],
])("bad settings are explained (%#)", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test.each([
  "source: { type: tibber, token:Secret-0123 }",
  'source: { type: tibber, token: "Secret-0123 }',
  "source: { type: tibber, token: *Secret-0123 }",
  "source: { type: tibber, token: !Secret-0123 }",
])("the message for %s does not repeat the token", (line) => {
  expect(() => read(home(line))).toThrow(/^(?!.*Secret)/s);
});

test("setting a value under an alias leaves the anchor alone", () => {
  const document = parseDocument("a: &shared { x: 1 }\nb: *shared\nc:\n");
  setInDocument(document, ["b", "y"], 2);
  setInDocument(document, ["c", "y"], 3);
  expect(document.toJS()).toEqual({ a: { x: 1 }, b: { x: 1, y: 2 }, c: { y: 3 } });
});
