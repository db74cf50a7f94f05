// A student in a lesson, and a teacher writing one.

import { readFileSync, readdirSync } from "node:fs";
import { button, downloaded, drop, editor, expect, expectAccessible, open, status, test } from "./page.ts";

const block = (language, text) => `\`\`\`${language}\n${text}\n\`\`\`\n\n`;
const OWN = [
  "# My <i>own</i>\n\n1. Read [this](https://example.org/).\n2. Not [that](javascript:alert(1)).\n\n",
  block("question", "Two halves?\nanswer 1"),
  block("question", "Which?\n- [ ] this # Look again.\n- [x] that"),
  block("model", "init a") + block("check", "init 2*a # Two of them.") + block("hint", "Count.") + block("hint", "To two."),
  "## More\n\n" + block("model", "init b") + block("check", "init 3*b # Three of them."),
].join("");

const lesson = (page) => page.getByRole("region", { name: "Lesson" });

async function answer(page, source, verdict) {
  await editor(page).fill(source);
  await button(page, "Check my answer").click();
  await expect(page.getByText(verdict, { exact: true })).toBeVisible();
}

test("one click leads to lesson 1, and every lesson refuses its start and accepts its solution", async ({ page }) => {
  await page.goto("./");
  await button(page, "Start lesson 1").click();
  const files = readdirSync("models/lessons").toSorted();
  for (const [at, file] of files.entries()) {
    await expect(page.getByText(`Lesson ${at + 1} of ${files.length}`)).toBeVisible();
    await button(page, "Check my answer").click();
    await expect(page.getByText("Not yet.")).toBeVisible();
    await answer(page, /```solution\n([^`]*)/u.exec(readFileSync(`models/lessons/${file}`, "utf8"))[1], "Solved.");
    if (at + 1 < files.length) await button(page, "Next lesson").click();
  }
  await page.reload();
  await expect(page.getByText(`Lesson ${files.length} of ${files.length}`)).toBeVisible();
  await expect(button(page, "Start lesson 1")).toHaveCount(0);
  await button(page, "Lessons").click();
  await expect(page.getByText("✓ done")).toHaveCount(files.length);
});

test("a wrong answer gets its smallest counterexample as pictures", async ({ page }) => {
  await page.goto("./#lesson=rules");
  await answer(page, "init E 3*S (vesicle | E S) (vesicle | E)\nrule E S => ES\nrule ES => E P in top", "Not yet.");
  const pictures = page.getByRole("group", { name: "Counterexample" });
  await expect(pictures.getByRole("figure")).toContainText(["This term", "What yours doesno step", "What it should do"]);
  await expect(pictures.getByRole("img", { name: "(vesicle | E P)" })).toBeInViewport({ ratio: 1 });
  await expectAccessible(page);
});

test("the solution neither replaces the answer nor earns done", async ({ page }) => {
  await page.goto("./#lesson=atoms");
  await editor(page).fill("init mine");
  await button(page, "Show a solution").click();
  await button(page, "Show it anyway").click();
  await expect(page.getByRole("group", { name: "Solution" })).toContainText("20*ATP");
  await expect(editor(page)).toHaveText("init mine");
  await page.reload();
  await answer(page, "init 4*glucose 20*ATP enzyme", "Solved.");
  await expect(lesson(page)).toContainText("does not count as done");
  await button(page, "Lessons").click();
  await expect(page.getByRole("button", { name: "Atoms and terms" })).toContainText("solution viewed");
});

test("a teacher's lesson travels in a link, and keeps each answer through closing and reopening", async ({ page, browser }) => {
  await open(page, "init z");
  await drop(page, [["own.md", OWN]]);
  await expect(editor(page)).toHaveText("init a");
  await button(page, "Share").click();
  const [link, student] = [page.url(), await browser.newPage()];
  await student.goto(link);
  await expect(student.getByRole("heading", { name: "My <i>own</i>" })).toBeVisible();
  await expect(lesson(student).locator("ol > li")).toHaveCount(2);
  await expect(lesson(student).getByRole("link")).toHaveText(["this"]);
  await student.getByLabel("Your answer").fill("1,0");
  await student.keyboard.press("Enter");
  await expect(student.getByText("Right.")).toBeVisible();
  await student.getByRole("radio", { name: "this" }).check();
  await button(student, "Check").last().click();
  await expect(student.getByText("Look again.")).toBeVisible();
  await button(student, "Hint").click();
  await button(student, "Another hint").click();
  await expect(student.getByText("To two.")).toBeInViewport();
  await answer(student, "init a a", "Solved.");
  await button(student, "Next part").click();
  await expect(editor(student)).toHaveText("init b");
  await answer(student, "init b b b", "Solved.");

  await button(student, "Close the lesson").click();
  await editor(student).fill("init other");
  await button(student, "Lessons").click();
  await student.getByRole("button", { name: "My <i>own</i> ✓ done" }).click();
  await expect(editor(student)).toHaveText("init b b b");
  await button(student, "Files").click();
  await student.getByRole("listitem").filter({ has: student.locator('[value^="Lesson, part 1"]') }).getByRole("button", { name: "Open" }).click();
  await expect(editor(student)).toHaveText("init a a");
  await expect(student.getByLabel("Your answer")).toHaveValue("1,0");
  await student.goto("about:blank");
  await student.goto(link);
  await expect(editor(student)).toHaveText("init b b b");
  await student.close();
});

test("a lesson is written with a preview and errors by line, and is kept", async ({ page }) => {
  await open(page, "init z");
  await drop(page, [["own.md", OWN.replace("init 3*b #", "inti 3*b #")]]);
  const [text, preview] = [page.getByRole("textbox", { name: "Lesson" }), page.getByRole("group", { name: "Preview" })];
  await button(page, "Error, line 40").click();
  await page.keyboard.type("init 4*b # Four of them.");
  await expect(preview).toContainText("Four of them.");
  await expect(page.getByText("No problems found.")).toBeVisible();
  const chooser = page.waitForEvent("filechooser");
  await text.press("Control+End");
  await button(page, "Add a picture…").click();
  await (await chooser).setFiles("web/icon.svg");
  await expect.poll(() => preview.getByRole("img").evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
  await expectAccessible(page);
  await page.reload();
  await button(page, "Lessons").click();
  await button(page, "Edit").click();
  expect(String(await downloaded(page, () => button(page, "Download").click()))).toContain("init 4*b #");
  await button(page, "Open as a student").click();
  await expect(lesson(page)).toContainText("Part 1 of 2");
});

test("an embedded lesson can be read and checked, and sliders outlast the source", async ({ page }) => {
  await page.goto("./#lesson=rates&embed=1");
  await expect(lesson(page)).toContainText("mass action");
  await button(page, "Check my answer").click();
  await expect(page.getByText("Not yet.")).toBeVisible();
  await page.goto("./#example=phosphate&embed=1");
  await expect(editor(page)).toBeHidden();
  await page.getByRole("slider", { name: "phosphate slider" }).fill("20");
  await expect(status(page)).toContainText("Finished");
  await page.goto("./#example=phosphate");
  await page.keyboard.press("Alt+Shift+P");
  await button(page, "Hide source").click();
  await expect(page.getByRole("slider", { name: "phosphate slider" })).toBeInViewport();
  await button(page, "Lessons").click();
  await button(page, "Rules").click();
  await expect(lesson(page)).toContainText("reactants");
});
