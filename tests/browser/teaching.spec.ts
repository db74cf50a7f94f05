import { readdirSync } from "node:fs";
import { button, editor, expect, open, runToEnd, status, tab, test } from "./page.ts";

const term = (page) => page.getByRole("region", { name: "Current term" });

test("the stepper explains a step, takes it, undoes it and runs on", async ({ page }) => {
  await page.goto("./#example=rate-outcomes");
  const steps = page.getByRole("button", { name: /^join .*rate/u });
  await expect(steps).toHaveText([/66\.7%.*rate 1$/u, /33\.3%.*rate 0\.5$/u]);
  await steps.first().hover();
  const details = page.getByRole("region", { name: "Details" });
  await expect(details).toContainText("k · C(2,1) = 2k");
  await expect(details).toContainText("~x = b~X = c");
  await expect(page.locator(".pointed")).toContainText("rule join:");
  await steps.first().click();
  await expect(term(page)).toHaveText("(a 2*b | c) (b | c)");
  await expect(page.getByText("No rule applies to this term.")).toBeVisible();
  await button(page, "Undo").click();
  await expect(steps).toHaveCount(2);
  await button(page, "Redo").click();
  await button(page, "History (1)").click();
  await expect(details.getByRole("listitem")).toHaveText(["The starting term", "join, chosen"]);
  await button(page, "The starting term").click();
  await expect(steps).toHaveCount(2);
  await runToEnd(page);
  await expect(status(page)).toContainText("1 step");
});

test("a long list of steps is paged", async ({ page }) => {
  const cells = Array.from({ length: 300 }, (_, n) => `(m | ${n + 1}*a)`).join(" ");
  await open(page, `init ${cells}\nrule fuse: (m ~x | ~X) (m ~y | ~Y) => (m | ~X ~Y)`, "&tab=stepper");
  await expect(page.getByText("Total rate 89700")).toBeVisible();
  await button(page, "Next page").click();
  await expect(page.getByText("fuse: 6 to 10")).toBeVisible();
});

test("the activity view shows what fired and what never did", async ({ page }) => {
  await open(page, "init 7*a\nrule busy: a => b\nrule idle: 8*b => c");
  await runToEnd(page);
  await tab(page, "Activity").click();
  await expect(page.getByRole("row", { name: /busy/u })).toContainText("7100%");
  await expect(page.getByRole("row", { name: /idle/u })).toContainText("never");
});

test("every example opens from the gallery without a problem", async ({ page }) => {
  await page.goto("./");
  for (let nth = 0; nth < readdirSync("models/gallery").length; nth++) {
    await button(page, "Examples").click();
    const card = page.getByRole("dialog").getByRole("listitem").nth(nth);
    const title = await card.locator("strong").textContent();
    await card.click();
    await expect(editor(page)).toContainText(title);
    await expect(status(page)).not.toContainText("errors");
    await expect(page.getByRole("list", { name: "Problems" })).toHaveCount(0);
  }
});
