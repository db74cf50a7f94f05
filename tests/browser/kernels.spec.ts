// Long runs go on in code that is generated for their network.

import { readFileSync } from "node:fs";
import { button, cwc, downloaded, expect, open, runToEnd, test } from "./page.ts";

const VILAR = readFileSync("crates/cwc-sim/benches/speed/models/vilar.cwc", "utf8").replace(/^simulate .*$/mu, "");
const EXTRAS = "rule A => 0 @ if(count(R) > 900, min(1, count(C) / 500), 0)\nevent when count(R) > 1500 do add 9*A";

/** Has every worker say when it compiles a module of its own. */
async function countKernels(context) {
  const kernels = [];
  await context.route("**/cwc-*-worker-*.js", async (route) => {
    const spy = `WebAssembly.Module = new Proxy(WebAssembly.Module, { construct: (it, [code]) => (console.info("kernel"), new it(code)) });`;
    await route.fulfill({ contentType: "text/javascript", body: spy + (await (await route.fetch()).text()) });
  });
  context.on("console", (message) => message.text() === "kernel" && kernels.push(message));
  return kernels;
}

test.use({ serviceWorkers: "block" });

for (const [name, settings] of [["a run", "until 300"], ["an ensemble", "until 30 runs 40"]]) {
  test(`${name} on a generated kernel gives the bytes of cwc`, async ({ page, context }) => {
    const [source, kernels] = [`${VILAR}${EXTRAS}\nsimulate ${settings} samples 50 seed 4`, await countKernels(context)];
    await open(page, source, "&speed=max");
    await runToEnd(page);
    expect(await downloaded(page, () => button(page, "Export CSV").click())).toEqual(cwc(source, "run"));
    expect(kernels.length).toBeGreaterThan(0);
  });
}
