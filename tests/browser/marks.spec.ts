// Handing in, and marking a class.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { deflateSync } from "node:zlib";
import { button, downloaded, drop, editor, expect, expectAccessible, open, test } from "./page.ts";

const RULES = "init E 3*S (vesicle | E S) (vesicle | E)%0Arule E S => ES%0Arule ES => E P";
const cell = (page, name) => page.getByRole("button", { name });

/** Made up: every third has the wrong place, and every fifth has viewed the solution. */
function handIn(number) {
  const work = `lesson rules Rules\nexercise 1 ${number % 5 ? "unseen" : "seen"} solved ${RULES}${number % 3 ? "" : " in top"}\n`;
  const text = `\ncwc-answers 1\nname Student ${number}\ndate 2025-01-31 09:05\n${work}`;
  return `https://example.org/#cwc1=${deflateSync(text).toString("base64url")}`;
}

test("a student's link and file hold every answer, and open in the teacher's table", async ({ page, browser }) => {
  await page.goto("./#lesson=atoms");
  await editor(page).fill("init 4*glucose 20*ATP enzyme");
  await button(page, "Check my answer").click();
  await expect(page.getByText("Solved.")).toBeVisible();
  await editor(page).fill("init tried afterwards");
  await button(page, "Share").click();
  await expect(page.getByText("This link has your answer in it.")).toBeVisible();
  await page.keyboard.press("Escape");
  await button(page, "Next lesson").click();
  await page.getByRole("radio", { name: "(b a | c)" }).check();
  await button(page, "Show a solution").click();
  await button(page, "Show it anyway").click();
  await editor(page).fill("init mine");
  await button(page, "Lessons").click();
  await button(page, "Hand in").click();
  await expect(page.getByRole("dialog")).toContainText("exercise 1: not yet, solution viewed");
  await page.getByLabel("Your name").fill("<b>Zoë</b>");
  await expectAccessible(page);
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
  const file = await downloaded(page, () => button(page, "Download the file").click());

  const teacher = await browser.newPage();
  await teacher.goto(link);
  await drop(teacher, [["answers.txt", String(file)]]);
  await teacher.getByRole("textbox", { name: "Links" }).fill(`Dear teacher,\n${handIn(1)}.\nThanks\n${handIn(2).slice(0, -20)}`);
  await expect(teacher.getByText("3 hand-ins marked")).toBeVisible();
  await expect(teacher.getByRole("row", { name: "<b>Zoë</b>" })).toContainText("2 of 4");
  await expect(teacher.getByRole("row", { name: "paste 1, link 2" })).toContainText("cut off");
  await cell(teacher, "Wraps and compartments, exercise 1: not yet, solution viewed").click();
  await expect(editor(teacher)).toHaveText("init mine");
  await expect(teacher.getByText("Not yet.")).toBeVisible();
  await expect(teacher.getByRole("radio", { name: "(b a | c)" })).toBeChecked();
  await button(teacher, "Back to the marks").click();
  await expect(teacher.getByText("3 hand-ins marked")).toBeVisible();
  await teacher.close();
});

test("sixty files are marked afresh, and give the CSV of cwc mark", async ({ page }, info) => {
  const files = Array.from({ length: 60 }, (_, at) => [`${at + 10}.txt`, handIn(at + 10)]);
  await open(page, "init z");
  await drop(page, files);
  await expect(page.getByText("60 hand-ins marked")).toBeVisible({ timeout: 90_000 });
  await expect(cell(page, "exercise 1: solved")).toHaveCount(40);
  await expect(cell(page, "solution viewed")).toHaveCount(12);
  await expectAccessible(page);
  const csv = await downloaded(page, () => button(page, "Download CSV").click());

  const cwd = info.outputPath();
  mkdirSync(cwd, { recursive: true });
  for (const [name, text] of files) writeFileSync(`${cwd}/${name}`, text);
  const binary = resolve(process.env["CARGO_TARGET_DIR"] ?? "target", "debug/cwc");
  expect(String(csv)).toBe(String(execFileSync(binary, ["mark", "rules", ...files.map(([name]) => name)], { cwd })));
  await expect(editor(page)).toHaveText("init z");
});

test("answers to a teacher's own lesson wait for that lesson", async ({ page }) => {
  const text = "\ncwc-answers 1\nname Ada\ndate 2025-01-31 09:05\nlesson 0badf00d Mine\nexercise 1 unseen open init 4*glucose 20*ATP enzyme\n";
  await page.goto(`./#cwc1=${deflateSync(text).toString("base64url")}`);
  await expect(page.getByText("Answers to “Mine” are not marked yet")).toBeVisible();
  await drop(page, [["mine.md", readFileSync("models/lessons/01-atoms.md", "utf8").replace("# Atoms and terms", "# Mine")]]);
  await expect(cell(page, "Ada, Mine, exercise 1: solved")).toBeVisible();
});

test("what was done in an embedded lesson can be handed in from the workbench", async ({ page }) => {
  await page.goto("./#lesson=rates&embed=1");
  await page.getByLabel("Your answer").fill("6");
  await button(page, "Show a solution").click();
  await button(page, "Show it anyway").click();
  await editor(page).fill("init 3*a 4*b\nrule a b => c @ 0.25\nrule a a => d @ 0.5");
  const link = await page.getByRole("link", { name: "Open in the workbench" }).getAttribute("href");
  await page.goto("about:blank");
  await page.goto(link);
  await button(page, "Lessons").click();
  await button(page, "Hand in").click();
  await expect(page.getByRole("dialog")).toContainText("question 1: solvedexercise 1: solved, solution viewed");
});
