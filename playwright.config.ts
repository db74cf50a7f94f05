import { execSync } from "node:child_process";
import { defineConfig } from "@playwright/test";

const port = Number(process.env["CWC_PORT"] ?? 8091);
// Under a prefix, as on GitHub Pages.
const baseURL = `http://localhost:${port}/courses/cwc/`;
const executablePath = process.env["CHROMIUM"] ?? execSync("command -v chromium").toString().trim();

export default defineConfig({
  testDir: "tests/browser",
  timeout: 120_000,
  expect: { timeout: 30_000 },
  workers: 1,
  // A test that passes only at its second try is reported as flaky.
  retries: process.env["CI"] ? 1 : 0,
  reporter: "list",
  forbidOnly: true,
  use: {
    baseURL,
    viewport: { width: 1366, height: 768 },
    actionTimeout: 30_000,
    launchOptions: { executablePath },
  },
  webServer: { command: `node --import tsx tests/browser/server.ts ${port}`, url: baseURL, reuseExistingServer: false },
});
