import { distance, plainProduct } from "@favard/testing";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ComplexVector, dot, matrixProperties, SparseMatrix } from "../../src/index";
import { im, re } from "../../src/internal-data";
import { fields, patterns, randomSparse, randomVector, seeds } from "../generators";

const small = fc.nat(40);

describe.each(fields)("%s sparse algebra", (field) => {
  it("has sums, products and adjoints that act as they should", () => {
    const property = (m, n, pattern, seed) => {
      const A = randomSparse(m, n, field, pattern, seed);
      const B = randomSparse(m, n, "real", "ragged", seed + 1);
      const C = randomSparse(n, m, field, "ragged", seed + 2);
      const [x, y] = [randomVector(n, "complex", seed), randomVector(m, "complex", seed + 1)];
      const [Ax, Bx] = [plainProduct(A, x), plainProduct(B, x)];
      expect(distance(A.multiply(x), Ax)).toBeLessThan(1e-13);
      const sum = { data: Ax.data.map((value, k) => value + Bx.data[k]) };
      expect(distance(plainProduct(A.add(B), x), sum)).toBeLessThan(1e-13);
      expect(distance(plainProduct(C.multiply(A), x), plainProduct(C, Ax))).toBeLessThan(1e-12);
      const adjoint = ComplexVector.zeros(n);
      A.applyAdjoint(y, adjoint);
      expect(distance(adjoint, plainProduct(A.adjoint(), y))).toBeLessThan(1e-13);
      const [left, right] = [dot(y, A.multiply(x)), dot(adjoint, x)];
      expect(distance([re(left), im(left)], [re(right), im(right)])).toBeLessThan(1e-12);
    };
    fc.assert(fc.property(small, small, patterns, seeds, property));
  });

  it("permutes and transposes entries", () => {
    const A = randomSparse(4, 3, field, "ragged", 5);
    const [p, q] = [
      [2, 0, 3, 1],
      [1, 2, 0],
    ];
    const entries = A.toDense().toRows();
    expect(A.permute(p, q).toDense().toRows()).toEqual(p.map((i) => q.map((j) => entries[i][j])));
    expect(A.transpose().toDense().toRows()).toEqual(
      [0, 1, 2].map((j) => entries.map((row) => row[j])),
    );
  });
});

it("sums duplicate triplets", () => {
  const A = SparseMatrix.fromTriplets({
    rows: 2,
    cols: 2,
    rowIndices: [1, 0, 1, 0, 0, 0],
    colIndices: [1, 0, 1, 1, 0, 1],
    values: [1, 5, 2, 4, -1, 1],
  });
  expect(A.toDense().toRows()).toEqual([
    [4, 5],
    [0, 3],
  ]);
  expect([...A.multiply([1, 1]), ...A.diagonal()]).toEqual([9, 3, 4, 3]);
  expect(matrixProperties(A)).toMatchObject({ nnz: 3, frobeniusNorm: Math.sqrt(50) });
});

it("sorts a copy of compressed rows", () => {
  const colIndices = Int32Array.of(2, 0, 2);
  const A = SparseMatrix.fromCsr({
    rows: 1,
    cols: 3,
    rowPointers: [0, 3],
    colIndices,
    values: [1, 2, 3],
  });
  expect([[...A.colIndices], [...A.values], [...colIndices]]).toEqual([
    [0, 2],
    [2, 4],
    [2, 0, 2],
  ]);
});

it("multiplies a vector into itself", () => {
  const v = Float64Array.of(1, 2, 3);
  SparseMatrix.fromDense([
    [2, -1, 0],
    [-1, 2, -1],
    [0, -1, 2],
  ]).apply(v, v);
  expect([...v]).toEqual([0, 0, 4]);
});

it.each([
  [
    "symmetric",
    [
      [1, 2],
      [2, 1],
    ],
  ],
  [
    "skew-symmetric",
    [
      [0, 2],
      [-2, 0],
    ],
  ],
  [
    "hermitian",
    [
      [1, { re: 0, im: 1 }],
      [{ re: 0, im: -1 }, 1],
    ],
  ],
  [
    "general",
    [
      [1, 2],
      [0, 1],
    ],
  ],
])("recognises a %s matrix", (symmetry, rows) => {
  expect(matrixProperties(SparseMatrix.fromDense(rows)).symmetry).toBe(symmetry);
});

it.each([
  [{ rowIndices: [2] }, "rowIndices[0]: expected an integer from 0 to 1, but got 2"],
  [{ colIndices: [0.5] }, "colIndices[0]"],
  [{ values: [NaN] }, "NaN in row 0, column 1"],
  [{ values: [1, 2] }, "length 2"],
  [{ rows: -1 }, "rows: expected"],
])("names the fault in triplets with %o", (change, message) => {
  const triplets = { rows: 2, cols: 2, rowIndices: [0], colIndices: [1], values: [1], ...change };
  expect(() => SparseMatrix.fromTriplets(triplets)).toThrow(message);
});
