import { expect } from "vitest";
import {
  choose,
  copied,
  enter,
  errorBeside,
  fact,
  input,
  numberOf,
  press,
  rowsOf,
  settled,
} from "./actions";
import { browserSuite, it, open } from "./browser";

const closeTo = (rows) => rows.map((row) => row.map((value) => expect.closeTo(value, 13)));

browserSuite("the Polynomials view", () => {
  it("gives the rules of a family", async () => {
    const page = await open("#polynomials/families?n=3", { isIsolated: true });
    await settled(page);
    const rule = async () =>
      (await copied(page, "Copy as CSV"))
        .split("\n")
        .slice(1)
        .map((line) => line.split(",").map(Number));
    const root = Math.sqrt(0.6);
    expect(await rule()).toEqual(
      closeTo([
        [-root, 5 / 9],
        [0, 8 / 9],
        [root, 5 / 9],
      ]),
    );
    expect(await page.getByRole("img", { name: "The polynomials" }).locator("circle").count()).toBe(
      3,
    );

    await page.getByRole("radio", { name: "Lobatto" }).check();
    await settled(page);
    expect(await rule()).toEqual(
      closeTo([
        [-1, 1 / 3],
        [0, 4 / 3],
        [1, 1 / 3],
      ]),
    );

    await choose(page, "Polynomials", "laguerre");
    expect(await page.getByRole("alert").textContent()).toMatch(/two finite ends/);
    await page.getByRole("radio", { name: "Gauss" }).check();
    await enter(page, "α", "-1");
    expect(await errorBeside(page, "α")).toMatch(/^Enter a number/);
    await enter(page, "α", "4");
    expect(numberOf(await fact(page, "Sum of the weights"))).toBeCloseTo(24, 11);
  });

  it("adds and removes interpolation nodes, by click and by keyboard", async () => {
    const page = await open("#polynomials/interpolation?function=corner&nodes=-1,1");
    const figures = async () => {
      await settled(page);
      return [
        await fact(page, "Nodes"),
        await fact(page, "Largest error"),
        await fact(page, "Last change"),
      ];
    };
    // Against |x|, the constant 1 errs by 1, and x² by 1/4.
    expect(await figures()).toEqual(["2", "1", "Built afresh"]);
    const chart = page.getByRole("img", { name: "The function and its interpolant" });
    const [left, right] = await Promise.all(
      [0, 1].map((k) => chart.locator("circle").nth(k).boundingBox()),
    );
    const middle = [(left.x + right.x + right.width) / 2, left.y + 20];
    await page.mouse.click(...middle);
    expect(await figures()).toEqual(["3", expect.stringMatching(/^0\.25/), "Node added"]);
    await page.mouse.click(...middle);
    expect(await figures()).toEqual(["2", "1", "Node removed"]);

    for (const text of ["0", "2"]) {
      await input(page, "New node").fill(text);
      await page.keyboard.press("Enter");
    }
    expect(await figures()).toEqual(["3", "0.25", "Node added"]);
    expect(await errorBeside(page, "New node")).toMatch(/from −1 to 1/);
    await page.getByRole("button", { name: "Remove the node at -1" }).press("Enter");
    expect(await figures()).toEqual(["2", "2", "Node removed"]);
    await press(page, "Clear");
    expect((await figures()).slice(0, 2)).toEqual(["0", "1"]);
  });

  it("fits pasted data, each kind exactly by its own fit", async () => {
    const page = await open(
      `#polynomials/fits?degree=3&frequency=2&period=5&numerator=1&denominator=2`,
    );
    const label = "Paste x, y and, if you like, a weight";
    const kinds = {
      Polynomial: (x) => x ** 3 - x,
      Trigonometric: (x) => 1 + Math.sin((4 * Math.PI * x) / 5),
      Rational: (x) => x / (1 + x * x),
    };
    for (const [kind, f] of Object.entries(kinds)) {
      const lines = Array.from({ length: 20 }, (_, k) => `${k / 5}\t${f(k / 5)}`);
      await enter(page, label, ["x\ty", ...lines].join("\n"));
      const exact = (await rowsOf(page, "Fits")).filter(
        ([, , residual]) => numberOf(residual) < 1e-10,
      );
      expect(exact.map(([name]) => name)).toEqual([kind]);
    }

    await enter(page, label, "1 2\n3 four");
    expect(await errorBeside(page, label)).toMatch(/line 2.*"four"/);
    await enter(page, label, "0 1\n1 2\n2 0\n3 5");
    expect(await errorBeside(page, "Highest frequency")).toBeDefined();
    expect((await rowsOf(page, "Fits"))[0][0]).toBe("Polynomial");
  });
});
