// Node keeps the text of a bundle in memory, so these make it smaller.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const UNUSED = [
  // zod's messages in some fifty languages. It imports the English ones directly.
  { from: /zod[\\/]v4[\\/](classic|core)[\\/]/, path: /^\.\.\/locales\/index\.js$/ },
  // mqtt's timers for a browser.
  { from: /mqtt[\\/]build[\\/]/, path: /^worker-timers$/ },
  // mqtt's way through a SOCKS proxy.
  { from: /mqtt[\\/]build[\\/]/, path: /^\.\/socks$/ },
];

export const withoutUnusedCode = {
  name: "without-unused-code",
  setup(build) {
    for (const { from, path: filter } of UNUSED) {
      build.onResolve({ filter }, ({ importer, path }) =>
        from.test(importer) ? { path, namespace: "unused" } : undefined,
      );
    }
    build.onLoad({ filter: /^/, namespace: "unused" }, () => ({ contents: "export {};" }));
  },
};

const escaped = (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`;

/**
 * One sign such as € makes V8 keep a whole file at two bytes a character. esbuild escapes them in
 * strings but not in patterns, where an escape means the same.
 */
export function narrowScripts(folder) {
  for (const name of readdirSync(folder).filter((file) => file.endsWith(".js"))) {
    const path = join(folder, name);
    writeFileSync(path, readFileSync(path, "utf8").replace(/(?<!\\)[\u0080-\uffff]/g, escaped));
  }
}
