// Starts the page, and gives Rust the two things that only a script can make: workers and the editor.

import init from "cwc-app";
import { Editor } from "./editor.ts";

declare const WASM_FILE: string;
declare const WORKER_FILE: string;

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch(new URL(WASM_FILE, import.meta.url));
  if (!response.ok) throw new Error(`${WASM_FILE}: ${response.status} ${response.statusText}`);
  // Not every static server knows the media type that streaming requires.
  return response.headers.get("content-type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

/** The worker gets the page's own compiled module, so the two can never be of different releases. */
function spawnWorker(module: WebAssembly.Module, service: string): Worker {
  const worker = new Worker(new URL(WORKER_FILE, import.meta.url), { type: "module", name: service });
  worker.postMessage({ module, service });
  // A worker that is killed sends no event, but the lock that it held comes free.
  worker.addEventListener("message", ({ data }: MessageEvent<{ lock?: string }>) => {
    if (data.lock) void navigator.locks.request(data.lock, () => worker.dispatchEvent(new Event("error")));
  });
  return worker;
}

async function keepForOffline(): Promise<void> {
  try {
    const registration = await navigator.serviceWorker.register("service-worker.js");
    await registration.update();
  } catch {
    // Plain HTTP and some private windows have no service workers; the page then needs the network.
  }
}

try {
  const module = await compile();
  const host = { Editor, spawnWorker: (service: string): Worker => spawnWorker(module, service) };
  Object.assign(globalThis, { cwcHost: host });
  await init({ module_or_path: module });
  document.querySelector("#loading")?.remove();
  await keepForOffline();
} catch (error) {
  const loading = document.querySelector("#loading");
  if (loading) loading.textContent = `The workbench could not start: ${String(error)}`;
}
