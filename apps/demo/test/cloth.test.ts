import { expect, test } from "vitest";
import { Sheet } from "../src/cloth/sheet";
import { fact, numberOf, settled } from "./actions";
import { browserSuite, it, open } from "./browser";

test("a cloth comes to rest with its threads stretched by the weight below them", () => {
  const [side, stiffness] = [21, 100];
  const sheet = new Sheet(side);
  for (let k = 0; k < 900; k++) sheet.step(stiffness);
  const heightOf = (row) =>
    Array.from({ length: side }, (_, k) => sheet.places[2 * (row * side + k) + 1]).reduce(
      (p, q) => p + q,
    ) / side;
  // Far below the pins, Hooke's law holds for each thread: gravity is 4, and five rows hang from these.
  const stretch = heightOf(side - 5) - heightOf(side - 6) - 1 / (side - 1);
  expect(stretch / ((5 * 4) / (stiffness * side ** 2))).toBeCloseTo(1, 0);
});

browserSuite("the cloth", () => {
  it("shows the times of a frame, and follows the pointer", async () => {
    const page = await open("#cloth");
    await settled(page);
    expect(numberOf(await fact(page, "Unknowns"))).toBe(3200);
    for (const name of ["Assemble", "Factor", "Solve"])
      expect(await fact(page, name)).toMatch(/\d m?s$/);
    const canvas = page.locator("canvas.cloth");
    const hasInkAtRight = () =>
      canvas.evaluate((element) => {
        const { width, height } = element;
        const left = Math.round(width / 2 + 0.45 * height);
        return element
          .getContext("2d")
          .getImageData(left, 0, width - left, height)
          .data.some((byte) => byte > 0);
      });
    expect(await hasInkAtRight()).toBe(false);
    const { x, y, width, height } = await canvas.boundingBox();
    await page.mouse.move(x + width / 2 + 0.3 * height, y + 0.7 * height);
    await page.mouse.down();
    await page.mouse.move(x + width / 2 + 0.55 * height, y + 0.55 * height, { steps: 10 });
    await expect.poll(hasInkAtRight, { timeout: 20_000 }).toBe(true);
    await page.mouse.up();
  });
});
