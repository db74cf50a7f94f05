import { readFileSync, readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { button, expect, runToEnd, status, test } from "./page.ts";
import { PREFIX, serve } from "./server.ts";

const files = readdirSync("dist").filter((name) => !name.startsWith("."));

/** The built site with other names for all its files, as a later release would have. */
function release(name) {
  const renamed = (text) => text.replaceAll(/-([0-9a-f]{16})\./gu, `-${name}$1.`);
  const rewritten = (file, content) => {
    if (file === "service-worker.js") return renamed(content).replaceAll(/"[0-9a-f]{16}"/gu, `"${name}"`);
    return renamed(content).replace("<body>", `<body data-release="${name}">`);
  };
  const read = (file) => (file.includes(".wasm") ? readFileSync(`dist/${file}`) : rewritten(file, readFileSync(`dist/${file}`, "utf8")));
  return new Map(files.map((file) => [renamed(file), read(file)]));
}

const wholeReleases = (page) =>
  page.evaluate(async () => (await Promise.all((await caches.keys()).map((cacheName) => caches.match("./", { cacheName })))).filter(Boolean).length);

test("the page works offline, and takes up a new release whole", async ({ page, context }) => {
  let site = release("old");
  const server = serve(0, async (file) => site.get(file));
  await new Promise((resolve) => server.once("listening", resolve));
  const url = `http://localhost:${server.address().port}${PREFIX}`;
  await page.goto(url);
  await page.waitForFunction(() => navigator.serviceWorker.controller);

  site = release("new");
  const later = await context.newPage();
  const requested = [];
  later.on("request", (request) => requested.push(request.url()));
  await later.goto(url);
  await expect(later.locator("body")).toHaveAttribute("data-release", "new");
  await expect.poll(() => wholeReleases(later)).toBe(2);
  expect(requested.filter((address) => address.includes("-old"))).toEqual([]);

  await button(later, "Step").click();
  await expect.poll(() => later.evaluate((file) => caches.match(file).then(Boolean), [...site.keys()].find((file) => file.includes("tools")))).toBe(true);
  server.closeAllConnections();
  server.close();
  await later.reload();
  await expect(later.locator("body")).toHaveAttribute("data-release", "new");
  await runToEnd(later);
  await later.goto(`${url}#lesson=atoms`);
  await button(later, "Check my answer").click();
  await expect(later.getByText("Not yet.")).toBeVisible();
  // The old tab still finds the files of its own release when it needs another worker.
  await page.workers()[0].evaluate(() => self.close());
  await expect(page.getByRole("alert")).toContainText("another was started");
  await runToEnd(page);
});

/** Serves whatever `host.site` is at the time, and nothing while `host.isDown`. */
async function hosted(site: Map<string, unknown>) {
  const server = serve(0, async (file) => host.site.get(file));
  await new Promise((resolve) => server.once("listening", resolve));
  server.prependListener("request", (request) => host.isDown && request.socket.destroy());
  const host = { site, isDown: false, url: `http://localhost:${server.address().port}${PREFIX}` };
  server.unref();
  return host;
}

/** The number of files in each cache, by the last word of its name. */
const cached = (page): Promise<Record<string, number>> =>
  page.evaluate(async () => {
    const count = async (cacheName: string) => ((await caches.match("./", { cacheName })) ? (await (await caches.open(cacheName)).keys()).length : 0);
    return Object.fromEntries(await Promise.all((await caches.keys()).map(async (name) => [name.split(" ").at(-1), await count(name)])));
  });

/** All but the service worker itself. */
const WHOLE = files.length - 1;

async function visit(page, url: string): Promise<void> {
  await page.goto("about:blank");
  await page.goto(url);
  await button(page, "Step").click();
}

async function expectChainOffline(page, host): Promise<void> {
  host.isDown = true;
  await visit(page, `${host.url}#example=macrophage&tab=chain`);
  await expect(page.getByRole("tabpanel")).toContainText("15 states");
  host.isDown = false;
}

test("a deleted cache is filled again, by a visit or while the page is open", async ({ page }) => {
  const host = await hosted(release("old"));
  await visit(page, host.url);
  const deleteAll = () => page.evaluate(async () => Promise.all((await caches.keys()).map((name) => caches.delete(name))));
  const deleteScript = () =>
    page.evaluate(async () => (await caches.open((await caches.keys())[0])).delete(document.querySelector("script[src]").src));
  const reconnect = () => page.evaluate(() => dispatchEvent(new Event("online")));
  for (const [damage, occasion] of [[deleteAll, () => page.reload()], [deleteScript, () => page.reload()], [deleteAll, reconnect]]) {
    await expect.poll(() => cached(page)).toEqual({ old: WHOLE });
    await damage();
    await occasion();
  }
  await expect.poll(() => cached(page)).toEqual({ old: WHOLE });
  await expectChainOffline(page, host);
});

test("the old release stays until the new one is whole, and other sites' caches stay for good", async ({ page }) => {
  const host = await hosted(release("old"));
  await visit(page, host.url);
  await expect.poll(() => cached(page)).toEqual({ old: WHOLE });
  await page.evaluate((url) => Promise.all([`cwc ${url}next/ nested`, "unrelated"].map((name) => caches.open(name).then(Boolean))), host.url);

  host.site = new Map([...release("new")].filter(([file]) => !/tools.*wasm/u.test(file)));
  await visit(page, host.url);
  await expect(page.locator("body")).toHaveAttribute("data-release", "new");
  await expect.poll(() => cached(page)).toEqual({ old: WHOLE, new: 0, nested: 0, unrelated: 0 });
  await expectChainOffline(page, host);
  await expect(page.locator("body")).toHaveAttribute("data-release", "old");

  host.site = release("new");
  // The new worker takes over between two visits.
  await expect(async () => {
    await visit(page, host.url);
    await expect.poll(() => cached(page), { timeout: 3000 }).toEqual({ new: WHOLE, nested: 0, unrelated: 0 });
  }).toPass();
  await expectChainOffline(page, host);
  await expect(page.locator("body")).toHaveAttribute("data-release", "new");
});

test("the first load is at most 700 kB gzipped", async ({ page }) => {
  const served = new Set();
  const server = serve(0, async (file) => served.add(file) && readFileSync(`dist/${file}`));
  await new Promise((resolve) => server.once("listening", resolve));
  // Holds back the timer after which the rest is fetched for offline use.
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(1000);
  await page.goto(`http://localhost:${server.address().port}${PREFIX}`);
  await expect(status(page)).toContainText("Ready");
  await expect.poll(() => wholeReleases(page)).toBe(1);
  server.close();
  const kilobytes = (names) => names.reduce((sum, file) => sum + gzipSync(readFileSync(`dist/${file}`)).length, 0) / 1000;
  console.log(`First load: ${kilobytes([...served])} kB gzipped. Whole site: ${kilobytes(files)} kB.`);
  expect(files.filter((file) => !served.has(file)).map((file) => file.slice(0, 9))).toEqual(["cwc-commo", "cwc-engin", "cwc-panel", "cwc-tools", "cwc-tools", "editor-ai"]);
  expect(kilobytes([...served])).toBeLessThanOrEqual(700);
});
