// Times the Chain tab of the built page in Chromium as it counts a million states:
// trunk build --release && node --import tsx tests/browser/bench-chain.ts

import { readFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import config from "../../playwright.config.ts";
import { serve } from "./server.ts";

const MODELS = [
  ...["three-cells", "exchange", "one-cell"].map((name) => `crates/cwc-analysis/benches/models/${name}.cwc`),
  ...["phosphate", "dividing-cells"].map((name) => `models/gallery/${name}.cwc`),
];

const server = serve(Number(new URL(config.use.baseURL).port));
const browser = await chromium.launch(config.use.launchOptions);
const session = await browser.newBrowserCDPSession();

/** The processor time of pages and their workers, which other work on the machine disturbs less. */
async function seconds() {
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  return processInfo.filter(({ type }) => type === "renderer").reduce((sum, { cpuTime }) => sum + cpuTime, 0);
}

console.log(`Chromium ${browser.version()}`);
for (const path of MODELS) {
  const page = await browser.newPage({ baseURL: config.use.baseURL });
  await page.goto(`./#model=${encodeURIComponent(readFileSync(path, "utf8"))}&tab=chain`);
  const count = page.getByRole("button", { name: "Count all" });
  await count.waitFor();
  const start = await seconds();
  await count.click();
  const result = await page.getByText(/In all|Counting stopped/u).textContent({ timeout: 600_000 });
  console.log(`${path}: ${((await seconds()) - start).toFixed(1)} s. ${result}`);
  await page.close();
}
await browser.close();
server.close();
