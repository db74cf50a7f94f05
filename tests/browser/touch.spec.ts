// What a phone's finger and keypad need.

import type { Locator, Page } from "@playwright/test";
import { button, editor, expect, expectAccessible, open, runToEnd, tab, test } from "./page.ts";

const MODEL = "param k = 2\ninit 9*a\nrule a => 0 @ k\nsimulate until 3 seed 123456\nsweep k = 1, 3";

test.use({ viewport: { width: 820, height: 1100 }, hasTouch: true, isMobile: true });

async function enter(field: Locator, text: string): Promise<void> {
  await field.clear();
  await field.pressSequentially(text);
  await field.press("Enter");
}

async function expectNotice(page: Page, text: string): Promise<void> {
  await expect(page.getByRole("alert")).toContainText(text);
  await button(page, "Dismiss").tap();
}

test("whatever floats over the page closes at a tap, without the popover API", async ({ page }) => {
  await page.addInitScript("for (const name of ['popover', 'showPopover', 'hidePopover']) delete HTMLElement.prototype[name]");
  await open(page, "init 9*a\nrule a => b", "&speed=max");
  await runToEnd(page);
  const floating: [Locator, Locator][] = [
    [button(page, "More"), button(page, "Presentation mode")],
    [button(page, "Share"), button(page, "Copy link")],
    [button(page, "Save the diagram as an image"), button(page, "SVG")],
    [page.locator(".plot canvas"), page.locator(".plot .tip")],
  ];
  // As in Safari, a tap moves no focus.
  await page.evaluate(() => addEventListener("mousedown", (event) => event.preventDefault()));
  for (const [opener, content] of floating) {
    await opener.tap();
    await expect(content).toBeVisible();
    await page.getByRole("heading", { level: 1 }).tap({ position: { x: 5, y: 5 } });
    await expect(content).toBeHidden();
  }
  await button(page, "Share").tap();
  await expectAccessible(page);
  await button(page, "Close").tap();
  await expect(button(page, "Copy link")).toBeHidden();
  await expect(page.locator("[popover], [popovertarget]")).toHaveCount(0);

  await button(page, "More").press("Enter");
  await page.keyboard.press("Tab");
  await expect(button(page, "Format the source")).toBeFocused();
  await page.keyboard.press("Escape");
  await expect(button(page, "More")).toBeFocused();
  await expect(button(page, "Format the source")).toBeHidden();
});

test("no field has type so small that iOS would zoom in on it", async ({ page }) => {
  const small = (): Promise<string[]> =>
    page.locator("input[type=text], select, textarea, [contenteditable]").evaluateAll((fields) =>
      fields.filter((field) => parseFloat(getComputedStyle(field).fontSize) < 16).map((field) => field.outerHTML));
  await open(page, MODEL, "&tab=ensemble");
  await enter(page.getByLabel("Until"), "4");
  await button(page, "Sweep").tap();
  expect(await small()).toEqual([]);
  expect(await page.getByRole("textbox", { name: "Seed" }).evaluate((field) => field.scrollWidth - field.clientWidth)).toBe(0);
  await tab(page, "Chain").tap();
  await page.getByRole("radio", { name: "Reach" }).check();
  await button(page, "Files").tap();
  await expect(page.getByRole("textbox", { name: "Name" })).toBeVisible();
  expect(await small()).toEqual([]);
});

test("number fields take a decimal comma, and misread nothing in silence", async ({ page }) => {
  await open(page, MODEL, "&tab=ensemble");
  await button(page, "Sweep").tap();
  const [until, param] = [page.getByLabel("Until"), page.getByRole("spinbutton", { name: "k", exact: true })];
  const values = page.getByRole("textbox", { name: "values" });
  const plain: [Locator, string, string][] = [
    [until, "0,5", "until 0.5"],
    [param, "0,1", "k = 0.1"],
    [page.getByRole("textbox", { name: "Runs" }), "1,000", "runs 1000"],
    [values, "0,5; 1,5", "k = 0.5, 1.5"],
  ];
  for (const [field, typed, written] of plain) {
    await enter(field, typed);
    await expect(editor(page)).toContainText(written);
    await expect(page.getByRole("alert")).toBeHidden();
  }
  for (const [field, kept] of [[until, "0.5"], [param, "0.1"]] as const) {
    await enter(field, "1,000");
    await expectNotice(page, "1,000 can be read in two ways");
    await expect(field).toHaveValue(kept);
  }
  await param.press("ArrowUp");
  await expect(editor(page)).toContainText("param k = 1.1");
  await enter(until, "1,2");
  await expectNotice(page, "1,2 was read as the one number 1.2");
  await enter(values, "1,2");
  await expectNotice(page, "1,2 was read as the list 1, 2");
});

test.describe("in German", () => {
  test.use({ locale: "de-DE" });

  test("a decimal comma needs no remark", async ({ page }) => {
    await open(page, MODEL);
    await enter(page.getByLabel("Until"), "1,2");
    await expect(editor(page)).toContainText("until 1.2");
    await expect(page.getByRole("alert")).toBeHidden();
  });
});

test("a row above the keyboard types symbols, undoes, and shows the current error", async ({ page }) => {
  await page.setViewportSize({ width: 375, height: 400 });
  await open(page, "init a");
  const symbols = page.getByRole("toolbar", { name: "Symbols" });
  await expect(symbols).toBeHidden();
  await editor(page).tap();
  await page.keyboard.press("End");
  await button(symbols, "(").tap();
  await expect(editor(page)).toHaveText("init a(");
  await expect(editor(page)).toBeFocused();
  await expect(page.locator(".symbols").getByText("never closed")).toBeInViewport({ ratio: 1 });
  await button(symbols, "Undo typing").tap();
  await expect(editor(page)).toHaveText("init a");
});
