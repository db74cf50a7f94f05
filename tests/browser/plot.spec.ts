import { button, downloaded, expect, expectAccessible, open, runToEnd, tab, test } from "./page.ts";

// One `a` turns into `b` at each whole time.
const CLOCK = `init 1000*a
event tick: at 1 every 1 do remove a, add b
observe left = count(a)
observe "<done>" = count(b)
simulate until 100 samples 100`;

const plot = (page) => page.getByRole("img", { name: /^Plot of/u });

async function saved(page, format) {
  await button(page, "Save the plot as an image").click();
  return downloaded(page, () => button(page, format).click());
}

test("curves are read out, hidden, scaled, zoomed and exported", async ({ page }) => {
  await open(page, CLOCK);
  await runToEnd(page);
  await expect(plot(page)).toHaveAccessibleName(/At time = 100\. left 900, <done> 100\./u);
  await plot(page).hover();
  const [, time, left] = /time = (\d+)left(\d+)/u.exec(await page.locator(".plot .tip").textContent());
  expect(Number(time) + Number(left)).toBe(1000);
  await plot(page).press("Home");
  await expect(page.locator(".plot [aria-live]")).toHaveText("time = 0. left 1,000, <done> 0.");
  await expectAccessible(page);

  await page.getByRole("checkbox", { name: "left" }).uncheck();
  await button(page, "Log").click();
  // The view outlasts a visit to another tab.
  await tab(page, "Activity").click();
  await tab(page, "Plot").click();
  await expect(button(page, "Log")).toHaveAttribute("aria-pressed", "true");
  const svg = (await saved(page, "SVG")).toString();
  expect(svg).toContain(">&lt;done&gt;</text>");
  expect(svg).not.toContain(">left<");
  expect((await saved(page, "PNG")).subarray(1, 4).toString()).toBe("PNG");

  await button(page, "Zoom into the plot").click();
  await expect(plot(page)).not.toHaveAccessibleName(/from 0 to 100/u);
  await plot(page).press("0");
  await expect(plot(page)).toHaveAccessibleName(/from 0 to 100/u);
});

test("dragging along the plot shows the term of that time", async ({ page }) => {
  await open(page, CLOCK);
  await runToEnd(page);
  const diagram = page.getByRole("img", { name: /^Diagram of/u });
  const cursor = page.getByRole("slider", { name: "Time shown in the diagram" });
  const { x, y, width, height } = await plot(page).boundingBox();
  await page.mouse.move(x + 0.8 * width, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + 0.4 * width, y + height / 2);
  await page.mouse.up();
  await expect(cursor).not.toHaveAttribute("aria-valuenow", "100");
  const time = Math.floor(Number(await cursor.getAttribute("aria-valuenow")));
  expect(time).toBeGreaterThan(20);
  expect(time).toBeLessThan(45);
  await expect(diagram).toHaveAccessibleName(new RegExp(`a ${1000 - time}, b ${time}\\.`, "u"));

  await cursor.press("Home");
  await expect(diagram).toHaveAccessibleName(/a 1,000\./u);
  await tab(page, "Stepper").click();
  await expect(button(page, "Back to now")).toBeVisible();
  await expect(diagram).toHaveAccessibleName(/a 1,000\./u);
  await tab(page, "Activity").click();
  await expect(diagram).toHaveAccessibleName(/a 900, b 100\./u);
});
