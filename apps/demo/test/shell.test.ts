import { expect } from "vitest";
import { input, press, settled } from "./actions";
import { browserSuite, it, open } from "./browser";

browserSuite("the workbench", () => {
  it("fits a phone in every view, and keeps a view's settings behind the others", async () => {
    const page = await open("#solve?size=8&dimensions=3", { width: 340 });
    for (const name of [
      "Solve",
      "Polynomials",
      "Interpolation",
      "Fits",
      "Eigenvalues",
      "Ritz values",
      "Solve",
    ]) {
      const tab = page.getByRole("link", { name, exact: true });
      await tab.press("Enter");
      await tab.and(page.locator("[aria-current]")).waitFor();
      await settled(page);
      const sizes = await page.evaluate(() => [document.documentElement.scrollWidth, innerWidth]);
      expect([name, ...sizes]).toEqual([name, 340, 340]);
      expect(await page.getByRole("img").locator("svg").count()).toBeGreaterThan(0);
    }
    expect(await input(page, "Points per axis").inputValue()).toBe("8");
  });

  it("can be worked by keyboard alone, and follows the system's theme until told otherwise", async () => {
    const page = await open("#solve?size=4&mode=automatic");
    await page.emulateMedia({ colorScheme: "dark" });
    await settled(page);
    await page.evaluate(() => {
      window.unvisited = new Set(
        document.querySelectorAll(
          "a, button, select, input:not([type=radio]), :checked:not(option)",
        ),
      );
      addEventListener("focusin", ({ target }) => unvisited.delete(target));
    });
    const stops = await page.evaluate(() => unvisited.size);
    for (let k = 0; k < stops + 2; k++) await page.keyboard.press("Tab");
    expect([
      stops > 15,
      await page.evaluate(() => [...unvisited].map((each) => each.outerHTML)),
    ]).toEqual([true, []]);

    const brightness = () =>
      page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)));
    expect(await brightness()).toBeLessThan(50);
    await press(page, "Switch between light and dark");
    expect(await brightness()).toBeGreaterThan(200);
    await page.reload();
    await settled(page);
    expect(await brightness()).toBeGreaterThan(200);
  });
});
