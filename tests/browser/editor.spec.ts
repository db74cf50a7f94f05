import { button, editor, expect, open, status, test } from "./page.ts";

const term = (page) => page.getByRole("region", { name: "Current term" });
const problems = (page) => page.getByRole("list", { name: "Problems" });

test("the editor colours, completes, matches brackets and undoes, and the diagram follows", async ({ page }) => {
  await open(page, "init glucose");
  await editor(page).press("Control+End");
  await page.keyboard.type(" (cell | glu");
  await expect(problems(page)).toContainText("never closed");
  await expect(page.getByRole("option", { name: "glucose" })).toBeVisible();
  await page.keyboard.press("Tab");
  await page.keyboard.type(")");
  await expect(term(page)).toHaveText("glucose (cell | glucose)");
  await expect(page.locator(".cm-matchingBracket")).toHaveCount(2);
  await expect(editor(page).locator(".atom-0")).toHaveText(["glucose", "glucose"]);
  await page.keyboard.press("Control+z");
  await expect(editor(page)).not.toContainText(")");
});

test("several mistakes show at once, and can be fixed with a click", async ({ page }) => {
  await open(page, "init 2 a \"𝛼\"\nrule a + a -> b @ 0,5");
  await expect(problems(page).getByRole("listitem")).toHaveCount(3);
  await expect(status(page)).toContainText("The model has errors");
  await expect(page.locator(".cm-lintRange-error").last()).toHaveText("0,5");
  for (const left of [2, 1, 1, 0]) {
    await button(page, "Fix").first().click();
    await expect(problems(page).getByRole("listitem")).toHaveCount(left);
  }
  await editor(page).press("Alt+Shift+F");
  await expect(editor(page).locator(".cm-line").nth(1)).toHaveText("rule a a => b @ 0.5");
});

test("a dropped variable gets a hint in the editor, and is no problem", async ({ page }) => {
  await open(page, "init a (m | b)\nrule a (m ~x | ~X) => (m ~x | a)");
  const hint = page.locator(".cm-lintRange-hint");
  await expect(hint).toHaveText("~X");
  await hint.hover();
  await expect(page.locator(".cm-diagnostic-hint")).toContainText("~X");
  await expect(problems(page)).toHaveCount(0);
});

test("sliders and fields rewrite the source and rerun", async ({ page }) => {
  await open(page, "param n = 4 // atoms\nparam k = 1\ninit n*a\nrule a => b @ k");
  await page.getByRole("slider", { name: "n slider" }).press("ArrowRight");
  await expect(editor(page)).toContainText("param n = 5 // atoms");
  await expect(term(page)).toHaveText("5*b");
  await button(page, "Pin").click();
  await page.getByRole("spinbutton", { name: "k", exact: true }).fill("0");
  await page.keyboard.press("Enter");
  await expect(term(page)).toHaveText("5*a");
  await expect(button(page, "Pin")).toHaveAttribute("aria-pressed", "true");
  await page.getByLabel("Until").fill("-3");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toContainText("the end time cannot be -3");
  await page.getByLabel("Until").fill("7");
  await page.keyboard.press("Enter");
  await expect(editor(page)).toContainText("simulate until 7");
});

test("the syntax card fits beside the editor, in colour, and stays open while one types", async ({ page }) => {
  await open(page, "init a");
  await button(page, "Syntax").click();
  const card = page.getByRole("group", { name: "Syntax" });
  await expect(card.locator("pre:has(.comment) .keyword").first()).toHaveText("rule");
  expect(await card.evaluate((body) => body.scrollHeight / body.clientHeight)).toBeLessThan(1.15);
  await editor(page).fill("init b");
  await expect(term(page)).toHaveText("b");
  await expect(card).toBeVisible();
});

test("a term and a rule are copied as LaTeX", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const clipboard = () => page.evaluate(() => navigator.clipboard.readText());
  await open(page, "init (m | a)\nrule a => b @ 2");
  await expect(term(page)).toHaveText("(m | a)");
  await button(page, "LaTeX").click();
  await expect.poll(clipboard).toBe(String.raw`(m\,\rfloor\,a)`);
  await editor(page).press("Control+End");
  await button(page, "More").click();
  await button(page, "Copy the rule at the cursor as LaTeX").click();
  await expect.poll(clipboard).toBe(String.raw`a \overset{2}{\Longrightarrow} b`);
});

test("a slider's range follows a typed value, and stays while it is slid", async ({ page }) => {
  await open(page, "init a\nrule a => 0 @ beta\nparam beta = 5");
  const slider = page.getByRole("slider", { name: "beta slider" });
  await editor(page).press("Control+End");
  await page.keyboard.press("Backspace");
  await page.keyboard.type("0.01");
  await expect(slider).toHaveValue("40");
  await slider.fill("60");
  await expect(editor(page)).toContainText("beta = 0.1");
  await expect(slider).toHaveValue("60");
});
