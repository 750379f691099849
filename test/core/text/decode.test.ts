import { expect, test } from "vitest";
import { decodeWords } from "../../../src/core/text/decode.ts";

test.each([
  ["name: Mökki på ö", "latin1"],
  ["name: Къща", "utf8"],
  ["\uFEFFname: Къща", "utf16le"],
])("%s in %s is read as it was typed", (text, encoding) => {
  expect(decodeWords(Buffer.from(text, encoding))).toBe(text.replace("\uFEFF", ""));
});

test("a word in Windows-1251 is refused, and not garbled", () => {
  const bytes = Buffer.concat([Buffer.from("homes:\n- name: "), Buffer.of(0xca, 0xfa, 0xf9, 0xe0)]);
  expect(() => decodeWords(bytes)).toThrow("line 2: the letters are in an unknown code page");
});
