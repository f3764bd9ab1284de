import { randomArray, seededRandom } from "@favard/testing";
import fc from "fast-check";
import { ComplexVector, DenseMatrix, SparseMatrix } from "../src/index";

fc.configureGlobal({ seed: 1935, numRuns: 60 });

export const fields = ["real", "complex"];
export const seeds = fc.nat(1e6);
/** Empty, odd, and on both sides of a chunk's end. */
export const sizes = fc.oneof(fc.nat(9), fc.constantFrom(33, 511, 512, 513, 1031, 4501));

export function randomVector(n, field, seed) {
  return field === "real" ? randomArray(n, seed) : new ComplexVector(randomArray(2 * n, seed));
}

export function randomDense(rows, cols, field, seed) {
  const A = DenseMatrix.zeros(rows, cols, field);
  A.data.set(randomArray(A.data.length, seed));
  return A;
}

const PATTERNS = {
  /** With empty rows, and one that is full. */
  ragged: (i, cols, random) => {
    const length = i === 2 ? 3 * cols : Math.floor(random() * 6);
    return Array.from({ length }, () => Math.floor(random() * cols));
  },
  banded: (i) => [i - 7, i - 1, i, i + 1, i + 7],
  blocks: (i) => [0, 1, 2, 3].map((k) => i - (i % 4) + k),
  diagonal: (i) => [i],
};

export const patterns = fc.constantFrom(...Object.keys(PATTERNS));

export function randomSparse(rows, cols, field, pattern, seed) {
  const random = seededRandom(seed);
  const entries = Array.from({ length: rows }, (_, i) =>
    PATTERNS[pattern](i, cols, random)
      .filter((j) => j >= 0 && j < cols)
      .map((j) => [i, j]),
  ).flat();
  return SparseMatrix.fromTriplets({
    rows,
    cols,
    rowIndices: entries.map(([i]) => i),
    colIndices: entries.map(([, j]) => j),
    values: randomVector(entries.length, field, seed),
  });
}
