// Inputs on which a small residual is not a right answer, or a right answer has no small residual.
import { convectionDiffusion, helmholtz, poisson } from "@favard/gallery";
import { DenseMatrix, SparseMatrix } from "@favard/kernels";
import { plainNorm, randomArray, seededRandom, trueResidual } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index";
import { addCycle, assemble, cantilever, grid, inField, maxError } from "../systems";

// The first two are factored, and the last is iterated on.
const GRIDS = [
  [12, 2],
  [95, 2],
  [30, 3],
];

describe.each(["real", "complex"])("on %s systems", (field) => {
  describe.each(GRIDS)("a grid of %d points on %d axes", (m, dimensions) => {
    const { n, g, isBoundary, addRow, byRows, laplacian } = grid(m, dimensions);

    it.each([1e8, 1e20])("holds boundary values by a penalty of %d", (penalty) => {
      const A = byRows((add, i) => {
        addRow(add, i);
        if (isBoundary(i)) add(i, i, penalty);
      });
      const { x, converged, plan } = solve(
        ...inField(
          field,
          A,
          g.map((value, i) => (isBoundary(i) ? penalty * value : 0)),
        ),
      );
      expect([converged, plan.preconditioner.startsWith("sparse")]).toEqual([
        true,
        dimensions === 2,
      ]);
      expect(maxError(x, g)).toBeLessThan(1e-5);
    });

    it("takes a stiffness of 2e11 beside rows of the identity", () => {
      const A = byRows((add, i) => (isBoundary(i) ? add(i, i, 1) : addRow(add, i, 2e11)));
      const exact = g.map((value) => value / 1000);
      const { x, converged, message, errorEstimate } = solve(
        ...inField(
          field,
          A,
          exact.map((value, i) => (isBoundary(i) ? value : 0)),
        ),
      );
      expect([converged, message]).toEqual([
        true,
        expect.stringMatching(/^(?!.*singular).*correct digits/),
      ]);
      expect(maxError(x, exact) / 2e-3).toBeLessThan(Math.min(1e-8, 10 * errorEstimate));
    });

    it("gives the share of b that misses the range, and a least-squares x", () => {
      const smooth = g.map((value) => Math.cos(Math.PI * (value - 1)) + 1e-6);
      const share = (1e-6 * Math.sqrt(n)) / plainNorm(smooth);
      const [A, b] = inField(field, laplacian(), smooth);
      const { x, converged, message } = solve(A, b);
      expect([converged, message]).toEqual([
        false,
        expect.stringContaining(`inconsistent: ${share.toExponential(1)} of b`),
      ]);
      expect(trueResidual(A, x, b)).toBeLessThan(2 * share);
      expect(plainNorm(x) / plainNorm(b)).toBeLessThan(m * m);
      expect(solve(A, b, { rtol: 1e-4 }).converged).toBe(true);
    });
  });

  it.each([300, 10_000])("fits a cycle of %d under two heavy rows", (n) => {
    const A = assemble(n + 2, n, (add) => {
      addCycle(add, n);
      add(n, 0, 1e6);
      add(n + 1, n / 2, 1e6);
    });
    const b = new Float64Array(n + 2);
    b.set([1e6, 2e6], n);
    const { x, converged } = solve(...inField(field, A, b));
    const at = (i) => (x.data ? x.data[2 * i] : x[i]);
    // The least bending gives the cubic 1 + 3t² − 2t³, up to terms in 1/n².
    expect([converged, at(n / 4), at(n / 10)]).toEqual([
      true,
      expect.closeTo(1.5, 7),
      expect.closeTo(n === 300 ? 1.10400853 : 1.104, 7),
    ]);
  });

  it.each([300, 1000])("accepts a cantilever of %d elements, unless asked for more", (elements) => {
    const beam = cantilever(elements);
    const [A, b] = inField(field, beam.A, beam.b);
    const { x, converged, errorEstimate, message } = solve(A, b);
    const error = Math.abs((x.data ? x.data[2 * A.rows - 4] : x[A.rows - 2]) - 1 / 3);
    expect([converged, message]).toEqual([true, expect.stringContaining("correct digits")]);
    expect(error).toBeLessThan(Math.min(field === "real" ? 1e-5 : 1e-3, 10 * errorEstimate));
    expect(solve(A, b, { rtol: 1e-12 })).toMatchObject({
      converged: false,
      message: expect.stringContaining("double precision"),
    });
  });

  it("calls a singular system inconsistent, and gives its shortest least-squares solution", () => {
    const square = solve(
      ...inField(
        field,
        SparseMatrix.fromDense([
          [1, 2, 3],
          [4, 5, 6],
          [7, 8, 9],
        ]),
        [1, 0, 0],
      ),
    );
    expect(square).toMatchObject({
      converged: false,
      residualNorm: expect.closeTo(6 ** -0.5, 12),
      message: expect.stringContaining("inconsistent"),
    });
    expect(maxError(square.x, [-23 / 36, -2 / 36, 19 / 36])).toBeLessThan(1e-12);
    const u = [Math.cos(0.3), Math.sin(0.3)];
    const bars = solve(
      ...inField(field, SparseMatrix.fromDense(u.map((a) => u.map((c) => 2 * a * c))), [
        -u[1],
        u[0],
      ]),
    );
    expect(bars).toMatchObject({
      converged: false,
      residualNorm: expect.closeTo(1, 12),
      message: expect.stringMatching(/inconsistent.*s 0 and 1/),
    });
    expect(plainNorm(bars.x)).toBeLessThan(1e-12);
  });

  it.each([200, 200_000])("solves a cycle of %d with a dense row and column", (n) => {
    const bordered = assemble(n + 1, n + 1, (add) => {
      addCycle(add, n);
      for (let i = 0; i < n; i++) {
        add(i, n, 1);
        add(n, i, 1);
      }
    });
    const [A, b] = inField(
      field,
      bordered,
      Float64Array.from({ length: n + 1 }, (_, k) => Math.sin(k)),
    );
    const { x, converged, attempts } = solve(A, b);
    expect([converged, attempts.length]).toEqual([true, 1]);
    expect(trueResidual(A, x, b)).toBeLessThan(1e-6);
  });
});

it("names the unknowns of the part that is free to move", () => {
  const A = assemble(60, 60, (add) => {
    addCycle(add, 57);
    add(0, 0, 1);
    addCycle((i, j, value) => add(57 + i, 57 + j, value), 3);
  });
  expect(solve(A, new Float64Array(60).fill(1)).message).toMatch(
    /nothing holds unknowns 57, 58 and 59/,
  );
});

it.each([
  [30, 2],
  [26, 3],
])("keeps x orthogonal to a given null space, on a grid of %d on %d axes", (m, dimensions) => {
  const { n, laplacian } = grid(m, dimensions);
  const v = randomArray(n, 1).map((value) => 2 + value / 4);
  const D = SparseMatrix.fromDiagonal(v.map((value) => 1 / value));
  const A = D.multiply(laplacian()).multiply(D);
  const nullSpace = DenseMatrix.fromColumns([v]);
  const { x, converged } = solve(A, A.multiply(randomArray(n, 2)), { nullSpace });
  expect([converged, x.reduce((sum, value, i) => sum + value * v[i], 0)]).toEqual([
    true,
    expect.closeTo(0, 8),
  ]);
  expect(solve(A, randomArray(n, 2), { nullSpace }).message).toMatch(/inconsistent/);
  expect(() => solve(A, v, { nullSpace: DenseMatrix.fromColumns([randomArray(n, 3)]) })).toThrow(
    /nullSpace: expected vectors with A v = 0/,
  );
});

it.each([
  ["a small grid", poisson([9, 9]), 40],
  ["an indefinite grid", poisson([15, 15]).add(SparseMatrix.identity(225).scale(-1.3)), 20],
  ["a wave", helmholtz([30, 30]), 8],
  ["a flow", convectionDiffusion([100, 100]), 4],
  ["a large solid", poisson([28, 28, 28]), 4],
  ["a large flow", convectionDiffusion([28, 28, 28]), 4],
])("gives the same verdict and accuracy in any units: %s", (_, A, runs) => {
  const exact = randomArray(A.rows, 1);
  for (let seed = 0; seed < runs; seed++) {
    const random = seededRandom(seed + 1);
    const draw = () => Float64Array.from(exact, () => 10 ** (24 * random() - 12));
    const [first, second, ones] = [draw(), draw(), exact.map(() => 1)];
    const [rows, cols] = [
      [first, second],
      [first, first],
      [first, ones],
      [ones, first],
    ][seed % 4];
    const R = SparseMatrix.fromDiagonal(rows);
    const wanted = exact.map((value, i) => value / cols[i]);
    const {
      x,
      converged,
      errorEstimate = Infinity,
    } = solve(
      R.multiply(A).multiply(SparseMatrix.fromDiagonal(cols)),
      R.multiply(A.multiply(exact)),
    );
    expect(converged, `seed ${seed}`).toBe(true);
    expect(
      maxError(x, wanted, (i) => 1 / cols[i]),
      `seed ${seed}`,
    ).toBeLessThan(1e-5);
    expect(
      maxError(x, wanted) /
        maxError(
          wanted,
          ones.map(() => 0),
        ),
    ).toBeLessThan(10 * errorEstimate);
  }
});

it("never estimates the error ten times too small, on matrices of every condition", () => {
  for (let n = 2; n <= 11; n++) {
    for (let seed = 1; seed <= 20; seed++) {
      const A = SparseMatrix.fromDense(
        Array.from({ length: n }, (_, i) =>
          Array.from({ length: n }, (_, j) => 1 / (i + (seed % 2 ? j : j / 2) + 1)),
        ),
      );
      const exact = randomArray(n, seed);
      const { x, errorEstimate = Infinity } = solve(A, A.multiply(exact));
      expect(plainNorm(x.map((value, i) => value - exact[i])) / plainNorm(x)).toBeLessThan(
        10 * errorEstimate,
      );
    }
  }
});
