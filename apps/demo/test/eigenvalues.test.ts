import { expect } from "vitest";
import {
  choose,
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

browserSuite("the Eigenvalues view", () => {
  it("puts the spectrum of Schur parameters on the circle", async () => {
    const page = await open("#eigenvalues/circle?n=4&modulus=0", { isIsolated: true });
    await settled(page);
    const spectrum = async () =>
      (await rowsOf(page, "Eigenvalues and weights")).map(([degrees, , , weight]) =>
        [degrees, weight].map(numberOf),
      );
    // Zeros and a final 1 give z⁴ + 1.
    expect(await spectrum()).toEqual([-135, -45, 45, 135].map((degrees) => [degrees, 0.25]));
    expect(await page.getByRole("img", { name: "The eigenvalues" }).locator("circle").count()).toBe(
      4,
    );

    await choose(page, "Pattern", "own");
    const label = "Real and imaginary parts";
    await enter(page, label, "1.5 0\n1 0");
    expect(await errorBeside(page, label)).toMatch(/Parameter 1 is not inside/);
    // A plane rotation whose cosine is −1/2.
    await enter(page, label, "0.5 0\n1 0");
    expect(await spectrum()).toEqual([-120, 120].map((degrees) => [degrees, 0.5]));
  });

  it("shows Ritz values converging step by step", async () => {
    const page = await open("#eigenvalues/ritz?step=2");
    await settled(page);
    const dots = page.getByRole("img", { name: "The Ritz values" }).locator("circle");
    await press(page, "One step");
    expect([await fact(page, "Converged"), await dots.count()]).toEqual(["0 of 3", 1 + 2 + 3]);
    expect(numberOf(await fact(page, "Largest |θ|"))).toBeLessThan(3.9);

    await input(page, "Step").fill("40");
    // The six outliers, of which 4 is the largest.
    expect([await fact(page, "Converged"), await fact(page, "Largest |θ|")]).toEqual([
      "6 of 40",
      "4",
    ]);
    await input(page, "Step").fill("58");
    await press(page, "Play");
    await page.getByRole("heading", { name: "up to step 60" }).waitFor();

    await choose(page, "Matrix", "spiral");
    expect([await fact(page, "Process"), await fact(page, "Largest |θ|")]).toEqual([
      "Arnoldi",
      "1",
    ]);
  });
});
