import { sparseCholesky } from "@favard/direct";
import { planCholesky } from "@favard/direct/internal";
import { convectionDiffusion, poisson } from "@favard/gallery";
import { SparseBuilder, SparseMatrix } from "@favard/kernels";
import { traitsOf } from "@favard/kernels/internal-data";
import { bicgstab, cg } from "@favard/krylov";
import { ic0, ilu0, jacobi } from "@favard/preconditioners";
import { distance, randomArray, seededRandom } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { solve } from "../src/index";
import { Stage } from "../src/inspect/stage";
import { forecastOf } from "../src/predict/steps";
import { factorWork, guessFactor } from "../src/predict/work";

function expectWithin(factor, estimate, truth) {
  expect(estimate).toBeGreaterThan(truth / factor);
  expect(estimate).toBeLessThan(truth * factor);
}

const GRIDS = [[[60, 60]], [[200, 200]], [[14, 14, 14]], [[30, 30, 30]]];

describe.each(GRIDS)("on a grid of %j", (shape) => {
  const A = poisson(shape);
  const traits = traitsOf("A", A);
  const b = randomArray(A.rows, 1);

  it("the width is near that of a plane through it", () => {
    expectWithin(3, traits.width, A.rows / shape[0]);
  });

  it("the guess at the factor, and at its work, is near the exact count", () => {
    const stage = new Stage();
    const plan = planCholesky(stage.inputOf(traits.A), {});
    stage.clear();
    expectWithin(1.5, plan.nnz, sparseCholesky(A).nnz);
    const guess = guessFactor(A.rows, A.nnz, traits.width, 1);
    expectWithin(3, guess.nnz, plan.nnz);
    expectWithin(5, guess.multiplications, plan.multiplications);
    expectWithin(4, factorWork(guess, "real"), factorWork(plan, "real"));
  });

  it("the forecast of steps is near their count", () => {
    const { scaled, incomplete, gain } = forecastOf(traits);
    const [plain, better] = [jacobi, ic0].map((M) => cg(A, b, { preconditioner: M(A) }).iterations);
    expectWithin(3, scaled, plain);
    expectWithin(3, incomplete, better);
    expectWithin(2, gain, plain / better);
  });
});

it.each([0.5, 4, 40])("a diagonal that dominates by %d bounds the steps", (shift) => {
  const A = poisson([20, 20, 20]).add(SparseMatrix.identity(8000).scale(shift));
  const { scaled, isSure } = forecastOf(traitsOf("A", A));
  expect(isSure).toBe(true);
  expectWithin(2, scaled, cg(A, randomArray(8000, 1), { preconditioner: jacobi(A) }).iterations);
});

it("the forecast holds for a flow too", () => {
  const A = convectionDiffusion([24, 24, 24], { velocity: [20, 10, 5] });
  const { scaled, incomplete } = forecastOf(traitsOf("A", A));
  const productsWith = (M) => bicgstab(A, randomArray(A.rows, 1), { preconditioner: M(A) }).matvecs;
  expectWithin(3, scaled, productsWith(jacobi));
  expectWithin(3, incomplete, productsWith(ilu0));
});

it("a shuffled triangular matrix is solved by substitution, with no fill", () => {
  const [m, random] = [40, seededRandom(3)];
  const n = m ** 3;
  const place = Array.from({ length: n }, (_, i) => [random(), i])
    .sort(([p], [q]) => p - q)
    .map(([, i]) => i);
  const builder = new SparseBuilder(n, n);
  for (let i = 0; i < n; i++) {
    builder.add(place[i], place[i], 3);
    for (const stride of [1, m, m * m])
      if (Math.floor(i / stride) % m > 0) builder.add(place[i], place[i - stride], -1);
  }
  const [A, x] = [builder.build(), randomArray(n, 2)];
  // A factor with the fill of the mesh would need several times this.
  const result = solve(A, A.multiply(x), { maxMemory: 40 * 2 ** 20 });
  expect(result.attempts).toMatchObject([{ preconditioner: "sparseLu", iterations: 1 }]);
  expect(distance(result.x, x)).toBeLessThan(1e-10);
});
