import { button, cwc, downloaded, editor, expect, expectAccessible, open, runToEnd, status, tab, test } from "./page.ts";

const GROWING = `init (cell | 4*P)
rule make: 0 => P @ 20 in cell
rule divide: (cell ~x | ~X) => 2*(cell ~x | 0.5*~X)
observe cells = count(cell)
histogram level = count(P in ~X) for (cell ~x | ~X)
histogram third = count(P in ~X) / 3 for (cell ~x | ~X)
simulate until 5 samples 50 seed 3`;

const diagram = (page) => page.getByRole("img", { name: /^Diagram of/u });
const histogram = (page) => page.getByRole("img", { name: /^Histogram of/u });
const heatMap = (page) => page.getByRole("img", { name: /^Heat map of/u });
const story = (page) => page.locator(".cells .plot-notes");

async function svg(page, name) {
  await button(page, `Save the ${name} as an image`).click();
  return (await downloaded(page, () => button(page, "SVG").click())).toString();
}

/** The number of cells and their mean at a time, as the command line has them. */
function printed(time) {
  const csv = cwc(GROWING, "run", "--histogram", "level", "--times", String(time)).toString();
  const rows = csv.trim().split("\n").slice(1).map((row) => row.split(",").map(Number));
  const cells = rows.reduce((sum, row) => sum + row[2], 0);
  const mean = rows.reduce((sum, row) => sum + row[1] * row[2], 0) / cells;
  return `n = ${cells}, mean ${Number(mean.toPrecision(3))},`;
}

test("a histogram is offered only if the model has one, and moves with the run and with scrubbing", async ({ page }) => {
  await open(page, "init (cell | P)", "&speed=max");
  await expect(tab(page, "Cells")).toBeHidden();
  await editor(page).fill(GROWING);
  await tab(page, "Cells").click();
  await expect(histogram(page)).toHaveAccessibleName(/level from 0 to 4: n = 1, mean 4, sd 0/u);
  await runToEnd(page);
  await expect(heatMap(page)).toHaveAccessibleName(/level over time, up to time 5\./u);
  await expect(histogram(page)).toHaveAccessibleName(new RegExp(printed(5), "u"));
  const axis = (await histogram(page).getAttribute("aria-label")).split(":")[0];

  await page.getByRole("slider", { name: "At time" }).fill("100");
  await expect(histogram(page)).toHaveAccessibleName(new RegExp(`^${axis}: ${printed(2.5)}`, "u"));
  const { x, y, width, height } = await heatMap(page).boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x, y + height / 2, { steps: 3 });
  await page.mouse.up();
  await expect(histogram(page)).toHaveAccessibleName(new RegExp(`^${axis}: n = 1, mean 4,`, "u"));

  await page.getByRole("combobox", { name: "Histogram" }).selectOption("third");
  await expect(histogram(page)).toHaveAccessibleName(/^Histogram of third .* mean 1\.33,/u);
  // The bins are final only once the heat map has seen the whole run.
  await expect(heatMap(page)).toHaveAccessibleName(/third over time, up to time 5\./u);
  await page.mouse.move(0, 0);
  await histogram(page).press("ArrowRight");
  await expect(page.locator(".cells .tip")).toContainText("third = 0 to");
  await expectAccessible(page);
  await editor(page).fill("init a");
  await expect(tab(page, "Plot")).toHaveAttribute("aria-selected", "true");
});

test("a hundred thousand cells run with their histogram", async ({ page }) => {
  const source = "init 100000*(cell | [poisson(5)]*P)\nrule P => 0\nhistogram level = count(P in ~X) for (cell ~x | ~X)\nsimulate until 0.5";
  await open(page, source, "&tab=cells&speed=max");
  await expect(histogram(page)).toHaveAccessibleName(/n = 100,000, mean (4\.9\d?|5|5\.0\d), .*\(from 20,000\)/u);
  await runToEnd(page);
  await expect(histogram(page)).toHaveAccessibleName(/n = 100,000, mean (2\.9\d?|3|3\.[01]\d?),/u);
  await expect(heatMap(page)).toHaveAccessibleName(/up to time 0\.5\./u);
});

test("a crowd takes the colours of its values, with a legend", async ({ page }) => {
  await open(page, "init 600*(cell | [poisson(9)]*P)\nhistogram level = count(P in ~X) for (cell ~x | ~X)", "&tab=cells&seed=1");
  await expect(histogram(page)).toHaveAccessibleName(/n = 600/u);
  const dotColours = (image) => new Set(image.match(/fill="#\w+"(?=[^>]* stroke=)/gu)).size;
  const coloured = await svg(page, "diagram");
  expect(coloured).toContain(">level</text>");
  await button(page, "Colour").click();
  await expect.poll(() => svg(page, "diagram")).not.toContain(">level</text>");
  expect(dotColours(coloured)).toBeGreaterThan(dotColours(await svg(page, "diagram")) + 10);
});

test("a click follows a cell of a finished run back through its divisions", async ({ page }) => {
  await open(page, GROWING.replaceAll(/histogram.*\n/gu, ""), "&speed=max");
  await runToEnd(page);
  await diagram(page).press("n");
  const [tip, canvas] = [page.locator(".diagram .tip"), await diagram(page).boundingBox()];
  await expect(tip).toContainText("Click to follow");
  await diagram(page).blur();
  for (let part = 0.1; !(await tip.filter({ hasText: "Click to follow" }).isVisible()); part += 0.03) {
    await page.mouse.move(canvas.x + part * canvas.width, canvas.y + 0.45 * canvas.height);
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  }
  await page.mouse.down();
  await page.mouse.up();
  await expect(story(page)).toHaveText(/^Followed from the start, through \d+ divisions?\.$/u);
  await expect(diagram(page)).toHaveAccessibleName(/Followed: /u);
  const [, copies] = /Followed: Compartment\. Wrap: cell 1\. Content: P (\d+)/u.exec(await diagram(page).getAttribute("aria-label"));
  await expect(page.getByRole("img", { name: /^Plot of/u })).toHaveAccessibleName(new RegExp(`At time = 5\\. P ${copies}, cell on wrap 1`, "u"));
  await expectAccessible(page);

  await page.getByRole("slider", { name: "Time shown in the diagram" }).press("Home");
  await expect(diagram(page)).toHaveAccessibleName(/of 1 compartment\. Followed: .* P 4\./u);
  await button(page, "Stop following").click();
  await expect(tab(page, "Cells")).toBeHidden();
  await expect(diagram(page)).not.toHaveAccessibleName(/Followed/u);
});

test("keys follow a compartment to its end, and a double click only enters", async ({ page }) => {
  await open(page, "init (m | a) (n | b)\nrule (m | ~X) (n | ~Y) => (m | ~X ~Y)\nrule (m | a b) => 0 @ 0.5", "&speed=max&seed=1");
  await expect(diagram(page)).toHaveAccessibleName(/2 compartments/u);
  for (const key of ["n", "n", "f"]) await diagram(page).press(key);
  await runToEnd(page);
  await expect(story(page)).toHaveText(/It fused into another at time/u);
  await button(page, "Reset").click();
  await expect(button(page, "Stop following")).toBeHidden();
  await expect(diagram(page)).toHaveAccessibleName(/2 compartments/u);
  for (const key of ["Escape", "n", "f"]) await diagram(page).press(key);
  await runToEnd(page);
  await expect(story(page)).toHaveText(/through 1 fusion\. It died at time/u);

  await editor(page).fill("init (m | a)");
  await expect(diagram(page)).toHaveAccessibleName(/1 compartment\./u);
  await diagram(page).dblclick();
  await expect(button(page, "Whole term")).toBeVisible();
  await page.waitForTimeout(600);
  await expect(button(page, "Stop following")).toBeHidden();
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 375, height: 667 }, hasTouch: true, isMobile: true });

  test("a tap follows a compartment", async ({ page }) => {
    await open(page, "init (m | 5*a)\nrule a => b");
    await expect(diagram(page)).toHaveAccessibleName(/a 5/u);
    await diagram(page).tap();
    await expect(story(page)).toHaveText("Followed from the start.");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  });
});

for (const runs of [1, 5]) {
  test(`the further downloads of ${runs} runs are the bytes that cwc run prints`, async ({ page }) => {
    const source = `${GROWING} runs ${runs}`;
    await open(page, source);
    await button(page, "More downloads").click();
    await page.getByRole("combobox", { name: "Which histogram" }).selectOption("third");
    const outputs = [["Curves"], ["Each run", "--each-run"], ["Final term", "--final-term"], ["Histogram", "--histogram", "third"]];
    for (const times of ["", "1,2.5,2.5,6"]) {
      await page.getByLabel("Only at times").fill(times);
      for (const [name, ...flags] of outputs) {
        const bytes = await downloaded(page, () => button(page, name).click());
        expect(bytes.toString()).toBe(cwc(source, "run", ...flags, ...(times ? ["--times", times] : [])).toString());
      }
    }
    await page.getByLabel("Only at times").fill("3, 1");
    await button(page, "Curves").click();
    await expect(page.getByRole("dialog")).toContainText("zero or more and in order");
    await expectAccessible(page);
  });
}

test("an intervention adds compartments", async ({ page }) => {
  await open(page, "init 9*a\nrule a => b");
  await button(page, "Step").click();
  await button(page, "Intervene").click();
  await page.getByRole("textbox", { name: "Term to add" }).fill("2*(cell | a)");
  await button(page, "Add").click();
  await expect(status(page)).toContainText("Paused");
  await expect(diagram(page)).toHaveAccessibleName(/2 compartments/u);
});
