// Bundles the product into dist/. One minified bundle needs far less memory than loose packages.
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { bundlePanel } from "./bundle-panel.mjs";
import { serviceBundle } from "./esbuild-options.mjs";

const outdir = process.argv[2] ?? "dist";

/**
 * esbuild escapes strings but not regular expressions, and one character past Latin-1 makes V8 hold
 * the whole bundle at two bytes a character.
 */
const asciiOnly = {
  name: "ascii-only",
  setup({ onLoad }) {
    const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(/[\u0080-\uffff]/g, escaped),
      loader: "ts",
    }));
  },
};

rmSync(outdir, { recursive: true, force: true });
await build({
  ...serviceBundle,
  outdir,
  minify: true,
  plugins: [asciiOnly],
  legalComments: "linked",
  // src/system/stack.ts reads these when it logs an unexpected error.
  sourcemap: "external",
  sourcesContent: false,
});
chmodSync(`${outdir}/wattwhen.js`, 0o755);
await bundlePanel(`${outdir}/panel`);
