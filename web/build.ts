// Finishes what Trunk has staged: bundles scripts and styles, names every file after its content,
// and writes the service worker that lists them.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type BuildOptions, type OutputFile, buildSync } from "esbuild";
import { OLDEST, WASM_FEATURES } from "./browsers.ts";
import type { Part } from "./parts.ts";

const staging: string = process.env["TRUNK_STAGING_DIR"] ?? "dist/.stage";
const release: boolean = process.env["TRUNK_PROFILE"] === "release";

function digest(content: Uint8Array | string): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 16);
}

function publish(name: string, extension: string, content: Uint8Array): string {
  const file = `${name}-${digest(content)}.${extension}`;
  writeFileSync(join(staging, file), content);
  return file;
}

function build(options: BuildOptions, constants: Record<string, unknown>): OutputFile[] {
  const define = Object.fromEntries(
    Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]),
  );
  const target = Object.entries(OLDEST).map(([browser, version]) => browser + version);
  const shared: BuildOptions = { bundle: true, format: "esm", target, minify: release, charset: "utf8" };
  // wasm-bindgen lists the module `split.ts` once for each function that it imports from it.
  const logOverride = { "duplicate-object-key": "silent" } as const;
  return buildSync({ ...shared, define, logOverride, ...options, write: false }).outputFiles;
}

function bundle(options: BuildOptions, constants: Record<string, unknown> = {}): Uint8Array {
  return build(options, constants)[0]?.contents ?? new Uint8Array();
}

/** The page's script, the editor's aids that it loads on demand, and what the two share. */
function scripts(glue: string, constants: Record<string, unknown>): { page: string; aids: string; shared: string } {
  const options: BuildOptions = { entryPoints: ["web/page.ts"], ...bindings("cwc-app", glue), splitting: true, outdir: "/", chunkNames: "[name]" };
  const files = build(options, constants);
  if (files.length !== 3) throw new Error(`expected three scripts, and got ${files.map((file) => file.path).join(", ")}`);
  const published = new Map<string, string>();
  const take = (file: string, name: string): string => {
    let text = files.find(({ path }) => basename(path) === file)?.text ?? "";
    for (const [old, renamed] of published) text = text.replaceAll(`"./${old}"`, `"./${renamed}"`);
    published.set(file, publish(name, "js", Buffer.from(text)));
    return published.get(file) ?? "";
  };
  // Each names those before it.
  return { shared: take("chunk.js", "page-shared"), aids: take("editor-aids.js", "editor-aids"), page: take("page.js", "page") };
}

function styles(): Uint8Array {
  // The tokens and shared classes come first, so that a feature's own file can build on them.
  const files = new Set(["tokens.css", "base.css", ...readdirSync("web/styles").toSorted()]);
  const contents = [...files].map((file) => `@import "./${file}";`).join("\n");
  return bundle({ stdin: { contents, loader: "css", resolveDir: "web/styles" } });
}

/** Leaves out the custom sections, which hold only the names of functions. */
function stripped(module: Uint8Array): Uint8Array {
  const kept = [module.subarray(0, 8)];
  for (let start = 8, end = 9; start < module.length; start = end++) {
    let size = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      byte = module[end++] ?? 0;
      size |= (byte & 0x7f) << shift;
    }
    end += size;
    if (module[start] !== 0) kept.push(module.subarray(start, end));
  }
  return Buffer.concat(kept);
}

/** xz is almost a quarter smaller than gzip here, and needs no help from the server. */
function packed(module: Uint8Array): Uint8Array {
  const options = ["--check=crc32", "--threads=1", "--lzma2=preset=9e,dict=4MiB,lc=4,pb=0"];
  return execFileSync("xz", options, { input: stripped(module), maxBuffer: 1 << 26 });
}

function requireKnownFeatures(module: Uint8Array<ArrayBuffer>): void {
  const [section] = WebAssembly.Module.customSections(new WebAssembly.Module(module), "target_features");
  const used = Buffer.from(section ?? new ArrayBuffer(0)).toString("latin1").match(/(?<=\+.)[\w-]+/gsu);
  const unknown = used?.filter((feature) => !WASM_FEATURES.includes(feature));
  if (!unknown) throw new Error("the module does not list its WebAssembly features");
  if (unknown.length > 0) throw new Error(`web/browsers.ts does not allow these WebAssembly features: ${unknown.join(", ")}`);
}

/**
 * The name of each import ends in a hash, which does not compress and is sent three times.
 * Counting instead saves 7 kB, and a count of the same length leaves the module's layout alone.
 */
function numberImports(name: string): void {
  const numbers = new Map<string, string>();
  const numbered = (whole: string, stem: string): string => {
    if (!numbers.has(whole)) numbers.set(whole, stem + String(numbers.size).padStart(16, "0"));
    return numbers.get(whole) ?? whole;
  };
  for (const file of [`${name}_bg.wasm`, `${name}.js`].map((it) => join(staging, it))) {
    writeFileSync(file, readFileSync(file, "latin1").replaceAll(/(__wbg_\w+?_)[0-9a-f]{16}/gu, numbered), "latin1");
  }
}

/**
 * Takes out of the page's module the code that loads on demand, and gives the folder that holds it.
 * The linker's own output is needed for it, so this replaces the bindings that Trunk has made.
 */
function split(): string {
  const run = (command: string, ...flags: string[]): string => execFileSync(command, flags, { encoding: "utf8" });
  const metadata = JSON.parse(run("cargo", "metadata", "--format-version=1", "--no-deps")) as { target_directory: string };
  const parts = join(metadata.target_directory, "split");
  rmSync(parts, { recursive: true, force: true });
  run("cargo", "run", "--quiet", "--package=cwc-split", "--", join(metadata.target_directory, "wasm32-unknown-unknown/web/cwc-app.wasm"), parts);
  const flags = ["--target=web", "--no-typescript", "--keep-lld-exports", "--no-demangle", "--out-name=cwc-app"];
  run("wasm-bindgen", ...flags, "--out-dir", staging, join(parts, "main.wasm"));
  copyFileSync("web/split.ts", join(staging, "__wasm_split.ts"));
  return parts;
}

/** The files of each part. Code that both parts use is in a file of its own. */
function publishParts(folder: string): Record<Part, string[]> {
  const pack = (name: string, file: string): string => publish(`cwc-${name}`, "wasm.xz", packed(readFileSync(join(folder, file))));
  const common = readdirSync(folder).filter((file) => file.startsWith("chunk_")).map((file) => pack("common", file));
  const files = (part: Part): string[] => [...common, pack(part, `split_${part}.wasm`)];
  return { panels: files("panels"), engines: files("engines") };
}

function bindings(name: string, published?: string): BuildOptions {
  return published ? { alias: { glue: `./${published}` }, external: [`./${published}`] } : { alias: { glue: join(staging, `${name}.js`) } };
}

/** Without `glue`, the published bindings, the worker's script has its own copy of them. */
function program(name: string, glue?: string): { module: string; worker: string } {
  const module = readFileSync(join(staging, `${name}_bg.wasm`));
  requireKnownFeatures(module);
  return {
    module: release ? publish(name, "wasm.xz", packed(module)) : publish(name, "wasm", module),
    worker: publish(`${name}-worker`, "js", bundle({ entryPoints: ["web/worker.ts"], ...bindings(name, glue) })),
  };
}

const parts = release ? split() : undefined;
const staged = readdirSync(staging).filter((file) => file !== "index.html");
const PARTS = parts ? publishParts(parts) : {};
if (release) for (const name of ["cwc-app", "cwc-tools"]) numberImports(name);
// One file for the page and the live worker, so that it is fetched once.
const glue = publish("page-and-worker", "js", bundle({ entryPoints: [join(staging, "cwc-app.js")] }));
const [APP, TOOLS] = [program("cwc-app", glue), program("cwc-tools")];
const { page, aids, shared } = scripts(glue, { APP, TOOLS, PARTS });
const css = publish("page", "css", styles());
const icon = publish("icon", "svg", readFileSync("web/icon.svg"));
for (const file of staged) rmSync(join(staging, file), { recursive: true });

const tags = [
  `<link rel="icon" href="${icon}" />`,
  `<link rel="stylesheet" href="${css}" />`,
  `<link rel="preload" href="${APP.module}" as="fetch" crossorigin />`,
  ...[shared, glue].map((script) => `<link rel="modulepreload" href="${script}" />`),
  `<script type="module" src="${page}"></script>`,
];
const index = join(staging, "index.html");
const BROWSERS = `Safari ${OLDEST["safari"]} (iOS ${OLDEST["safari"]}), Chrome or Edge ${OLDEST["chrome"]} or Firefox ${OLDEST["firefox"]}`;
const support = Buffer.from(bundle({ entryPoints: ["web/support.ts"], format: "iife", target: "es5" }, { BROWSERS })).toString().trim();
const html = readFileSync(index, "utf8")
  .replace(/<meta name="?bundle"? ?\/?>/u, tags.join("\n    "))
  .replace(/<meta name="?support"? ?\/?>/u, () => `<script>${support}</script>`)
  .replace("sha256-support", `sha256-${createHash("sha256").update(support).digest("base64")}`);
writeFileSync(index, html);

const listing = { FILES: [...Object.values(APP), page, shared, glue, css, icon], TOOLS: [...Object.values(TOOLS), ...new Set(Object.values(PARTS).flat()), aids], RELEASE: digest(html) };
const serviceWorker = bundle({ entryPoints: ["web/service-worker.ts"], format: "iife" }, listing);
writeFileSync(join(staging, "service-worker.js"), serviceWorker);
