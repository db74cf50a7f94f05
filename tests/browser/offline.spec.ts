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
  expect(files.filter((file) => !served.has(file)).map((file) => file.slice(0, 9))).toEqual(["cwc-tools", "cwc-tools"]);
  expect(kilobytes([...served])).toBeLessThanOrEqual(700);
});
