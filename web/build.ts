// Finishes what Trunk has staged: bundles scripts and styles, names every file after its content,
// and writes the service worker that lists them.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type BuildOptions, buildSync } from "esbuild";

const staging: string = process.env["TRUNK_STAGING_DIR"] ?? "dist/.stage";
const release: boolean = process.env["TRUNK_PROFILE"] === "release";
const glue: string = join(staging, "cwc-app.js");
const wasm: string = join(staging, "cwc-app_bg.wasm");

function digest(content: Uint8Array | string): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 16);
}

function publish(name: string, extension: string, content: Uint8Array): string {
  const file = `${name}-${digest(content)}.${extension}`;
  writeFileSync(join(staging, file), content);
  return file;
}

function bundle(options: BuildOptions, constants: Record<string, unknown> = {}): Uint8Array {
  const define = Object.fromEntries(
    Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]),
  );
  const shared: BuildOptions = { bundle: true, format: "esm", minify: release, charset: "utf8" };
  const result = buildSync({ ...shared, alias: { "cwc-app": glue }, define, ...options, write: false });
  return result.outputFiles[0]?.contents ?? new Uint8Array();
}

function styles(): Uint8Array {
  // The tokens and shared classes come first, so that a feature's own file can build on them.
  const files = new Set(["tokens.css", "base.css", ...readdirSync("web/styles").toSorted()]);
  const contents = [...files].map((file) => `@import "./${file}";`).join("\n");
  return bundle({ stdin: { contents, loader: "css", resolveDir: "web/styles" } });
}

if (release) {
  const options = ["-O2", "--strip-debug", "--strip-producers"];
  execFileSync("node_modules/.bin/wasm-opt", [...options, wasm, "-o", wasm], { stdio: "inherit" });
}

const moduleFile = publish("cwc", "wasm", readFileSync(wasm));
const worker = publish("worker", "js", bundle({ entryPoints: ["web/worker.ts"] }));
const constants = { WASM_FILE: moduleFile, WORKER_FILE: worker };
const page = publish("page", "js", bundle({ entryPoints: ["web/page.ts"] }, constants));
const css = publish("page", "css", styles());
const icon = publish("icon", "svg", readFileSync("web/icon.svg"));
rmSync(glue);
rmSync(wasm);

const tags = [
  `<link rel="icon" href="${icon}" />`,
  `<link rel="stylesheet" href="${css}" />`,
  `<link rel="preload" href="${moduleFile}" as="fetch" crossorigin />`,
  `<script type="module" src="${page}"></script>`,
];
const index = join(staging, "index.html");
const html = readFileSync(index, "utf8").replace(/<meta name="?bundle"? ?\/?>/u, tags.join("\n    "));
writeFileSync(index, html);

const listing = { FILES: [moduleFile, worker, page, css, icon], RELEASE: digest(html) };
const serviceWorker = bundle({ entryPoints: ["web/service-worker.ts"], format: "iife" }, listing);
writeFileSync(join(staging, "service-worker.js"), serviceWorker);
