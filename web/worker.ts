// Every worker starts here, and then runs the Rust service that the page names.

import { initSync, serve } from "cwc-app";

function start({ data }: MessageEvent<{ module: WebAssembly.Module; service: string }>): void {
  initSync({ module: data.module });
  serve(data.service);
  if (!isSecureContext) return;
  const lock = `cwc-worker-${crypto.randomUUID()}`;
  const holdForLife = (): Promise<never> => new Promise(() => postMessage({ lock }));
  navigator.locks.request(lock, holdForLife).catch(() => {
    // Blocked along with storage. Crashes are still seen, through the error event.
  });
}

addEventListener("message", start, { once: true });
