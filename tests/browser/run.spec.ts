import { button, cwc, downloaded, editor, expect, galleryModel, open, runToEnd, status, test } from "./page.ts";

const pixels = (canvas) => canvas.evaluate((element) => element.toDataURL());
const term = (page) => page.getByRole("region", { name: "Current term" });
const steps = async (page) => Number(/([\d,]+) step/u.exec(await status(page).textContent())[1].replaceAll(",", ""));

test("a shared link to the phosphate model runs, draws, and exports the bytes of cwc run", async ({ page, browser }) => {
  await page.goto("./");
  await button(page, "Share").click();
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
  const seed = /seed (\d+)/u.exec(await status(page).textContent())[1];
  expect(link).toMatch(/\/courses\/cwc\/#cwc1=/u);

  const guest = await browser.newPage();
  await guest.goto(link);
  await expect(term(guest)).toContainText("5*Pi (pore");
  const canvases = [guest.locator(".upper canvas").first(), guest.locator(".lower canvas").first()];
  const before = await Promise.all(canvases.map(pixels));
  await runToEnd(guest);
  await expect(status(guest)).toContainText(`time 50000`);
  await expect(status(guest)).toContainText(`seed ${seed}`);
  await Promise.all(canvases.map((canvas, at) => expect.poll(() => pixels(canvas)).not.toBe(before[at])));
  const csv = await downloaded(guest, () => button(guest, "Export CSV").click());
  expect(csv.toString()).toBe(cwc(galleryModel("phosphate"), "run", "--seed", seed).toString());
  await guest.close();
});

test("the controls answer on a model that never ends", async ({ page }) => {
  await open(page, "init 100*a (m |)\nrule a (m ~x | ~X) <=> (m ~x | a ~X)\nsimulate until 1e15", "&speed=max");
  await button(page, "Run").click();
  await expect.poll(() => steps(page)).toBeGreaterThan(1000);
  await button(page, "Pause").click();
  await page.getByRole("tab", { name: "Stepper" }).click();
  await expect(page.getByText("Total rate")).toBeVisible();
  const paused = await steps(page);
  await expect(button(page, `History (${paused.toLocaleString("en")})`)).toBeVisible();
  await button(page, "Step").click();
  await expect.poll(() => steps(page)).toBe(paused + 1);
  await button(page, "Run").click();
  await expect.poll(() => steps(page)).toBeGreaterThan(paused + 1000);
  await button(page, "Reset").click();
  await expect(status(page)).toContainText("Ready · time 0 · 0 steps");
  await expect(term(page)).toHaveText("100*a (m | )");
});

test("the status says why a run ended", async ({ page }) => {
  await open(page, "init 3*a\nrule a => b");
  await runToEnd(page);
  await expect(status(page)).toContainText("no rule applies");
  await editor(page).fill("init 3*a\nrule fall: a => b @ count(a) - 2.5");
  await button(page, "Run").click();
  await expect(status(page)).toContainText("the rate of rule fall is -0.5");
  await editor(page).fill("init 1e15*a\nrule a => 1e15*a");
  await button(page, "Run").click();
  await expect(status(page)).toContainText("copies of an atom in one place, which is the limit");
});

test("a worker that dies is reported and replaced", async ({ page }) => {
  await open(page, "init 3*a\nrule a => b");
  await expect(term(page)).toHaveText("3*a");
  await page.workers()[0].evaluate(() => self.close());
  await expect(page.getByRole("alert")).toContainText("another was started");
  await runToEnd(page);
  await expect(term(page)).toHaveText("3*b");
});

test("a million compartments and a nest ten thousand deep run in the page", async ({ page }) => {
  await open(page, "init 1000000*(m | a)\nrule a => b\nsimulate until 0.01");
  await runToEnd(page);
  expect(await steps(page)).toBeGreaterThan(9000);
  await open(page, `init ${"(m|".repeat(10_000)}a${")".repeat(10_000)}\nrule a => b`);
  await runToEnd(page);
  await expect(status(page)).toContainText("1 step ·");
});

test("titles and names stay text", async ({ page }) => {
  const source = 'model "<img src=x onerror=alert(1)>"\ninit "<b>x</b>"\nobserve "=1+1" = count("<b>x</b>")\nsimulate samples 1';
  await open(page, source);
  await expect(page.getByRole("heading", { level: 1 })).toContainText("<img src=x onerror=alert(1)>");
  await expect(term(page)).toHaveText('"<b>x</b>"');
  await expect(page.locator("img[src], b")).toHaveCount(0);
  const csv = await downloaded(page, () => button(page, "Export CSV").click());
  expect(csv.toString()).toContain("'=1+1");
});
