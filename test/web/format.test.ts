import { expect, test, vi } from "vitest";
import { money, number } from "../../src/web/panel/format.ts";

vi.stubGlobal("navigator", { languages: ["en-GB"] });

test("an amount that rounds to zero has no minus sign", () => {
  expect([number(-0.004, 2), money(-0.004, "GBP")]).toEqual(["0.00", "£0.00"]);
  expect([number(-0.006, 2), money(-0.006, "GBP")]).toEqual(["-0.01", "-£0.01"]);
});
