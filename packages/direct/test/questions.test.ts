// Outer products, entries of the inverse, singular matrices and Schur complements, against dense arithmetic.
import { poisson } from "@favard/gallery";
import { DenseMatrix, FactorizationError, lu, releaseMemory, SparseMatrix } from "@favard/kernels";
import { distance, plainNorm, randomArray, seededRandom } from "@favard/testing";
import { describe, expect, it } from "vitest";
import {
  factorize,
  schurComplement,
  sparseCholesky,
  sparseLdl,
  sparseLu,
  sparseQr,
} from "../src/index";
import { backwardError, randomMatrix, randomVector, shuffle } from "./matrices";

const range = (n) => [...Array(n).keys()];
const identity = (n) => SparseMatrix.identity(n);
const outer = (W) => W.multiply(W.adjoint());
const inverseOf = (A) => lu(A.toDense()).solve(DenseMatrix.identity(A.rows));
const expectClose = (got, wanted, tolerance = 1e-9) =>
  expect(distance(got, wanted)).toBeLessThanOrEqual(tolerance * plainNorm(wanted));
const sparse = (n, seed, field, perRow) =>
  randomMatrix(n, seed, (_i, _j, random) => random() < perRow / n, field);

function termsOf(n, count, seed, field) {
  const random = seededRandom(seed);
  const colIndices = range(3 * count).map((k) => k % count);
  const rowIndices = colIndices.map(() => Math.floor(n * random()));
  return SparseMatrix.fromTriplets({
    rows: n,
    cols: count,
    rowIndices,
    colIndices,
    values: randomVector(3 * count, seed, field),
  });
}

/** Between them they have flat factors, fronts, 2×2 pivots and pivots that are put off. */
const HERMITIAN = {
  "very sparse": (seed, field) => outer(sparse(90, seed, field, 1)).add(identity(90)),
  filled: (seed, field) => outer(sparse(160, seed, field, 5)).add(identity(160)),
  indefinite(seed, field) {
    const B = sparse(90, seed, field, 3).add(
      identity(90).scale(2).permute(shuffle(90, seed), range(90)),
    );
    return B.add(B.adjoint()).add(identity(90).scale(0.003));
  },
};

describe.each(["real", "complex"])("with %s entries", (field) => {
  it.each(Object.keys(HERMITIAN))("outer products change the factor of a %s matrix", (kind) => {
    for (let seed = 1; seed <= 4; seed++) {
      let A = HERMITIAN[kind](seed, field);
      const [n, F] = [A.rows, factorize(A)];
      if (seed === 2) F.update(A).update(A);
      const b = randomVector(n, seed, field);
      const added = [];
      for (let step = 0; step < 12; step++) {
        const isTaken = step % 3 === 2;
        const W = isTaken
          ? added.shift()
          : termsOf(n, 1 + (step % 4) ** 2, 100 * seed + step, field);
        if (!isTaken) added.push(W);
        A = isTaken ? A.subtract(outer(W)) : A.add(outer(W));
        expect(isTaken ? F.subtractOuterProduct(W) : F.addOuterProduct(W)).toBe(F);
        if (step === 5) releaseMemory();
        expect(backwardError(A, F.solve(b), b)).toBeLessThan(1e-10);
      }
      const fresh = factorize(A);
      expect(F.inertia).toEqual(fresh.inertia);
      expect(F.logDeterminant().logAbs).toBeCloseTo(fresh.logDeterminant().logAbs, 6);
      expect(Math.abs(Math.log(F.conditionEstimate() / fresh.conditionEstimate()))).toBeLessThan(1);
      expectClose(F.selectedInverse().values, fresh.selectedInverse().values, 1e-6);
      expectClose(
        F.update(HERMITIAN[kind](9, field)).solve(b),
        factorize(HERMITIAN[kind](9, field)).solve(b),
      );
    }
  });

  const ALL = {
    ...HERMITIAN,
    symmetric: (seed) =>
      HERMITIAN.indefinite(seed, "real").add(
        identity(90).scale(field === "real" ? 1 : { re: 0, im: 0.001 }),
      ),
    general: (seed) => sparse(70, seed, field, 3).add(identity(70).scale(2)),
  };
  it.each(Object.keys(ALL))(
    "the selected inverse of a %s matrix is part of the dense one",
    (kind) => {
      for (let seed = 1; seed <= 3; seed++) {
        const plain = ALL[kind](seed, field);
        const units = randomArray(plain.rows, seed).map((v) => (seed === 3 ? 1e12 ** v : 1));
        const [F, Z] = [factorize(plain.scaleRows(units).scaleColumns(units)), inverseOf(plain)];
        const selected = F.selectedInverse().scaleRows(units).scaleColumns(units);
        expect(selected.colIndices).toEqual(plain.colIndices);
        const entries = range(plain.rows).flatMap((i) =>
          Array.from(
            plain.colIndices.subarray(plain.rowPointers[i], plain.rowPointers[i + 1]),
            (j) => Z.get(i, j),
          ),
        );
        expectClose(selected.values, DenseMatrix.fromRows([entries]).transpose().column(0));
        const diagonal = SparseMatrix.fromDiagonal(F.inverseDiagonal())
          .scaleRows(units)
          .scaleRows(units);
        expectClose(diagonal.diagonal(), SparseMatrix.fromDense(Z).diagonal());
      }
    },
  );

  it.each(Object.keys(ALL))(
    "the Schur complement of a %s matrix inverts a block of the inverse",
    (kind) => {
      const A = ALL[kind](5, field).add(identity(ALL[kind](5, field).rows).scale(0.1));
      const b = randomVector(A.rows, 1, field);
      for (const count of [0, 5, 45, A.rows]) {
        const kept = shuffle(A.rows, count).slice(0, count);
        const { matrix, reduce, expand } = schurComplement(A, kept);
        expectClose(
          matrix,
          inverseOf(SparseMatrix.fromDense(inverseOf(A)).submatrix(kept, kept)),
          1e-7,
        );
        expectClose(expand(b, lu(matrix).solve(reduce(b))), lu(A.toDense()).solve(b), 1e-7);
      }
    },
  );

  it("a subtraction that is refused leaves a Cholesky factor as it was", () => {
    const A = HERMITIAN.filled(1, field);
    const [F, b, W] = [sparseCholesky(A), randomVector(160, 1, field), termsOf(160, 3, 1, field)];
    for (const round of [0, 1]) {
      const [x, nnz] = [F.solve(b), F.nnz];
      expect(() => F.subtractOuterProduct(W.scaleColumns([0.01, 0.01, 100]))).toThrow(
        FactorizationError,
      );
      expect(() => F.subtractOuterProduct(W.submatrix(range(160), [2]).scale(100))).toThrow(
        FactorizationError,
      );
      expect([F.solve(b), F.nnz]).toEqual([x, nnz]);
      if (round === 0) F.addOuterProduct(W);
    }
    const R = F.inverseFactor.multiply(DenseMatrix.identity(160));
    expectClose(R.multiply(R.adjoint()), inverseOf(A.add(outer(W))));
  });

  it("the pseudo-determinant of B Bᴴ is the determinant of Bᴴ B", () => {
    for (let seed = 1; seed <= 6; seed++) {
      const B = sparse(40, seed, field, 2)
        .add(identity(40))
        .submatrix(range(40), range(40 - seed));
      const F = factorize(outer(B));
      expect(F.inertia.zero).toBe(seed);
      expect(F.logDeterminant({ pseudo: true }).logAbs).toBeCloseTo(
        sparseCholesky(outer(B.adjoint())).logDeterminant().logAbs,
        6,
      );
    }
  });
});

function differences(k, bands) {
  return SparseMatrix.fromBands({
    rows: k + 1 - bands.length,
    cols: k,
    offsets: range(bands.length),
    bands,
  });
}
function onGrid(k, bands) {
  const L = outer(differences(k, bands).transpose());
  return L.kron(identity(k)).add(identity(k).kron(L));
}

describe("a singular matrix", () => {
  it.each([4, 17, 60])("is known to LU on a grid of %i", (k) => {
    const G = onGrid(k, [1, -1]);
    expect(() => sparseLu(G)).toThrow(/singular/);
    expect(() => sparseLu(G.scaleRows(randomArray(k * k, 1).map((v) => 2 + v)))).toThrow(
      /singular/,
    );
    expect(sparseLu(G, { zeroPivots: "replace" }).logDeterminant()).toEqual({
      logAbs: -Infinity,
      sign: 0,
    });
  });

  it.each([8, 30, 100, 171])(
    "has the four zero eigenvalues of an intrinsic prior on a grid of %i",
    (k) => {
      for (const Q of [onGrid(k, [1, -2, 1]), onGrid(k, [0.3, -0.6, 0.3])]) {
        for (const F of [factorize(Q), sparseLdl(Q)]) {
          expect(F.inertia).toEqual({ positive: k * k - 4, negative: 0, zero: 4 });
          expect(() => F.solve(new Float64Array(k * k).fill(1))).toThrow(/not in its range/);
          const b = Q.multiply(randomArray(k * k, 1).map((v, i) => v + Math.sin(i / (k * k))));
          expect(distance(Q.multiply(F.solve(b)), b)).toBeLessThan(1e-5 * plainNorm(b));
        }
        expect(() => sparseCholesky(Q)).toThrow(/not positive definite/);
      }
    },
  );

  it("is told from one that is ill-conditioned or ill-scaled", () => {
    const units = randomArray(900, 1).map((v) => 1e40 ** v);
    const Q = onGrid(30, [1, -2, 1])
      .add(identity(900).scale(1e-12))
      .scaleRows(units)
      .scaleColumns(units);
    for (const factor of [sparseCholesky, sparseLdl, sparseLu])
      expect(factor(Q).replacedPivots).toBe(0);
  });

  it("has the pseudo-determinant that counts spanning trees, and no inverse until it is held", () => {
    const F = factorize(onGrid(3, [1, -1]));
    expect(Math.exp(F.logDeterminant({ pseudo: true }).logAbs)).toBeCloseTo(9 * 192, 8);
    expect(() => F.inverseDiagonal()).toThrow(/singular/);
    const spring = identity(9).submatrix(range(9), [4]);
    expect(F.addOuterProduct(spring).inverseDiagonal()[4]).toBeCloseTo(1, 12);
    expect(() => F.subtractOuterProduct(spring)).toThrow(/not be positive definite/);
  });

  it("can be a Schur complement, but not the block that is eliminated", () => {
    const { matrix } = schurComplement(onGrid(40, [1, -1]), range(40));
    expect(plainNorm(matrix.multiply(new Float64Array(40).fill(1)))).toBeLessThan(1e-12);
    expect(() => schurComplement(onGrid(4, [1, -1]), [])).toThrow(/regular block/);
    expect(() => schurComplement(poisson([4]), [1, 1])).toThrow(/kept\[1\]/);
  });
});

it("inverts large fronts, and single-precision ones", () => {
  const A = poisson([14, 14, 14]);
  const F = sparseCholesky(A);
  const [double, single] = [
    F.inverseDiagonal(),
    sparseCholesky(A, { precision: "single" }).inverseDiagonal(),
  ];
  for (const i of [0, 777, 1500])
    expect(double[i] / F.solve(new Float64Array(A.rows).fill(1, i, i + 1))[i]).toBeCloseTo(1, 12);
  expectClose(single, double, 1e-5);
});

it("finds entries of the inverse where one triangle stores a zero", () => {
  const zero = SparseMatrix.fromTriplets({
    rows: 9,
    cols: 9,
    rowIndices: [0],
    colIndices: [8],
    values: [0],
  });
  const A = poisson([9]).add(zero);
  expect(sparseCholesky(A).selectedInverse().get(0, 8)).toBeCloseTo(inverseOf(A).get(0, 8), 12);
});

it("says what takes no outer product", () => {
  const [A, W] = [poisson([5]), termsOf(5, 1, 1, "real")];
  for (const F of [sparseLu(A), sparseQr(A)])
    expect(() => F.addOuterProduct(W)).toThrow(/Cholesky or LDLᵀ.*update/);
  expect(() => factorize(A).addOuterProduct(termsOf(4, 1, 1, "real"))).toThrow(/W.*5 rows/);
  expect(() => factorize(A).addOuterProduct(W.scale({ re: 0, im: 1 }))).toThrow(/W.*real/);
});
