import { button, cwc, downloaded, editor, expect, expectAccessible, galleryModel, open, tab, test } from "./page.ts";

const RACE = `model "Race"
init 2*a
rule win: a => b @ 3
rule lose: a => c @ 1
observe B = count(b)
property both: eventually B == 2
simulate until 2 samples 20 seed 1
`;

const part = (page, name) => page.getByRole("radio", { name }).check();
const panel = (page) => page.getByRole("tabpanel");
const states = (page) => page.getByRole("button", { name: /^State \d/u });
const term = (page) => page.getByRole("region", { name: "Current term" });

test("a small chain is drawn whole, exported, and loaded in the stepper", async ({ page }) => {
  await open(page, RACE);
  await tab(page, "Chain").click();
  await expect(panel(page)).toContainText("The whole chain: 6 states, 6 transitions, 3 dead ends.");
  await expect(page.getByRole("button", { name: /dead end/u })).toHaveCount(3);
  await expect(page.locator(".chain-label").first()).toHaveText("win 6");
  const clipped = await page.locator(".chain-label").evaluateAll((all) => all.filter((label) => label.scrollWidth > label.clientWidth));
  expect(clipped).toEqual([]);
  await expectAccessible(page);
  expect(await downloaded(page, () => button(page, "DOT").click())).toEqual(cwc(RACE, "convert", "--to", "dot"));
  expect(await downloaded(page, () => button(page, "PRISM").click())).toEqual(cwc(RACE, "convert", "--to", "prism"));
  await expect(panel(page)).toContainText("prism -importtrans race.tra -importstates race.sta -importlabels race.lab -ctmc");
  await page.getByRole("button", { name: "dead end: b c" }).press("Enter");
  await expect(tab(page, "Stepper")).toHaveAttribute("aria-selected", "true");
  await expect(term(page)).toHaveText("b c");
});

test("an infinite chain opens on demand, is marked, and follows edits", async ({ page }) => {
  await open(page, "rule birth: 0 => a\nrule death: a => 0", "&tab=chain");
  await expect(panel(page)).toContainText("Truncated: 6 states drawn");
  await button(page, "Open state 5").press("Enter");
  await expect(states(page)).toHaveCount(7);
  await expect(states(page).nth(5)).toBeFocused();
  await button(page, "Open further").click();
  await expect(states(page)).toHaveCount(8);
  await expectAccessible(page);
  await button(page, "Count all").click();
  await expect(panel(page)).toContainText("the limit of 1000000 states was reached");
  await editor(page).fill("init a\nrule a => b");
  await expect(panel(page)).toContainText("The whole chain: 2 states");
  await editor(page).fill("init a\nevent feed: at 3 do add a");
  await expect(page.getByRole("alert")).toContainText("event feed depends on the time");
});

test("reachability says no, or gives a path that plays", async ({ page }) => {
  await open(page, galleryModel("macrophage"), "&tab=chain&chain=reach");
  await button(page, "viable_engulfed").click();
  await expect(panel(page)).toContainText("No. The search was complete");
  const condition = page.getByRole("textbox", { name: "Condition" });
  await condition.fill("digestd > 0");
  await condition.press("Enter");
  await expect(page.getByRole("alert")).toContainText("did you mean digested?");
  await condition.fill("digested > 0");
  await condition.press("Enter");
  await expect(panel(page)).toContainText("Yes. A shortest path has 3 steps.");
  await expectAccessible(page);
  await button(page, "Play the path").click();
  await expect(term(page)).toContainText("phagolyso");
});

test("exact curves lie over an ensemble, and a long solution can be cancelled", async ({ page }) => {
  await open(page, RACE, "&tab=chain&chain=curves");
  await expect(panel(page)).toContainText("Solved over 6 states");
  await page.getByRole("combobox", { name: "Sampled ensemble" }).selectOption({ index: 2 });
  await Promise.all(["exact mean", "sampled mean", "exact", "sampled"].map((name) => expect(page.getByRole("checkbox", { name, exact: true })).toBeVisible()));
  await expectAccessible(page);
  const table = await downloaded(page, () => button(page, "Download table").click());
  const [time, mean] = table.toString().trim().split("\n").at(-1).split(",").map(Number);
  expect(time).toBe(2);
  expect(mean).toBeCloseTo(1.5 * (1 - Math.exp(-8)), 10);
  await editor(page).fill(galleryModel("phosphate"));
  await expect(page.getByRole("progressbar", { name: "Solving" })).toHaveAttribute("value", /^0\./u);
  await button(page, "Cancel").click();
  await expect(panel(page)).toContainText("Solving was cancelled.");
});

test("the long run and the properties have their closed forms", async ({ page }) => {
  await open(page, RACE, "&tab=chain");
  await part(page, "Long run");
  await expect(page.locator(".chain-cards .chance strong")).toHaveText(["0.5625", "0.375", "0.0625"]);
  await expect(panel(page)).toContainText("mean 1.5, deviation 0.612372");
  await expectAccessible(page);
  await part(page, "Properties");
  await expect(panel(page)).toContainText("0.5625 (over 6 states)");
  await expect(panel(page)).toContainText(/0\.5\d+ \(0\.5\d+ to 0\.5\d+ with 95% confidence, 10000 runs\)/u);
  await page.getByRole("textbox", { name: "New property" }).fill("always B == 0 within 0.1");
  await button(page, "Add property").click();
  await expect(editor(page)).toContainText("property question1: always B == 0 within 0.1");
  await expect(panel(page)).toContainText(((0.25 + 0.75 * Math.exp(-0.4)) ** 2).toFixed(6));
  await page.emulateMedia({ colorScheme: "dark" });
  await expectAccessible(page);
});

test("gene expression has its long run, and an undecided property a bounded one", async ({ page }) => {
  await open(page, "rule 0 <=> m @ 5, 1\nrule m => m p @ 4\nrule p => 0 @ 0.1\nobserve P = count(p)", "&tab=chain");
  await part(page, "Long run");
  await expect(panel(page)).toContainText("mean 200, deviation 30.4512", { timeout: 30_000 });
  await editor(page).fill("init a\nrule a => b\nproperty late: eventually count(a) == 1 and time >= 1\nsimulate until 2");
  await part(page, "Properties");
  await expect(panel(page)).toContainText("This has an answer: eventually count(a) == 1 and time >= 1 within 2");
  await expectAccessible(page);
  await button(page, "Add as a property").click();
  await expect(panel(page)).toContainText(Math.exp(-1).toFixed(6));
});

test("a graph of an earlier text cannot be clicked", async ({ page }) => {
  await open(page, "init 2*a\nrule a => b", "&tab=chain");
  await expect(page.getByText("3 states")).toBeVisible();
  await page.getByRole("textbox", { name: "Model" }).fill("init 2*a\nrule a => (");
  await expect(page.locator(".chain-answer[inert]")).toHaveCSS("opacity", "0.4");
  await expectAccessible(page);
});

test("ten states fit the pane, follow the run and are saved as an image", async ({ page }) => {
  await open(page, "init 3*(closed |)\nrule opens: closed <-> open @ 1, 3\nrule blocks: open -> blocked @ 0.5", "&tab=chain");
  await expect(states(page)).toHaveCount(10);
  const now = page.locator('.chain-state [aria-current="true"]');
  await expect(now).toHaveAccessibleName(/start: 3\*\(closed/u);
  await button(page, "Step").click();
  await expect(now).toHaveAccessibleName(/: 2\*\(closed \| \) \(open/u);
  await button(page, "Save the chain as an image").click();
  const svg = (await downloaded(page, () => button(page, "SVG").click())).toString();
  for (const words of ["3*(blocked | )", "blocks 1.5", "dead end", "now"]) expect(svg).toContain(`>${words}</text>`);
  await expectAccessible(page);

  const fits = () => page.locator(".chain-graph").evaluate((pane) => {
    const isWhole = pane.scrollWidth <= pane.clientWidth && pane.scrollHeight <= pane.clientHeight;
    return isWhole && Number(pane.firstElementChild.style.zoom) >= 0.7;
  });
  await expect.poll(fits).toBe(true);
  await page.setViewportSize({ width: 1280, height: 720 });
  await expect.poll(fits).toBe(true);
  await page.setViewportSize({ width: 375, height: 667 });
  await expect.poll(fits).toBe(true);
});
