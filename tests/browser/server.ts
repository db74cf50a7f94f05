// A plain static server for dist/, under a prefix.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { basename, extname, join } from "node:path";

export const PREFIX = "/courses/cwc/";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".wasm": "application/wasm" };

export function serve(port, read = (file) => readFile(join("dist", file))) {
  return createServer(async (request, response) => {
    const path = new URL(request.url, "http://localhost").pathname;
    const file = path === PREFIX ? "index.html" : basename(path);
    const body = path.startsWith(PREFIX) ? await read(file).catch(() => null) : null;
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(file)] ?? "text/plain" }).end(body);
  }).listen(port, "localhost");
}

if (process.argv[1].endsWith("server.ts")) serve(Number(process.argv[2]));
