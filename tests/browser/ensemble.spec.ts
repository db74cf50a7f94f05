import { button, cwc, downloaded, editor, expect, expectAccessible, open, runToEnd, status, tab, test } from "./page.ts";

const DECAY = `param n = 40
param k = 0.5
init n*a
rule a => 0 @ k
observe root = sqrt(count(a))
observe A = count(a)
simulate until 4 samples 20`;

const ENDLESS = "init 100*a\nrule a <=> b @ 1, 1\nsimulate until 20 samples 10 runs 100000000";

const figure = (page, name) => page.getByLabel(new RegExp(`^${name}`, "u"));
const exported = (page) => downloaded(page, () => button(page, "Export CSV").click());
const samplers = (page) => Promise.all(page.workers().map(async (worker) => ((await worker.evaluate(() => globalThis.name)) === "ensemble" ? [worker] : []))).then((found) => found.flat());

async function setCores(page, cores) {
  await page.evaluate((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value, configurable: true }), cores);
}

test("an ensemble gives the command line's bytes with any number of workers", async ({ page }) => {
  const source = `${DECAY} runs 300 seed 7`;
  await open(page, source);
  await setCores(page, 1);
  await runToEnd(page);
  await expect(tab(page, "Ensemble")).toHaveAttribute("aria-selected", "true");
  await expect(status(page)).toContainText("· 300 runs");
  await expect(figure(page, "Plot of A against time")).toHaveAccessibleName(/25–75%.*5–95%/u);
  await expect(figure(page, "Plot of % of runs against A")).toBeVisible();
  await expectAccessible(page);
  expect(await exported(page)).toEqual(cwc(source, "run"));
  expect(await samplers(page)).toHaveLength(1);

  await button(page, "Reset").click();
  await expect(button(page, "Start")).toBeVisible();
  await setCores(page, 5);
  expect(await exported(page)).toEqual(cwc(source, "run"));
  expect(await samplers(page)).toHaveLength(5);
});

test("one run becomes an ensemble that follows a slider", async ({ page }) => {
  await open(page, DECAY, "&seed=3");
  await tab(page, "Ensemble").click();
  await button(page, "Simulate 1,000 times").click();
  await expect(editor(page)).toContainText("runs 1000");
  await page.getByRole("slider", { name: "At time" }).press("Home");
  await expect(figure(page, "Plot of % of runs")).toHaveAccessibleName(/A = 40/u);

  // The slider never rests, and the same canvas must show one result after another.
  const seen = await page.getByRole("slider", { name: "n slider" }).evaluate(async (slider: HTMLInputElement) => {
    const histogram = document.querySelector('[aria-label^="Plot of % of runs"]');
    const labels = new Set();
    for (let move = 0; labels.size < 4 && move < 3000; move += 1) {
      slider.value = String(41 + (move % 150));
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      await new Promise(requestAnimationFrame);
      labels.add(histogram.isConnected && histogram.ariaLabel);
    }
    return [...labels];
  });
  expect(seen).toEqual(Array.from({ length: 4 }, () => expect.stringMatching(/A = \d+/u)));
  await page.getByRole("spinbutton", { name: "n", exact: true }).fill("9");
  await page.keyboard.press("Enter");
  expect(await exported(page)).toEqual(cwc(DECAY, "run", "--runs=1000", "--seed=3", "--set=n=9"));
});

test("the form writes a sweep, and a link restores it", async ({ page }) => {
  const source = `${DECAY} runs 20 seed 2`;
  await open(page, source, "&tab=ensemble");
  await button(page, "Sweep").click();
  await page.getByLabel("Swept param", { exact: true }).selectOption("n");
  const values = page.getByRole("textbox", { name: "values" });
  await values.fill("5, 20,");
  await values.press("Enter");
  await expect(page.getByText("Sweep: ")).toBeVisible();
  await expect(values).toHaveValue("40, 80, 160");
  await values.fill("20, 5");
  await values.press("Enter");
  await expect(figure(page, "Plot of A against n from 5 to 20")).toBeVisible();
  await page.getByLabel("Second swept param").selectOption("k");
  await page.getByLabel("Observable").selectOption("root");
  await expect(figure(page, "Heat map of root")).toBeVisible();
  await expectAccessible(page);

  await button(page, "Share").click();
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
  await page.goto("about:blank");
  await page.goto(link);
  await expect(figure(page, "Heat map of root")).toBeVisible();
  const table = await downloaded(page, () => button(page, "Download table").click());
  expect(table).toEqual(cwc(source, "sweep", "--over=n=20,5", "--over=k=0.05 to 5 points 7 log"));
  expect(await exported(page)).toEqual(cwc(source, "run"));
});

test("the paper's comparison is one click in the gallery", async ({ page }) => {
  await open(page, DECAY);
  await button(page, "Examples").click();
  await page.getByRole("button", { name: "scarce against plentiful" }).click();
  await expect(button(page, "Download table")).toBeVisible({ timeout: 100_000 });
  const summary = await figure(page, "Plot of target against time").getAttribute("aria-label");
  const [scarce, plentiful] = [5, 20].map((phosphate) => Number(new RegExp(`phosphate = ${phosphate}\\D+([\\d.]+)`, "u").exec(summary)[1]));
  expect(scarce).toBeGreaterThan(1.5 * plentiful);
});

test("the main buttons act on an experiment, which outlives a worker", async ({ page }) => {
  const done = async () => Number(/([\d,]+) of/u.exec(await status(page).textContent())[1].replaceAll(",", ""));
  await open(page, ENDLESS, "&speed=max");
  await setCores(page, 1);
  await button(page, "Run").click();
  await expect.poll(done).toBeGreaterThan(0);
  await expect(status(page)).toContainText(/Running.*time 20/u);
  await button(page, "Pause").click();
  await expect(status(page)).toContainText("Paused");
  const paused = await done();
  await button(page, "Run").click();
  expect(await done()).toBeGreaterThanOrEqual(paused);

  const [worker] = await samplers(page);
  await worker.evaluate(() => setTimeout(close));
  await expect(page.getByText("another was started")).toBeVisible();
  const afterDeath = await done();
  await expect.poll(done).toBeGreaterThan(afterDeath + 100);
  await button(page, "Cancel").click();
  await expect(button(page, "Continue")).toBeVisible();
  await button(page, "Reset").click();
  await expect(status(page)).toContainText("Ready · time 0");
});

test("a failing run is reported as on the command line", async ({ page }) => {
  const source = "init a\nrule a => b @ 50\nrule a => c\nrule bad: c => 0 @ 1 - 2 * count(c)\nsimulate samples 2 runs 900 seed 1";
  await open(page, source);
  await button(page, "Run").click();
  await expect(status(page)).toContainText("Stopped: run");
  const html = await status(page).innerHTML();
  const [, cause] = /Stopped: (.*?) ·/u.exec(html.replaceAll(/<\/?code>/gu, "`").replaceAll(/<.*?>/gu, ""));
  expect(() => cwc(source, "run")).toThrow(`error: ${cause}`);
});
