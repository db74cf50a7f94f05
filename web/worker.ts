// Every worker starts here. The page sends it a compiled module and names a service of it and a limit.

import { initSync, limitMemory, serve } from "glue";
import { type Part, partLoader } from "./parts.ts";

type Start = { module: WebAssembly.Module; service: string; megabytes: number };

const early: Uint8Array[] = [];
let running: WebAssembly.Exports = {};

function holdLockForLife(): void {
  const lock = `cwc-worker-${crypto.randomUUID()}`;
  navigator.locks
    .request(lock, () => new Promise(() => postMessage({ lock })))
    .catch(() => {
      // Blocked along with storage. Crashes are still seen, through the error event.
    });
}

/** For the allocator, at the worker's limit. The page knows this death by its message. */
function throwOutOfMemory(): never {
  throw new RangeError("out of memory");
}

/** The page compiles a part once for all its workers. */
function askForPart(wants: Part): Promise<WebAssembly.Module[]> {
  return new Promise((resolve, reject) => {
    const listen = ({ data }: MessageEvent<{ part?: WebAssembly.Module[] | null }>): void => {
      if (data.part === undefined) return;
      removeEventListener("message", listen);
      if (data.part) resolve(data.part);
      else reject(new Error(`the ${wants} could not be loaded`));
    };
    addEventListener("message", listen);
    postMessage({ wants });
  });
}

/** Requests can arrive while the module is still on its way. */
function start({ data }: MessageEvent<Start | Uint8Array>): void {
  if (data instanceof Uint8Array) {
    early.push(data);
    return;
  }
  removeEventListener("message", start);
  running = initSync({ module: data.module });
  limitMemory(data.megabytes);
  serve(data.service);
  if (isSecureContext) holdLockForLife();
  for (const request of early.splice(0)) dispatchEvent(new MessageEvent("message", { data: request }));
}

Object.assign(globalThis, { cwcHost: { throwOutOfMemory, loadPart: partLoader(askForPart, () => running) } });
addEventListener("message", start);
