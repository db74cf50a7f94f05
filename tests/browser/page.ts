// What the browser tests share. Every test fails on a script error or a request to another origin.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";

export { expect };

export const test = base.extend({
  page: async ({ page }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => /panicked|Content.Security.Policy/u.test(message.text()) && faults.push(message.text()));
    page.on("request", (request) => /^https?:\/\/(?!localhost[:/])/u.test(request.url()) && faults.push(request.url()));
    await use(page);
    expect(faults).toEqual([]);
  },
});

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const editor = (page) => page.getByRole("textbox", { name: "Model" });
export const status = (page) => page.getByRole("status");
export const tab = (page, name) => page.getByRole("tab", { name });
export const galleryModel = (name) => readFileSync(`models/gallery/${name}.cwc`, "utf8");

export async function open(page, source, options = "") {
  await page.goto(`./#model=${encodeURIComponent(source)}${options}`);
  await expect(status(page)).toContainText("seed");
}

export async function runToEnd(page) {
  await button(page, "Run").click();
  await expect(status(page)).toContainText("Finished");
}

/** The bytes of the file that `action` downloads. */
export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return readFileSync(await download.path());
}

/** Drops files on the page, each given as its name and its text or bytes. */
export async function drop(page, files) {
  const dataTransfer = await page.evaluateHandle((all) => {
    const data = new DataTransfer();
    for (const [name, bytes] of all) data.items.add(new File([new Uint8Array(bytes)], name));
    return data;
  }, files.map(([name, content]) => [name, [...Buffer.from(content)]]));
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

/** What the command line prints for a model. `cargo build -p cwc-cli` must have run. */
export function cwc(source, command, ...flags) {
  const binary = `${process.env["CARGO_TARGET_DIR"] ?? "target"}/debug/cwc`;
  return execFileSync(binary, [command, "-", ...flags], { input: source, stdio: "pipe", maxBuffer: 1 << 28 });
}

export async function expectAccessible(page) {
  const tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
  const { violations } = await new AxeBuilder({ page }).withTags(tags).analyze();
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => `${node.html} ${node.failureSummary}`).join("\n")}`)).toEqual([]);
}
