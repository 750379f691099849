import { expect, test } from "vitest";
import { readInstants } from "../../../src/core/text/columns.ts";
import { parseTable } from "../../../src/core/text/table.ts";

const instantsIn = (...lines) => readInstants(parseTable(lines.join("\n")), 0, "UTC");

test("a range of times is not taken for a time with an offset", () => {
  expect(() => instantsIn("2026-01-13 00:00-00:15", "2026-01-13 00:15-00:30")).toThrow(
    /"2026-01-13 00:00-00:15" holds a date and a range of times/,
  );
});

test("an offset west of Greenwich is not taken for the end of a range", () => {
  expect(instantsIn("2026-01-13 04:00-05:00", "2026-01-13 04:30-05:00")).toEqual([
    Date.parse("2026-01-13T09:00Z"),
    Date.parse("2026-01-13T09:30Z"),
  ]);
});
