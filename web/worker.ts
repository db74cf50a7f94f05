// Every worker starts here. The page sends it a compiled module and names a service of it.

import { initSync, serve } from "glue";

type Start = { module: WebAssembly.Module; service: string };

const early: Uint8Array[] = [];

function holdLockForLife(): void {
  const lock = `cwc-worker-${crypto.randomUUID()}`;
  navigator.locks
    .request(lock, () => new Promise(() => postMessage({ lock })))
    .catch(() => {
      // Blocked along with storage. Crashes are still seen, through the error event.
    });
}

/** Requests can arrive while the module is still on its way. */
function start({ data }: MessageEvent<Start | Uint8Array>): void {
  if (data instanceof Uint8Array) {
    early.push(data);
    return;
  }
  removeEventListener("message", start);
  initSync({ module: data.module });
  serve(data.service);
  if (isSecureContext) holdLockForLife();
  for (const request of early.splice(0)) dispatchEvent(new MessageEvent("message", { data: request }));
}

addEventListener("message", start);
