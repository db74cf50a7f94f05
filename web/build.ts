// Finishes what Trunk has staged: bundles scripts and styles, names every file after its content,
// and writes the service worker that lists them.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type BuildOptions, buildSync } from "esbuild";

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

function bundle(options: BuildOptions, constants: Record<string, unknown> = {}): Uint8Array {
  const define = Object.fromEntries(
    Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]),
  );
  const shared: BuildOptions = { bundle: true, format: "esm", minify: release, charset: "utf8" };
  const result = buildSync({ ...shared, define, ...options, write: false });
  return result.outputFiles[0]?.contents ?? new Uint8Array();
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

const alias = (name: string): Record<string, string> => ({ glue: join(staging, `${name}.js`) });

function program(name: string): { module: string; worker: string } {
  const module = readFileSync(join(staging, `${name}_bg.wasm`));
  return {
    module: release ? publish(name, "wasm.xz", packed(module)) : publish(name, "wasm", module),
    worker: publish(`${name}-worker`, "js", bundle({ entryPoints: ["web/worker.ts"], alias: alias(name) })),
  };
}

const staged = readdirSync(staging).filter((file) => file !== "index.html");
const [APP, TOOLS] = [program("cwc-app"), program("cwc-tools")];
const page = publish("page", "js", bundle({ entryPoints: ["web/page.ts"], alias: alias("cwc-app") }, { APP, TOOLS }));
const css = publish("page", "css", styles());
const icon = publish("icon", "svg", readFileSync("web/icon.svg"));
for (const file of staged) rmSync(join(staging, file), { recursive: true });

const tags = [
  `<link rel="icon" href="${icon}" />`,
  `<link rel="stylesheet" href="${css}" />`,
  `<link rel="preload" href="${APP.module}" as="fetch" crossorigin />`,
  `<script type="module" src="${page}"></script>`,
];
const index = join(staging, "index.html");
const html = readFileSync(index, "utf8").replace(/<meta name="?bundle"? ?\/?>/u, tags.join("\n    "));
writeFileSync(index, html);

const listing = { FILES: [...Object.values(APP), page, css, icon], TOOLS: Object.values(TOOLS), RELEASE: digest(html) };
const serviceWorker = bundle({ entryPoints: ["web/service-worker.ts"], format: "iife" }, listing);
writeFileSync(join(staging, "service-worker.js"), serviceWorker);
