import { button, cwc, downloaded, editor, expect, expectAccessible, galleryModel, open, runToEnd, status, tab, test } from "./page.ts";

const term = (page) => page.getByRole("region", { name: "Current term" });
const details = (page) => page.getByRole("region", { name: "Details" });
const narration = (page) => page.locator(".narration");
const picture = (place, name) => place.getByRole("img", { name: new RegExp(`^Rule ${name}, before and after`, "u") });
const line = (page, text) => page.locator(".cm-line", { hasText: text });
const traceOf = (source, seed) => cwc(source, "run", "--trace", "--seed", seed).toString();

const CELLS = "param k = 1\ninit 30*a 2*(m |)\nrule cross: a (m ~x | ~X) <=> (m ~x | a ~X) @ k, 2\nrule split: (m ~x | ~X) => (m ~x | ~X) (m |) @ 0.05\nsimulate until 5 samples 50";

test("the picture of a rule follows the cursor, moves nothing and can be saved", async ({ page }) => {
  await page.goto("./#example=dividing-cells");
  const card = page.getByRole("group", { name: "Rule at the cursor" });
  const boxes = () => Promise.all([line(page, "rule die"), page.locator(".params")].map((it) => it.boundingBox()));
  const before = await boxes();
  await expect(card).toBeHidden();
  await line(page, "rule die").click();
  await expect(picture(card, "die")).toHaveAccessibleName(/~x is dropped\. ~X moves$/u);
  await page.keyboard.press("ArrowUp");
  await expect(picture(card, "eat")).toBeVisible();
  expect(await boxes()).toEqual(before);
  await expectAccessible(page);
  await button(page, "Save the rule as an image").click();
  expect((await downloaded(page, () => button(card, "SVG").click())).toString()).toContain(">~X</text>");
  await button(page, "Save the rule as an image").click();
  expect((await downloaded(page, () => button(card, "PNG").click())).subarray(1, 4).toString()).toBe("PNG");
  await line(page, "init").click();
  await expect(card).toBeHidden();
  await line(page, "rule die").click();
  await button(page, "Hide pictures of rules").click();
  await line(page, "rule eat").click();
  await expect(card).toHaveCount(0);
});

test("a slow run names, marks and draws each rule as it fires", async ({ page }) => {
  await open(page, "init a\nrule one: a => b\nrule two: b => c\nrule three: c => a", "&speed=1&tab=stepper&seed=1");
  await button(page, "Run").click();
  await expect(narration(page)).toHaveText(/^two · step \d+$/u);
  await expect(page.locator(".pointed")).toContainText("rule two");
  await expect(picture(details(page), "two")).toBeVisible();
  await expect(page.getByRole("button", { name: /^three .*rate/u })).toBeVisible();
  await expect(status(page)).toContainText("Running");
});

test("steps go both ways from a scrubbed time, and History and the trace list them", async ({ page }) => {
  const trace = traceOf(CELLS, "7");
  const rows = trace.trim().split("\n").slice(1).map((row) => row.split(","));
  await open(page, CELLS, "&seed=7&speed=max");
  await runToEnd(page);
  const cursor = page.getByRole("slider", { name: "Time shown in the diagram" });
  await cursor.press("PageDown");
  const at = rows.findLastIndex((row) => Number(row[0]) <= 4.5);
  await button(page, "Step").click();
  await expect(narration(page)).toHaveText(`${rows[at + 1][1]} · step ${at + 1}`);
  await expect(cursor).toHaveAttribute("aria-valuenow", rows[at + 1][0]);
  await button(page, "Back").dblclick();
  await expect(narration(page)).toHaveText(`${rows[at - 1][1]} · step ${at - 1}`);

  await tab(page, "Stepper").click();
  await button(page, `History (${at - 1})`).click();
  const first = Math.floor((at - 1) / 100) * 100;
  await expect(details(page).locator("li span:first-child")).toHaveText(rows.slice(first, first + 100).map((row) => row[1]));
  await expect(details(page).locator("[aria-current]")).toBeInViewport();
  await expectAccessible(page);
  expect((await downloaded(page, () => button(page, "Download the trace").click())).toString()).toBe(trace);
});

test("an intervention goes into the source, and its link gives the same curves", async ({ page, browser }) => {
  await open(page, CELLS, "&seed=7&speed=max");
  await runToEnd(page);
  const csv = (from) => downloaded(from, () => button(from, "Export CSV").click());
  const plain = (await csv(page)).toString().split("\n");
  await page.getByRole("slider", { name: "Time shown in the diagram" }).press("PageDown");
  await button(page, "Intervene").click();
  const atoms = page.getByRole("textbox", { name: "Term to add" });
  await atoms.fill("(m |");
  await atoms.press("Enter");
  await expect(page.locator("#intervene")).toContainText("never closed");
  await expectAccessible(page);
  await atoms.fill("100*a");
  await atoms.press("Enter");
  await expect(editor(page)).toContainText("event change1: at 4.5 do add 100*a");
  await expect(narration(page)).toHaveText("Event: change1");
  await expect(button(page, "Intervene")).toBeFocused();
  await button(page, "Step").click();
  await expect(narration(page)).toContainText("· step");
  await button(page, "Intervene").click();
  await page.getByRole("textbox", { name: "New value" }).fill("0,25");
  await button(page, "Set").click();
  await expect(editor(page)).toContainText(/event change2: at 4\.5\d+ do set param k = 0\.25/u);
  await expect(narration(page)).toHaveText("Event: change2");
  await runToEnd(page);
  const changed = await csv(page);
  expect(changed.toString().split("\n").slice(0, 46)).toEqual(plain.slice(0, 46));
  expect(changed.toString().split("\n")[46]).toMatch(/^4\.5,130,/u);

  await button(page, "Share").click();
  const guest = await browser.newPage();
  await guest.goto(await page.getByRole("textbox", { name: "Link" }).inputValue());
  await runToEnd(guest);
  expect(await csv(guest)).toEqual(changed);
  await expect(term(guest)).toHaveText(await term(page).textContent());
  await guest.close();
});

test("Predict hides rates, values and results until asked, for each term anew", async ({ page }) => {
  await open(page, galleryModel("rate-outcomes").replace("init a", "init 2*a"), "&tab=stepper&predict=1");
  const steps = page.getByRole("button", { name: /^join .*rate/u });
  await expect(steps).toHaveText([/top levelrate \?$/u, /top levelrate \?$/u]);
  await steps.first().hover();
  await button(page, "Reveal the rate").click();
  await expect(steps).toHaveText([/rate 2$/u, /rate \?$/u]);
  await expect(page.locator(".stepper")).not.toContainText(/~x =|%|Total rate|⟼/u);
  await expect(picture(details(page), "join")).toBeHidden();
  await button(page, "Reveal the result").click();
  await expect(picture(details(page), "join")).toBeVisible();
  await button(page, "Reveal all").click();
  await expect(details(page)).toContainText("~x = b");
  await steps.first().click();
  await expect(button(page, "Reveal all")).toBeVisible();
  await button(page, "Predict").click();
  await expect(page.getByText("Total rate 1.5")).toBeVisible();
});

test("the keyboard stays on its rule from one step to the next", async ({ page }) => {
  await open(page, "init 2*a 2*b\nrule first: a => c\nrule second: b => c", "&tab=stepper");
  const step = (name) => page.getByRole("button", { name: new RegExp(`^${name} `, "u") });
  await step("first").focus();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expect(term(page)).toHaveText("2*a b c");
  await expect(step("second")).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(term(page)).toHaveText("2*a 2*c");
  await expect(step("first")).toBeFocused();
});

test("a refused run says so in the plot, and messages show code without backticks", async ({ page }) => {
  await open(page, "init a\nevent e: at 0 every 1e-12 do add a");
  await expect(status(page)).toContainText("Stopped: event e at time 0");
  await button(page, "Save the plot as an image").click();
  expect((await downloaded(page, () => button(page, "SVG").click())).toString()).not.toContain("Press Run");
  await editor(page).fill("rule a => b @ nothing");
  await page.locator(".cm-lintRange-error").hover();
  await expect(page.locator(".cm-tooltip code").first()).toHaveText("nothing");
  await expect(page.locator(".cm-tooltip").first()).not.toContainText("`");
});
