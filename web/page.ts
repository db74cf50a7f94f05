// Starts the page, and gives Rust the two things that only a script can make: workers and the editor.

import init from "glue";
import { Editor } from "./editor.ts";
import { compile } from "./module.ts";

interface Program {
  module: string;
  worker: string;
}

declare const APP: Program;
declare const TOOLS: Program;
declare const PANELS: string;

const IDLE_MS = 8000;
const modules = new Map<Program, Promise<WebAssembly.Module>>();

/** Compiles a module once, unless that fails. */
function load(program: Program): Promise<WebAssembly.Module> {
  const module = modules.get(program) ?? compile(new URL(program.module, import.meta.url));
  modules.set(program, module);
  module.catch(() => modules.delete(program));
  return module;
}

function spawnWorker(service: string, isTool: boolean, megabytes: number): Worker {
  const program = isTool ? TOOLS : APP;
  const worker = new Worker(new URL(program.worker, import.meta.url), { type: "module", name: service });
  // As from the browser, a failure to load is a plain event, and any other death an `ErrorEvent`.
  load(program).then(
    (module) => worker.postMessage({ module, service, megabytes }),
    () => worker.dispatchEvent(new Event("error")),
  );
  // A worker that is killed sends no event, but the lock that it held comes free.
  worker.addEventListener("message", ({ data }: MessageEvent<{ lock?: string }>) => {
    if (data.lock) void navigator.locks.request(data.lock, () => worker.dispatchEvent(new ErrorEvent("error")));
  });
  return worker;
}

let shared: WebAssembly.Exports = {};
let panels: Promise<unknown> | undefined;

/** Adds the code that loads on demand to the running module, and calls Rust back through its table. */
async function loadPanels(callback: number, data: number): Promise<void> {
  panels ??= compile(new URL(PANELS, import.meta.url)).then((module) => WebAssembly.instantiate(module, { "__wasm_split": shared }));
  const isLoaded = await panels.then(() => true, () => false);
  if (!isLoaded) panels = undefined;
  (shared["__indirect_function_table"] as WebAssembly.Table).get(callback)(data, isLoaded);
}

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
    Object.assign(globalThis, { cwcHost: { Editor, loadPanels, spawnWorker } });
    const module = await load(APP);
    advice = "it failed while setting up.";
    shared = await init({ module_or_path: module });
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
