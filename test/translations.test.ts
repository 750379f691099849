import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { packagePath } from "../src/system/package.ts";
import { LANGUAGES, textsOf } from "../src/system/translate.ts";

const filesIn = (...folder) => readdirSync(packagePath(...folder)).sort();
const read = (...path) => readFileSync(packagePath(...path), "utf8");

/** A line for each text: its key and its placeholders. A blank text counts as missing. */
function outline(texts, key = "") {
  if (typeof texts === "string") {
    const placeholders = [...new Set(texts.match(/\{\w*\}?|\}/g))].sort();
    return texts.trim() ? [[key, ...placeholders].join(" ")] : [];
  }
  return Object.entries(texts).flatMap(([name, inner]) => outline(inner, `${key}/${name}`));
}

function differences(texts, english) {
  const [found, wanted] = [outline(texts), outline(english)];
  return {
    missing: wanted.filter((line) => !found.includes(line)),
    surplus: found.filter((line) => !wanted.includes(line)),
  };
}

const NONE = { missing: [], surplus: [] };

test("each language has a folder and an add-on file, and there are no others", () => {
  const languages = LANGUAGES.toSorted();
  expect(filesIn("translations")).toEqual(languages);
  expect(filesIn("addon", "translations")).toEqual(languages.map((name) => `${name}.yaml`));
});

describe.each(LANGUAGES.filter((language) => language !== "en"))("%s", (language) => {
  test("has the files that English has", () => {
    expect(filesIn("translations", language)).toEqual(filesIn("translations", "en"));
  });

  test.each(filesIn("translations", "en"))("%s has the English keys and placeholders", (file) => {
    const textsIn = (folder) => JSON.parse(read("translations", folder, file));
    expect(differences(textsIn(language), textsIn("en"))).toEqual(NONE);
  });

  test("the add-on's options have the English keys and placeholders", () => {
    const textsIn = (name) => parse(read("addon", "translations", `${name}.yaml`));
    expect(differences(textsIn(language), textsIn("en"))).toEqual(NONE);
  });
});

test("English has every text that the panel asks for by a literal key", () => {
  const keys = readdirSync(packagePath("src/web/panel"), { recursive: true })
    .filter((file) => /\.tsx?$/.test(file))
    .flatMap((file) => [...read("src/web/panel", file).matchAll(/\bt\(\s*"([^"]+)"/g)])
    .map(([, key]) => key);
  expect(keys).toContain("panel.prices.now");
  const english = textsOf("en");
  expect(keys.filter((key) => !english.has(key))).toEqual([]);
});
