import { XzReadableStream } from "xz-decompress";

/** Fetches and compiles a WebAssembly module, as `build.ts` has packed it. */
export async function compile(url: URL): Promise<WebAssembly.Module> {
  const { body, ok, status } = await fetch(url);
  if (!ok || !body) throw new Error(`${url.pathname}: status ${status}`);
  const bytes = url.pathname.endsWith(".xz") ? new XzReadableStream(body) : body;
  return WebAssembly.compile(await new Response(bytes).arrayBuffer());
}
