import { poisson } from "@favard/gallery";
import { DenseMatrix, lu, SparseMatrix } from "@favard/kernels";
import { difference, distance, plainNorm, randomArray } from "@favard/testing";
import { describe, expect, it } from "vitest";
import { solve, solveAsync } from "../../src/index";
import { assemble, grid } from "../systems";
import { bySaddlePoint, gram, joined, randomRows, selection, stack, tall, vectorOf } from "./dense";

const n = 40;
const chain = (length, cols) =>
  assemble(length, cols, (add) => {
    for (let i = 0; i < length; i++) [add(i, i, 1), add(i, i + 1, -1)];
  });
const KINDS = {
  short: (seed, field) => randomRows(12, n, seed, field, (i, pick) => [5 + i, pick(), pick()]),
  chained: () => chain(25, n),
  dense: (seed, field) => randomRows(3, n, seed, field, () => [...Array(n).keys()]),
  mixed: (seed, field) => stack(chain(6, n), KINDS.dense(seed, field)),
};
const MATRICES = {
  definite: (seed, field) => gram(tall(n, seed, field)),
  general: (seed, field) =>
    randomRows(n, n, seed, field, (_, pick) => [pick(), pick()]).add(
      SparseMatrix.identity(n).scale(3),
    ),
  tall: (seed, field) => tall(n, seed, field),
};

describe.each(["real", "complex"])("constraints on %s systems", (field) => {
  const cases = Object.keys(MATRICES).flatMap((matrix) =>
    Object.keys(KINDS).map((kind) => [matrix, kind]),
  );
  it.each(cases)("agree with dense arithmetic: %s, %s", (matrix, kind) => {
    for (let seed = 1; seed <= 8; seed++) {
      const A = MATRICES[matrix](seed, field);
      const independent = KINDS[kind](seed + 50, field);
      const [b, point] = [vectorOf(A.rows, seed + 1, field), vectorOf(n, seed + 2, field)];
      const indices = seed & 1 ? [0, n - 1] : [];
      const repeats = randomRows(seed & 2 ? 5 : 0, independent.rows, seed, field, (_, pick) => [
        pick(),
        pick(),
      ]);
      const rows = stack(repeats.multiply(independent), independent, selection(indices, n));
      const C = rows.scaleRows(
        randomArray(rows.rows, seed).map((v) => (seed & 4 ? 1e12 ** Math.sign(v) : 1)),
      );
      const fixed = { indices, values: selection(indices, n).multiply(point) };
      const result = solve(A, b, { fixed, constraints: { matrix: C, values: C.multiply(point) } });
      expect(result.message).toBeUndefined();
      const [H, g] = matrix === "tall" ? [gram(A), A.adjoint().multiply(b)] : [A, b];
      const all = stack(independent, selection(indices, n));
      const exact = bySaddlePoint(H, g, all, all.multiply(point));
      expect(distance(result.x, exact)).toBeLessThan(1e-7 * plainNorm(exact));
      const free = selection(
        [...Array(n).keys()].filter((i) => !indices.includes(i)),
        n,
      );
      const forces = free.multiply(C.adjoint().multiply(result.multipliers));
      const left = difference(free.multiply(g), free.multiply(H.multiply(result.x)));
      expect(distance(forces, left)).toBeLessThan(1e-7 * plainNorm(forces));
    }
  });

  it("serve a prepared solver through updates, new values and adjoints", () => {
    const C = KINDS.mixed(3, field);
    const [b, d] = [vectorOf(n, 1, field), vectorOf(C.rows, 2, field)];
    const solver = solve.prepare(MATRICES.general(1, field), {
      constraints: { matrix: C, values: d },
    });
    for (let seed = 1; seed <= 3; seed++) {
      const A = MATRICES.general(seed, field);
      const values = vectorOf(C.rows, seed + 9, field);
      expect(distance(solver.update(A).solve(b).x, bySaddlePoint(A, b, C, d))).toBeLessThan(1e-9);
      const other = solver.solve(b, { constraints: { matrix: C, values } });
      expect(distance(other.x, bySaddlePoint(A, b, C, values))).toBeLessThan(1e-9);
      const adjoint = bySaddlePoint(
        A.adjoint(),
        b,
        C,
        SparseMatrix.identity(C.rows).scale(0).multiply(d),
      );
      expect(distance(solver.solveAdjoint(b).x, adjoint)).toBeLessThan(1e-9);
    }
  });

  it("fixes unknowns of a tall matrix, with a column of values for each right-hand side", () => {
    const A = tall(n, 4, field);
    const columns = (rows, seed) =>
      DenseMatrix.fromColumns([1, 2, 3].map((j) => vectorOf(rows, seed + j, field)));
    const [B, values, indices] = [columns(A.rows, 10), columns(2, 20), [7, 3]];
    const { x, converged } = solve(A, B, { fixed: { indices, values }, x0: columns(n, 30) });
    expect(converged).toBe(true);
    for (let j = 0; j < 3; j++) {
      const exact = bySaddlePoint(
        gram(A),
        A.adjoint().multiply(B.column(j)),
        selection(indices, n),
        values.column(j),
      );
      expect(distance(x.column(j), exact)).toBeLessThan(1e-7);
    }
    expect(() => solve(A, B.column(0), { fixed: { indices, values } })).toThrow(
      /fixed.values.*a vector.*3 columns/,
    );
  });

  it.each(["tall", "square", "wide", "operator"])("damps a %s matrix", (shape) => {
    const T = tall(n, 5, field);
    const A = { square: MATRICES.general(5, field), wide: T.adjoint() }[shape] ?? T;
    const b = vectorOf(A.rows, 6, field);
    const { rows, cols } = A;
    const operator = {
      rows,
      cols,
      field,
      apply: A.apply.bind(A),
      applyAdjoint: A.applyAdjoint.bind(A),
    };
    const solver = solve.prepare(shape === "operator" ? operator : A, { rtol: 1e-11 });
    for (const damping of [0.1, 3]) {
      const H = gram(A).add(SparseMatrix.identity(cols).scale(damping ** 2));
      const exact = lu(H.toDense()).solve(A.adjoint().multiply(b));
      expect(distance(solver.solve(b, { damping }).x, exact)).toBeLessThan(1e-8);
    }
  });
});

describe("constraints", () => {
  const T = poisson([50]);
  const ones = new Float64Array(50).fill(1);

  it("names the rows that contradict each other", () => {
    const mean = SparseMatrix.fromDense([ones]);
    const conflict = (matrix, values, fixed) =>
      solve(T, ones, { constraints: { matrix, values }, fixed });
    expect(conflict(selection([3, 10, 10], 50), [0, 1, 2])).toMatchObject({
      converged: false,
      cause: "inconsistent",
      conflictingRows: [1, 2],
      message: "rows 1 and 2 of the constraints contradict each other",
    });
    expect(
      conflict(stack(chain(2, 50), selection([0, 9, 2], 50)), [0, 0, 1, 5, 2]).conflictingRows,
    ).toEqual([0, 1, 2, 4]);
    expect(
      conflict(stack(mean, chain(1, 50), mean.scale(1e12)), [1, 0, 1]).conflictingRows,
    ).toEqual([0, 2]);
    expect(conflict(chain(1, 50), [0], { indices: [0, 1, 5], values: [1, 2, 3] }).message).toBe(
      "row 0 of the constraints contradicts the fixed unknowns 0 and 1",
    );
  });

  it("names them where the caller has bordered the matrix", () => {
    const C = selection([10, 10], 50);
    const K = SparseMatrix.fromBlocks([
      [T, C.transpose()],
      [C, SparseMatrix.identity(2).scale(0)],
    ]);
    const { converged, message } = solve(K, joined(ones, [1, 2]));
    expect(converged).toBe(false);
    expect(message).toMatch(/rows 50 and 51 contradict/);
  });

  it("keeps a periodic matrix definite, and borders a dense row", () => {
    const m = 110;
    const { n: order, laplacian } = grid(m);
    const ties = assemble(m, order, (add) => {
      for (let i = 0; i < m; i++) [add(i, m * i, 1), add(i, m * i + m - 1, -1)];
    });
    const [A, b] = [laplacian(), randomArray(order, 1)];
    const pinned = solve(A, b, {
      constraints: { matrix: ties },
      fixed: { indices: [5], values: [0] },
    });
    expect(pinned.plan.preconditioner).toMatch(/amg|sparseCholesky/);
    expect(plainNorm(ties.multiply(pinned.x))).toBe(0);
    const mean = SparseMatrix.fromDense([new Float64Array(order).fill(1)]);
    const { converged, multipliers } = solve(A, b, { constraints: { matrix: stack(ties, mean) } });
    expect(converged).toBe(true);
    expect(multipliers[m]).toBeCloseTo(b.reduce((sum, value) => sum + value) / order, 9);
  });

  it("follows long chains, also where each link shrinks", () => {
    const length = 20_000;
    const [A, b] = [SparseMatrix.identity(length), new Float64Array(length).fill(1)];
    for (const ratio of [1, 0.5, 2]) {
      const matrix = assemble(length - 1, length, (add) => {
        for (let i = 1; i < length; i++) [add(i - 1, i, 1), add(i - 1, i - 1, -ratio)];
      });
      const { x, converged } = solve(A, b, { constraints: { matrix } });
      expect(converged).toBe(true);
      expect(x[ratio > 1 ? length - 1 : 0]).toBeCloseTo(ratio === 1 ? 1 : 1.5, 8);
    }
  });

  it("reaches a worker", async () => {
    const options = { constraints: { matrix: chain(9, 50) }, bounds: { upper: 100 } };
    const { x, multipliers, boundMultipliers } = solve(T, ones, options);
    expect(await solveAsync(T, ones, options)).toMatchObject({ x, multipliers, boundMultipliers });
  });

  it("names what is wrong with the option", () => {
    const attempt = (constraints) => () => solve(T, ones, { constraints });
    expect(attempt({ matrix: chain(2, 49) })).toThrow(/constraints.matrix.*50 columns.*49/);
    expect(attempt({ matrix: chain(2, 50), values: [0, NaN] })).toThrow(/constraints.values\[1\]/);
    expect(() => solve(T, ones, { damping: -1 })).toThrow(/damping/);
  });
});
