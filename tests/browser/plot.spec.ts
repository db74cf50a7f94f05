import { button, downloaded, editor, expect, expectAccessible, open, runToEnd, tab, test } from "./page.ts";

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

const SHIFT = `param gain = 1
init 1000*a
event tick: at 1 every 1 do remove a, set b = count(b) + gain
observe left = count(a)
observe "b, made" = count(b)
simulate until 100 samples 100`;

/** Opens, in a fresh page, the link that Share makes. */
async function followSharedLink(page) {
  await button(page, "Share").click();
  const url = await page.getByRole("textbox", { name: "Link" }).inputValue();
  await page.goto("about:blank");
  await page.goto(url);
}

test("a pinned run says what differed, in the saved image too", async ({ page }) => {
  await open(page, SHIFT, "&seed=3");
  await runToEnd(page);
  await button(page, "Pin").click();
  await expect(page.locator(".plot-notes")).toHaveText("Dashed: pinned run, same model and seed.");
  await editor(page).fill(SHIFT.replace("gain = 1", "gain = 4"));
  await expect(page.locator(".plot-notes")).toHaveText("Dashed: pinned run, gain = 1 (now 4).");
  expect((await saved(page, "SVG")).toString()).toContain("gain = 1 (now 4).</text>");
});

test("a link keeps hidden curves, the scale and the phase plot", async ({ page }) => {
  await open(page, SHIFT);
  await page.getByRole("checkbox", { name: "b, made" }).uncheck();
  await button(page, "Log").click();
  await button(page, "Phase").press("Enter");
  await expect(button(page, "Phase")).toBeFocused();
  await page.getByRole("combobox", { name: "Vertical axis" }).selectOption({ label: "left" });
  await followSharedLink(page);
  await runToEnd(page);
  await expect(plot(page)).toHaveAccessibleName("Plot of left against b, made from 0 to 100. At time = 100. b, made 100, left 900.");
  await plot(page).press("Home");
  await plot(page).press("ArrowRight");
  await expect(page.locator(".plot [aria-live]")).toHaveText("time = 2. b, made 2, left 998.");
  await expectAccessible(page);
  await button(page, "Save the phase plot as an image").click();
  expect((await downloaded(page, () => button(page, "SVG").click())).toString()).toContain(">b, made</text>");

  await button(page, "Phase").click();
  await expect(page.getByRole("checkbox", { name: "left" })).toBeChecked();
  await expect(page.getByRole("checkbox", { name: "b, made" })).not.toBeChecked();
  await expect(button(page, "Log")).toHaveAttribute("aria-pressed", "true");
});

test("a legend counts the entries that it has no room for", async ({ page }) => {
  await open(page, `init ${Array.from({ length: 14 }, (_, at) => `species${at}`).join(" ")}`, "&plot-hide=species2");
  await expect(page.getByRole("checkbox", { name: "species2" })).not.toBeChecked();
  const last = page.getByRole("checkbox", { name: "species13" });
  await expect(last).not.toBeInViewport();
  await page.getByRole("button", { name: /^\+\d+ more$/u }).click();
  await expect(last).toBeInViewport();
  await expectAccessible(page);
});
