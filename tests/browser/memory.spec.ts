// One memory budget for the page, here that of a device with 1 GB and eight cores.

import type { Page } from "@playwright/test";
import { button, cwc, downloaded, editor, expect, open, runToEnd, status, tab, test } from "./page.ts";

const TOO_LARGE = "needs more than the 250 MB of memory that the page may use on this device";
const GROWING = "init (cell | a)\nrule divide: (cell ~x | ~X) => 2*(cell ~x | ~X)\nobserve cells = count(cell)";

test.beforeEach(({ page }) =>
  page.addInitScript(() => {
    Object.defineProperties(navigator, { deviceMemory: { value: 1 }, hardwareConcurrency: { value: 8 } });
    // Follows the sizes that workers report, for as long as they live.
    const sizes = new Map<Worker, number>();
    const seen = { peak: 0, largest: 0, now: (): number => [...sizes.values()].reduce((sum, size) => sum + size, 0) };
    class Watched extends Worker {
      constructor(url: URL, options: WorkerOptions) {
        super(url, options);
        sizes.set(this, 0);
        this.addEventListener("message", ({ data }) => {
          if (typeof data !== "number" || !sizes.has(this)) return;
          seen.peak = Math.max(seen.peak, seen.now());
          seen.largest = Math.max(seen.largest, data);
          sizes.set(this, data);
        });
      }
      override terminate(): void {
        sizes.delete(this);
        super.terminate();
      }
    }
    Object.assign(globalThis, { Worker: Watched, seen });
  }),
);

/** In megabytes: the most that the page has let workers keep, the largest worker, and what they have now. */
const memory = (page: Page): Promise<{ peak: number; largest: number; now: number }> => page.evaluate("({ ...seen, now: seen.now() })");

test("a model that grows without end stops with a message, and its text and curves stay", async ({ page }) => {
  await open(page, GROWING, "&speed=max");
  await editor(page).press("Control+End");
  await page.keyboard.type("\nsimulate until 50 // mine");
  await button(page, "Run").click();
  await expect(status(page)).toContainText(TOO_LARGE, { timeout: 90_000 });
  await expect(status(page)).toContainText(/\d,\d{3} steps/u);
  await expect(page.getByRole("region", { name: "Current term" })).toContainText("the term is gone");
  const { largest } = await memory(page);
  expect([largest > 80, largest <= 250]).toEqual([true, true]);
  // The worker that lints the text ends when the typing has rested.
  await expect.poll(async () => (await memory(page)).now, { timeout: 20_000 }).toBe(0);
  await expect(editor(page)).toContainText("until 50 // mine");
  await page.getByLabel("Until").fill("2");
  await page.keyboard.press("Enter");
  await runToEnd(page);
});

test("an ensemble that is too large for eight workers runs on fewer, with the same result", async ({ page }) => {
  const source = "init 250000*(cell | a)\nrule (cell ~x | a ~X) => (cell ~x | b ~X)\nsimulate until 0.01 samples 4 runs 8 seed 3";
  await open(page, source);
  await runToEnd(page);
  expect(await downloaded(page, () => button(page, "Export CSV").click())).toEqual(cwc(source, "run"));
  const { peak, largest } = await memory(page);
  expect(largest).toBeGreaterThan(250 / 8);
  expect(peak).toBeLessThanOrEqual(250);
});

test("an ensemble or a chain that does not fit alone says so", async ({ page }) => {
  await open(page, `${GROWING}\nproperty ends: eventually cells == 0 within 50\nsimulate until 50 runs 16`, "&tab=ensemble");
  await expect(status(page)).toContainText(TOO_LARGE, { timeout: 90_000 });
  await tab(page, "Chain").click();
  await page.getByRole("radio", { name: "Properties" }).check();
  await expect(page.getByRole("tabpanel")).toContainText("250 MB of memory", { timeout: 90_000 });
  expect((await memory(page)).peak).toBeLessThanOrEqual(250);
});
