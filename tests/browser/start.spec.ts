// Where the page, or a part of it, cannot start, it says why.

import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { FrameLocator, Page } from "@playwright/test";
import { button, cwc, downloaded, expect, open, runToEnd, status, tab, test } from "./page.ts";

const MODEL = "init 3*a\nrule a => b\nsimulate seed 1";
const VERSIONS = "Safari 16.4 (iOS 16.4), Chrome or Edge 117 or Firefox 121, or later";

test.use({ serviceWorkers: "block" });

const OLD_BROWSERS: [string, string][] = [
  ["delete globalThis.WebAssembly", "lacks WebAssembly, or has it switched off"],
  ["WebAssembly.validate = () => false", "lacks the vector instructions"],
  ["CSS.supports = (_, value) => !value?.includes('color-mix')", "lacks the CSS"],
];

for (const [script, cause] of OLD_BROWSERS) {
  test(`a browser that ${cause} is told which versions work`, async ({ page }) => {
    await page.addInitScript(script);
    await page.goto("./");
    await expect(page.getByRole("alert")).toContainText(cause);
    await expect(page.getByRole("alert")).toContainText(VERSIONS);
  });
}

test("a page that is opened as a file asks for a server", async ({ page }) => {
  await page.goto(pathToFileURL(resolve("dist/index.html")).href);
  await expect(page.getByRole("alert")).toContainText("must come from a web server");
});

for (const [files, part] of [["page-*.js", "script"], ["cwc-app-*.wasm*", "module"]]) {
  test(`a page without its ${part} says so`, async ({ page }) => {
    await page.route(`**/${files}`, (route) => route.abort());
    await page.goto("./");
    await expect(page.getByRole("alert")).toContainText(`its ${part} could not be loaded`);
  });
}

const LOSSES: [string, { status?: number; body?: string; contentType?: string }][] = [
  ["cwc-tools-*.wasm*", { status: 404 }],
  ["cwc-tools-*.wasm*", { body: "<p>Please log in", contentType: "text/html" }],
  ["cwc-tools-worker-*.js", { status: 404 }],
];

for (const [files, answer] of LOSSES) {
  test(`${files} answered with ${answer.status ?? "a login page"} is not blamed on the chain`, async ({ page, context }) => {
    await context.route(`**/${files}`, (route) => route.fulfill(answer));
    await open(page, MODEL, "&tab=chain");
    await expect(page.getByRole("alert").first()).toContainText("a part of the workbench could not be loaded");
    await context.unrouteAll();
    await tab(page, "Plot").click();
    await tab(page, "Chain").click();
    await expect(page.getByRole("tabpanel")).toContainText("The whole chain: 4 states");
  });
}

/** A course page on another origin, with the workbench in a sandboxed frame. */
async function embed(page: Page, baseURL: string | undefined, sandbox: string): Promise<FrameLocator> {
  const source = `${baseURL}#model=${encodeURIComponent(MODEL)}&embed=1`;
  const course = createServer((_, response) => {
    response.setHeader("content-type", "text/html").end(`<iframe src="${source}" sandbox="${sandbox}" width="900" height="640"></iframe>`);
  });
  await once(course.listen(0, "localhost"), "listening");
  await page.goto(`http://localhost:${(course.address() as AddressInfo).port}/`);
  course.close();
  return page.frameLocator("iframe");
}

test("a frame says which sandbox flag it lacks", async ({ page, baseURL }) => {
  await expect((await embed(page, baseURL, "allow-scripts")).getByRole("alert")).toContainText('must add "allow-same-origin"');
  const frame = await embed(page, baseURL, "allow-same-origin");
  await expect(frame.locator("noscript p")).toBeVisible();
  await expect(frame.locator("#loading")).toBeHidden();
});

test("with the documented flags a frame runs, exports, asks the chain and opens the workbench", async ({ page, context, baseURL }) => {
  const frame = await embed(page, baseURL, "allow-scripts allow-same-origin allow-downloads allow-forms allow-popups");
  await expect(status(frame)).toContainText("Ready");
  await runToEnd(frame);
  expect(await downloaded(page, () => button(frame, "Export CSV").click())).toEqual(cwc(MODEL, "run"));
  await tab(frame, "Chain").click();
  await frame.getByRole("radio", { name: "Reach" }).check();
  await frame.locator(".chain-form button").click();
  await expect(frame.locator(".chain-path")).toBeVisible();
  const [workbench] = await Promise.all([context.waitForEvent("page"), frame.getByRole("link", { name: "Open in the workbench" }).click()]);
  await expect(status(workbench)).toContainText("Ready");
});

test.describe(() => {
  test.use({ serviceWorkers: "block" });

  test("a tab whose code cannot be loaded says so, and can try again", async ({ page }) => {
    await page.route("**/cwc-panels-*", (route) => route.fulfill({ status: 404 }));
    await page.goto("./#example=macrophage&tab=activity");
    await expect(page.getByRole("alert")).toContainText("could not be loaded");
    await page.unrouteAll();
    await button(page, "Try again").click();
    await expect(page.getByRole("row", { name: /engulf/u })).toBeVisible();
  });

  test("only a model that needs another engine misses it, and Reset tries again", async ({ page }) => {
    await page.route("**/cwc-engines-*", (route) => route.fulfill({ status: 404 }));
    await open(page, MODEL);
    await page.goto("./#example=macrophage");
    await expect(status(page)).toContainText("could not be loaded");
    await page.unrouteAll();
    await button(page, "Reset").click();
    await expect(status(page)).toContainText("Ready");
    await button(page, "Step").click();
    await expect(status(page)).toContainText("1 step");
  });
});
