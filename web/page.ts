// Starts the page, and gives Rust the two things that only a script can make: workers and the editor.

import init from "glue";
import { Editor } from "./editor.ts";
import { compile } from "./module.ts";
import { type Part, partLoader } from "./parts.ts";

interface Program {
  module: string;
  worker: string;
}

declare const APP: Program;
declare const TOOLS: Program;
declare const PARTS: Record<Part, string[]>;

const IDLE_MS = 8000;
const modules = new Map<string, Promise<WebAssembly.Module>>();

/** Compiles a module once, unless that fails. */
function load(file: string): Promise<WebAssembly.Module> {
  const module = modules.get(file) ?? compile(new URL(file, import.meta.url));
  modules.set(file, module);
  module.catch(() => modules.delete(file));
  return module;
}

function compilePart(part: Part): Promise<WebAssembly.Module[]> {
  return Promise.all(PARTS[part].map(load));
}

function spawnWorker(service: string, isTool: boolean, megabytes: number): Worker {
  const program = isTool ? TOOLS : APP;
  const worker = new Worker(new URL(program.worker, import.meta.url), { type: "module", name: service });
  // As from the browser, a failure to load is a plain event, and any other death an `ErrorEvent`.
  load(program.module).then(
    (module) => worker.postMessage({ module, service, megabytes }),
    () => worker.dispatchEvent(new Event("error")),
  );
  worker.addEventListener("message", ({ data }: MessageEvent<{ lock?: string; wants?: Part }>) => {
    if (data.wants) compilePart(data.wants).then((part) => worker.postMessage({ part }), () => worker.postMessage({ part: null }));
    // A worker that is killed sends no event, but the lock that it held comes free.
    if (data.lock) void navigator.locks.request(data.lock, () => worker.dispatchEvent(new ErrorEvent("error")));
  });
  return worker;
}

let running: WebAssembly.Exports = {};
const loadPart = partLoader(compilePart, () => running);

/** Has the newest service worker fetch what its cache lacks, once `ready` is settled. */
async function keepForOffline(ready?: Promise<unknown>): Promise<void> {
  try {
    const registration = await navigator.serviceWorker.register("service-worker.js");
    if (ready) await Promise.allSettled([registration.update(), ready]);
    (registration.installing ?? registration.waiting ?? registration.active)?.postMessage("keep the tools");
  } catch {
    // Plain HTTP and some private windows have no service workers; the page then needs the network.
  }
}

/** The tools wait until the visitor does something, or stays. A cache can be deleted at any time. */
async function watchOfflineCopy(): Promise<void> {
  const stays = new Promise((resolve) => {
    for (const event of ["pointerdown", "keydown"]) addEventListener(event, resolve, { once: true });
    setTimeout(resolve, IDLE_MS);
  });
  await keepForOffline(stays);
  for (const event of ["online", "visibilitychange"]) addEventListener(event, () => void keepForOffline());
}

/** An on-screen keyboard covers the foot of the page without making the page any shorter. */
function watchKeyboard(): void {
  const measure = (): void => {
    const visible = visualViewport ? visualViewport.offsetTop + visualViewport.height : innerHeight;
    document.documentElement.style.setProperty("--visible-foot", `${visible}px`);
  };
  for (const event of ["resize", "scroll"]) visualViewport?.addEventListener(event, measure);
}

async function start(loading: Element): Promise<void> {
  let advice = "its module could not be loaded. Check the connection, and reload the page.";
  try {
    Object.assign(globalThis, { cwcHost: { Editor, loadPart, spawnWorker } });
    const module = await load(APP.module);
    advice = "it failed while setting up.";
    running = await init({ module_or_path: module });
    loading.remove();
    watchKeyboard();
    void watchOfflineCopy();
  } catch (error) {
    loading.setAttribute("role", "alert");
    loading.textContent = `The workbench cannot start: ${advice} (${String(error)})`;
  }
}

// If it has a role, `support.ts` has made it an alert that says why the page cannot start.
const loading = document.querySelector("#loading:not([role])");
if (loading) void start(loading);
