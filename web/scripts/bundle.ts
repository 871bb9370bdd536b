/** Puts the page, its worker and the WebAssembly module into one HTML file. */

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { gzipAsync as zopfli } from "@gfx/zopfli";
import { build } from "esbuild";
import { toSeptets } from "../src/engine/septets";

const BROWSERS = ["chrome111", "firefox121", "safari16.4"];

async function bundle(entry: string, constants: Record<string, string> = {}): Promise<string> {
  const define = Object.entries(constants).map(([name, it]) => [name, JSON.stringify(it)] as const);
  const { outputFiles } = await build({
    entryPoints: [entry],
    define: Object.fromEntries(define),
    target: BROWSERS,
    bundle: true,
    minify: true,
    write: false,
  });
  return outputFiles.map(({ text }) => text).join("");
}

/** Lets the page run its own script and worker, and lets nothing reach the network. */
function policy(script: string): string {
  const hash = createHash("sha256").update(script).digest("base64");
  return [
    "default-src 'none'",
    `script-src 'sha256-${hash}' 'wasm-unsafe-eval'`,
    "worker-src blob:",
    "style-src 'unsafe-inline'",
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

const [module, output, effort] = process.argv.slice(2);
if (module === undefined || output === undefined) {
  throw new Error("usage: bundle.ts MODULE.wasm PAGE.html smallest|quick");
}

const script = await bundle("src/main.tsx", {
  WORKER_SOURCE: await bundle("src/engine/worker.ts"),
  VERSION: /^version = "(.*)"/m.exec(readFileSync("../Cargo.toml", "utf8"))?.[1] ?? "",
});
// Zopfli writes the same format as zlib, smaller and far more slowly.
const bytes = readFileSync(module);
const gzipped = effort === "smallest" ? await zopfli(bytes, { numiterations: 1 }) : gzipSync(bytes);
const engine = toSeptets(gzipped);
const licence = readFileSync("node_modules/preact/LICENSE", "utf8");
const style = await bundle("src/style/index.css");
const scripts = [
  `<script id="engine" type="application/gzip">${engine}</script>`,
  `<!-- The script below includes Preact.\n\n${licence}-->`,
  `<script>${script}</script>`,
];
// A function as the replacement keeps `$` in the text from being read as a pattern.
const page = readFileSync("src/index.html", "utf8")
  .replace("{{policy}}", () => policy(script))
  .replace("<!-- {{style}} -->", () => `<style>${style}</style>`)
  .replace("<!-- {{scripts}} -->", () => scripts.join("\n"));

mkdirSync(dirname(output), { recursive: true });
writeFileSync(`${output}.part`, page);
renameSync(`${output}.part`, output);
console.error(`wrote ${output} (${(Buffer.byteLength(page) / 1e6).toFixed(2)} MB)`);
