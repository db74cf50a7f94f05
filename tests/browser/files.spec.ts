import { readFileSync } from "node:fs";
import { button, cwc, downloaded, drop as dropFiles, editor, expect, galleryModel, open, runToEnd, test } from "./page.ts";

const drop = (page, name, bytes) => dropFiles(page, [[name, bytes]]);

async function names(page) {
  await button(page, "Files").click();
  const values = await page.getByRole("textbox", { name: "Name" }).evaluateAll((fields) => fields.map((field) => field.value));
  await page.keyboard.press("Escape");
  return values;
}

test("edits to a link survive a reload, and nothing that is opened overwrites them", async ({ page }) => {
  await open(page, 'model "Shared"\ninit a');
  await editor(page).fill('model "Mine"\ninit edited');
  await page.reload();
  await expect(editor(page)).toContainText("edited");
  await open(page, 'model "Shared"\ninit a');
  await expect(editor(page)).toContainText("Shared");
  await editor(page).fill('model "Second"\ninit again');
  await page.goto("./#example=virus");
  await expect(editor(page)).toContainText("Viral entry");
  expect(await names(page)).toEqual(["Second", "Mine"]);
  await page.goBack();
  await expect(editor(page)).toContainText("again");
});

test("two tabs on one draft each keep their own text", async ({ page, context }) => {
  await open(page, "init a");
  await editor(page).fill("init start");
  const other = await context.newPage();
  await other.goto("./");
  await expect(editor(other)).toHaveText("init start");
  await editor(other).fill("init early");
  await expect.poll(() => names(page)).toHaveLength(2);
  await page.reload();
  await expect(editor(page)).toHaveText("init start");
  await editor(page).fill("init first");
  await editor(other).fill("init second");
  await Promise.all([page.reload(), other.reload()]);
  await expect(editor(page)).toHaveText("init first");
  await expect(editor(other)).toHaveText("init second");
});

test("models are named, downloaded, deleted and restored", async ({ page }) => {
  await open(page, "init a");
  await editor(page).fill("init kept");
  await button(page, "Files").click();
  await page.getByRole("textbox", { name: "Name" }).fill("Homework");
  await button(page, "Delete").click();
  await button(page, "Restore").click();
  expect((await downloaded(page, () => button(page, "Download").click())).toString()).toBe("init kept");
  await button(page, "New").click();
  expect(await names(page)).toEqual(["Untitled", "Homework"]);
});

test("a cut-off link says so and leaves the text alone", async ({ page }) => {
  await page.goto("./");
  await button(page, "Share").click();
  const link = page.url();
  await editor(page).fill("init mine");
  await page.goto(link.slice(0, -40));
  await expect(page.getByRole("alert")).toContainText("cut off");
  await expect(editor(page)).toHaveText("init mine");
  await page.goto("about:blank");
  await page.goto(link.slice(0, -40));
  await expect(page.getByRole("alert")).toContainText("cut off");
  await expect(editor(page)).toHaveText("init mine");
});

for (const [state, sabotage] of [
  ["full", () => (Storage.prototype.setItem = () => { throw new DOMException("full", "QuotaExceededError"); })],
  ["blocked", () => Object.defineProperty(window, "localStorage", { get() { throw new DOMException("no", "SecurityError"); } })],
]) {
  test(`with storage ${state} the page says so and goes on`, async ({ page }) => {
    await page.addInitScript(sabotage);
    await open(page, "init a");
    await editor(page).fill("init 3*a\nrule a => b");
    await expect(page.getByRole("alert")).toContainText("not being saved");
    await runToEnd(page);
    expect(await names(page)).toEqual(["Untitled"]);
    await button(page, "Files").click();
    await expect(page.getByRole("dialog").getByRole("listitem")).toContainText("not saved");
    await expect(page.getByRole("dialog")).not.toContainText("Saved");
    expect((await downloaded(page, () => button(page, "Back up all").click())).toString()).toContain("init 3*a");
  });
}

test("dropped files of each kind open, and a bad one loses nothing", async ({ page }) => {
  await open(page, "init a");
  await drop(page, "word.cwc", Buffer.from("\uFEFFmodel “Curly”\r\ninit\u00A03*b\r\n", "utf16le"));
  await expect(page.getByRole("region", { name: "Current term" })).toHaveText("3*b");
  await drop(page, "broken.xml", '<?xml version="1.0"?>\n<sbml');
  await expect(page.getByRole("alert")).toContainText("broken.xml cannot be opened");
  await expect(editor(page)).toContainText("Curly");
  await drop(page, "old.cwc", '%MODEL: "old"\n%rules\na ~X >>>[1]>>> b ~X %%\n%term\n4*a\n%monitors\n%m: "made": b %%\n%end\n');
  await expect(editor(page)).toContainText("observe made");
  await drop(page, "data.csv", "Monday's assay\ntime;seen\n1;0,5\n\n2;2,5\n");
  await expect(page.locator(".lower")).toContainText("seen");
  await button(page, "Remove data").click();
  await expect(page.locator(".lower")).not.toContainText("seen");
});

test("SBML goes out and comes back in", async ({ page }) => {
  await page.goto("./");
  await button(page, "Files").click();
  const sbml = await downloaded(page, () => button(page, "Download as SBML").click());
  expect(sbml).toEqual(cwc(galleryModel("phosphate"), "convert", "--to", "sbml"));
  await page.keyboard.press("Escape");
  await drop(page, "phosphate.xml", sbml);
  await expect(page.getByRole("alert")).toContainText("converted from SBML");
  await runToEnd(page);
});

test("starting over does not lose a student's answer, and Back reaches the first page", async ({ page }) => {
  await page.goto("./");
  await button(page, "Lessons").click();
  await button(page, "Atoms and terms").click();
  await editor(page).fill("init my answer");
  await button(page, "Start over").click();
  await button(page, "Files").click();
  await page.getByRole("dialog").getByRole("button", { name: "Open", exact: true }).click();
  await expect(editor(page)).toHaveText("init my answer");
  await page.goBack();
  await page.goBack();
  await expect(editor(page)).toContainText("Phosphate regulation");
});

for (const isGranted of [true, false]) {
  test(`persistent storage is asked for at the first edit, and Files ${isGranted ? "keeps quiet" : "says that it is not granted"}`, async ({ page }) => {
    await page.addInitScript((answer) => {
      window.requests = 0;
      navigator.storage.persisted = () => Promise.resolve(false);
      navigator.storage.persist = () => Promise.resolve(++window.requests > 0 && answer);
    }, isGranted);
    await open(page, "init a");
    expect(await page.evaluate(() => window.requests)).toBe(0);
    await editor(page).pressSequentially("// ");
    await button(page, "Files").click();
    await expect(page.getByRole("dialog")).toContainText("Saved in this browser");
    await expect(page.getByText("seven days")).toHaveCount(isGranted ? 0 : 1);
    expect(await page.evaluate(() => window.requests)).toBe(1);
  });
}

test("a backup brings back all work, and replaces nothing", async ({ page }) => {
  await page.goto("./");
  await drop(page, "old.txt", readFileSync("crates/cwc-app/src/state/backup/version-1.txt"));
  await expect(page.getByRole("alert")).toContainText("Restored 2 models");
  await editor(page).fill('model "Mine"\ninit before');
  await button(page, "Files").click();
  const backup = await downloaded(page, () => button(page, "Back up all").click());
  await page.keyboard.press("Escape");
  await editor(page).fill('model "Mine"\ninit after');
  await drop(page, "backup.txt", backup);
  await expect(page.getByRole("alert")).toContainText("Restored 1 model to Files; you had 2 already");
  await expect(editor(page)).toContainText("after");
  expect((await names(page)).toSorted()).toEqual(["50% done", "Lesson: Atoms", "Mine", "Mine (from backup)"]);

  await page.evaluate(() => localStorage.clear());
  await page.reload();
  await expect(editor(page)).toBeVisible();
  await drop(page, "backup.txt", backup.subarray(0, -30));
  await expect(page.getByRole("alert")).toContainText("cut off");
  expect(await names(page)).toEqual([]);
  await button(page, "Files").click();
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Restore a backup…").click()]);
  await chooser.setFiles({ name: "backup.txt", mimeType: "text/plain", buffer: backup });
  await expect(page.getByRole("alert")).toContainText("Restored 3 models");
  await button(page, "Lessons").click();
  await expect(page.getByRole("dialog").getByRole("listitem").first()).toContainText("done");
});

test("two sites on one origin keep their work apart, and both list a draft of the first release", async ({ page, baseURL }) => {
  await page.route("**/other/**", async (route) => {
    const url = baseURL + route.request().url().split("/other/")[1];
    await route.fulfill({ response: await route.fetch({ url }) });
  });
  await page.goto("./");
  await page.evaluate(() => localStorage.setItem("cwc.model.1-2", "cwc-model 1\nname=Old\ntitle=Cells\nmodified=1\noption.seed=7\n\ninit old"));
  await page.goto("./index.html");
  await expect(editor(page)).toHaveText("init old");
  await expect(page.getByLabel("Seed", { exact: true })).toHaveValue("7");
  await editor(page).fill("init edited");
  await page.goto("/other/");
  await expect(editor(page)).toContainText("Phosphate regulation");
  await button(page, "Files").click();
  await page.getByRole("dialog").getByRole("button", { name: "Open", exact: true }).click();
  await expect(editor(page)).toHaveText("init old");
  await page.goto("./");
  await expect(editor(page)).toHaveText("init edited");
});
