// Runs a model with seed 1 on a served copy of the site, and prints its CSV: visit.ts URL MODEL

import { readFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import config from "../../playwright.config.ts";
import { button, downloaded, expect, status } from "./page.ts";

const [baseURL, model] = process.argv.slice(2);
const browser = await chromium.launch(config.use.launchOptions);
try {
  const page = await browser.newPage({ baseURL, viewport: config.use.viewport });
  // The server may still be starting.
  await expect(() => page.goto("./")).toPass({ timeout: 30_000 });
  await page.goto("about:blank");
  await page.goto(`./#model=${encodeURIComponent(readFileSync(model, "utf8"))}&seed=1`);
  await status(page).filter({ hasText: "seed" }).waitFor();
  await button(page, "Run").click();
  await status(page).filter({ hasText: "Finished" }).waitFor({ timeout: 120_000 });
  process.stdout.write(await downloaded(page, () => button(page, "Export CSV").click()));
} finally {
  await browser.close();
}
