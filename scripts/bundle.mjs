// Bundles the product into dist/. One minified bundle needs far less memory than loose packages.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { bundlePanel } from "./bundle-panel.mjs";
import { narrowScripts, withoutUnusedCode } from "./bundle-trim.mjs";
import { nodeBundle } from "./esbuild-options.mjs";

const outdir = process.argv[2] ?? "dist";
const small = { outdir, minify: true, legalComments: "linked", plugins: [withoutUnusedCode] };

rmSync(outdir, { recursive: true, force: true });
// A plain function and no module, since Node 20 can keep only a script's compiled code.
await build({
  ...nodeBundle,
  ...small,
  entryPoints: { program: "src/cli/main.ts" },
  format: "cjs",
  banner: { js: "(function (require, programUrl) {" },
  footer: { js: "})" },
  define: { "import.meta.url": "programUrl" },
  supported: { "dynamic-import": false },
  alias: { "readable-stream": "node:stream" },
});
await build({
  ...nodeBundle,
  entryPoints: {
    wattwhen: "src/cli/launcher/launch.ts",
    precompile: "src/cli/launcher/precompile.ts",
  },
  outdir,
  banner: {},
});
// A bundle of its own, so that the thread that reads a meter file loads nothing else.
await build({
  ...nodeBundle,
  ...small,
  entryPoints: { "meter-worker": "src/coordinator/meters/worker.ts" },
});
narrowScripts(outdir);
chmodSync(`${outdir}/wattwhen.js`, 0o755);
execFileSync(process.execPath, [`${outdir}/precompile.js`]);
await bundlePanel(`${outdir}/panel`);
