import { button, downloaded, editor, expect, expectAccessible, open, runToEnd, test } from "./page.ts";

const diagram = (page) => page.getByRole("img", { name: /^Diagram of/u });
const pixels = (page) => diagram(page).evaluate((canvas) => canvas.toDataURL());

async function saved(page, format) {
  await button(page, "Save the diagram as an image").click();
  return downloaded(page, () => button(page, format).click());
}

/** How many different pictures the diagram shows in the frames after one step. */
function picturesOfOneStep(page) {
  return button(page, "Step").evaluate(async (step) => {
    const canvas = document.querySelector(".diagram canvas");
    const [before, seen] = [canvas.ariaLabel, []];
    step.click();
    while (seen.length < 12) {
      await new Promise((resolve) => requestAnimationFrame(resolve));
      if (canvas.ariaLabel !== before) seen.push(canvas.toDataURL());
    }
    return new Set(seen).size;
  });
}

test("the diagram follows the text and the run, gives counts and is exported", async ({ page }) => {
  await open(page, "init (m | a)");
  await expect(diagram(page)).toHaveAccessibleName(/Wrap: m 1\. Content: a 1\./u);
  await editor(page).fill('init ("<m>" | 12345*a)\nrule a => b\nsimulate until 100');
  await expect(diagram(page)).toHaveAccessibleName(/a 12,345/u);
  const before = await pixels(page);
  await runToEnd(page);
  await expect(diagram(page)).toHaveAccessibleName(/Content: b 12,345\./u);
  expect(await pixels(page)).not.toBe(before);

  await diagram(page).hover();
  await expect(page.locator(".diagram .tip")).toContainText("b12,345");
  await expectAccessible(page);
  const svg = (await saved(page, "SVG")).toString();
  expect(svg).toContain(">&lt;m&gt;</text>");
  expect(svg).toContain(">12,345</text>");
  const png = await saved(page, "PNG");
  expect(png.subarray(1, 4).toString()).toBe("PNG");
  expect(png.readUInt32BE(16)).toBe(3 * (await diagram(page).evaluate((canvas) => canvas.clientWidth)));
});

test("a crowd opens on zooming in, and a deep nest is entered by keyboard", async ({ page }) => {
  await open(page, "init 140*(cell | protein)");
  await expect(diagram(page)).toHaveAccessibleName(/140 compartments, all equal/u);
  await diagram(page).hover();
  for (let turn = 0; turn < 4; turn++) await page.mouse.wheel(0, -200);
  await expect(diagram(page)).not.toHaveAccessibleName(/all equal/u);
  await button(page, "Fit the diagram").click();
  await expect(diagram(page)).toHaveAccessibleName(/all equal/u);

  await editor(page).fill(`init ${"(m | ".repeat(600)}core${")".repeat(600)}`);
  await expect(diagram(page)).toHaveAccessibleName(/nested membranes left out/u);
  await diagram(page).press("p");
  await expect(page.locator(".diagram [aria-live]")).toContainText("core 1");
  await diagram(page).press("Enter");
  await expect(page.locator(".exit-buttons")).toContainText("depth 600");
  await diagram(page).press("Backspace");
  await expect(page.locator(".exit-buttons")).toContainText("depth 594");
  await expectAccessible(page);
  await button(page, "Whole term").click();
  await expect(page.locator(".exit-buttons")).toBeHidden();
});

test("a step is animated, unless motion is reduced", async ({ page }) => {
  await open(page, "init 2*a (m |)\nrule a (m ~x | ~X) => (m ~x | a ~X)");
  await expect(diagram(page)).toHaveAccessibleName(/a 2/u);
  expect(await picturesOfOneStep(page)).toBeGreaterThan(1);
  await page.emulateMedia({ reducedMotion: "reduce" });
  expect(await picturesOfOneStep(page)).toBe(1);
});

test("in a low frame the diagram's buttons stay beside it", async ({ page }) => {
  await open(page, "init (m | a)", "&embed=1");
  const staysInside = () => page.locator(".diagram").evaluate((pane) => {
    const boxes = [...pane.querySelectorAll(".tool")].map((tool) => tool.getBoundingClientRect());
    return boxes.length === 4 && boxes.every((box) => box.bottom <= pane.getBoundingClientRect().bottom);
  });
  await page.setViewportSize({ width: 700, height: 360 });
  await expect.poll(staysInside).toBe(true);
  await page.getByRole("tab", { name: "Stepper" }).click();
  await expect.poll(staysInside).toBe(true);
  await page.setViewportSize({ width: 480, height: 360 });
  await expect.poll(staysInside).toBe(true);
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true, deviceScaleFactor: 2 });

  test("a tap gives counts, a pinch zooms and a swipe scrolls the page", async ({ page }) => {
    await open(page, "init (m | 7*a)");
    await expect(diagram(page)).toHaveAccessibleName(/a 7/u);
    expect(await diagram(page).evaluate((canvas) => canvas.width / canvas.clientWidth)).toBe(2);
    await diagram(page).tap();
    await expect(page.locator(".diagram .tip")).toContainText("a7");

    const box = await diagram(page).boundingBox();
    const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
    const session = await page.context().newCDPSession(page);
    const touch = async (fingers) => {
      for (let step = 0; step <= 8; step++) {
        const type = step === 0 ? "touchStart" : "touchMove";
        await session.send("Input.dispatchTouchEvent", { type, touchPoints: fingers(step * 12) });
      }
      await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    };
    await touch((by) => [{ id: 0, x: x - 20 - by, y }, { id: 1, x: x + 20 + by, y }]);
    await expect(button(page, "Fit the diagram")).toBeEnabled();
    await button(page, "Fit the diagram").tap();
    await expect(button(page, "Fit the diagram")).toBeDisabled();
    await touch((by) => [{ x, y: y - by }]);
    await expect.poll(() => page.evaluate(() => scrollY)).toBeGreaterThan(0);
  });
});
