import { figure } from "@favard/testing";
import { expect, it } from "vitest";
import { newtonMaehly } from "../src/index";
import { laplacian, laplacianZeros } from "./laplacian";

it.each([
  [600, 7.11e-15],
  [1000, 8.95e-15],
  [5000, 2.06e-14],
  [10000, 2.87e-14],
])("Gander and Gonnet's table (5.1), n = %i", (n, paper) => {
  for (const method of ["rescaled", "ratio"]) {
    const { zeros, bisected } = newtonMaehly(laplacian(n), n, { method });
    const error = Math.hypot(...laplacianZeros(n).map((zero, j) => zero - zeros[j]));
    figure(`Newton–Maehly, ${method}, n = ${n}: error`, error, { paper, allow: 0.1 });
    expect(bisected).toBe(0);
  }
});
