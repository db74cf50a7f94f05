// Keeps each release whole in a cache of its own. The index page comes from the network when there
// is one, and names all other files by their content, so old and new never mix.

declare const self: ServiceWorkerGlobalScope;
declare const FILES: string[];
declare const TOOLS: string[];
declare const RELEASE: string;

const INDEX = "./";
const PATIENCE_MS = 3000;
const prefix = `cwc ${self.registration.scope} `;

async function releases(): Promise<string[]> {
  return (await caches.keys()).filter((name) => name.startsWith(prefix));
}

async function install(): Promise<void> {
  const index = await fetch(INDEX, { cache: "no-cache" });
  const html = await index.clone().text();
  if (!FILES.some((file) => file.endsWith(".js") && html.includes(file))) {
    throw new Error("the index page is of another release");
  }
  const cache = await caches.open(prefix + RELEASE);
  await cache.addAll(FILES);
  // Last, because a cache counts as whole once it has its index page.
  await cache.put(INDEX, index);
}

async function keepTools(): Promise<void> {
  const cache = await caches.open(prefix + RELEASE);
  const kept = await Promise.all(TOOLS.map((file) => cache.match(file)));
  if (kept.includes(undefined)) await cache.addAll(TOOLS);
}

/** Runs only once no tab uses an older release, so no tab loses its files. */
async function activate(): Promise<void> {
  const older = (await releases()).filter((name) => name !== prefix + RELEASE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function newestIndex(): Promise<Response | undefined> {
  const pages = await Promise.all((await releases()).map((cacheName) => caches.match(INDEX, { cacheName })));
  return pages.findLast((page) => page !== undefined);
}

async function indexPage(request: Request): Promise<Response> {
  const kept = await newestIndex();
  if (!kept) return fetch(request);
  const fresh = fetch(INDEX, { cache: "no-cache", signal: AbortSignal.timeout(PATIENCE_MS) });
  return fresh.then((response) => (response.ok && !response.redirected ? response : kept), () => kept);
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("message", (event) => event.waitUntil(keepTools()));
self.addEventListener("fetch", (event) => {
  const { request } = event;
  const { origin, pathname } = new URL(request.url);
  const isIndex = (origin + pathname).replace(/index\.html$/u, "") === self.registration.scope;
  const file = async (): Promise<Response> => (await caches.match(request, { ignoreVary: true })) ?? fetch(request);
  event.respondWith(isIndex ? indexPage(request) : file());
});

export type {};
