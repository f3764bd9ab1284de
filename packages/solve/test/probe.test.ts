import { convectionDiffusion, poisson } from "@favard/gallery";
import { expect, it } from "vitest";
import { solve } from "../src/index";

it("finds that a complex operator is Hermitian from its products", () => {
  const skew = convectionDiffusion([20], { coefficient: 0, velocity: [1] });
  const A = poisson([20]).add(skew.scale({ re: 0, im: 1 }));
  const operator = { rows: 20, cols: 20, field: "complex", apply: (x, y) => A.apply(x, y) };
  expect(solve(operator, Array(20).fill(1)).attempts[0].method).toBe("cg");
});
