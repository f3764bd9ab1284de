// The diagonal similarity that makes the entries off the diagonal least. It changes no eigenvalue, and
// takes away as much of their sensitivity as a scaling can.
import { SparseMatrix } from "@favard/kernels";
import {
  arithmeticOf,
  type Csr,
  findEntry,
  rowOfEntries,
  sparseOf,
  transposeCsr,
} from "@favard/kernels/internal-data";
import { cg } from "@favard/krylov";

const SWEEPS = 30;
const NEWTON_STEPS = 30;
/** Newton's method may pass over this many entries in all. */
const BUDGET = 1e8;
/** An exponent that moves by less than this has settled. */
const SETTLED = 0.25;

/** `A` with entry `(i, j)` times `2^(exponents[j] − exponents[i])`. */
export function balanced(A: Csr, exponents: Float64Array): Csr {
  const shift = arithmeticOf(A.field).width - 1;
  const rows = rowOfEntries(A);
  const data = A.data.map(
    (entry, k) =>
      entry && entry * 2 ** (exponents[A.colIndices[k >> shift]] - exponents[rows[k >> shift]]),
  );
  return { ...A, data };
}

function totalOf(W: Csr, exponents: Float64Array): number {
  return balanced(W, exponents).data.reduce((sum, weight) => sum + weight, 0);
}

/** The exponents that make the links of a spanning tree equal to their mirrors; exact for a reversible chain. */
function alongTree(W: Csr): Float64Array {
  const exponents = new Float64Array(W.rows).fill(NaN).fill(0, 0, 1);
  const queue = [0];
  for (const i of queue) {
    for (let k = W.rowPointers[i]; k < W.rowPointers[i + 1]; k++) {
      const j = W.colIndices[k];
      const mirror = Number.isNaN(exponents[j]) ? findEntry(W, j, i) : -1;
      if (mirror < 0) continue;
      exponents[j] = exponents[i] + (Math.log2(W.data[mirror]) - Math.log2(W.data[k])) / 2;
      queue.push(j);
    }
  }
  return exponents.map((exponent) => exponent || 0);
}

/** Osborne's sweeps, which match each row to its column in turn, and so remove what is rough. */
function sweep(W: Csr, exponents: Float64Array): void {
  const rows = balanced(W, exponents);
  const columns = transposeCsr(rows);
  const scales = new Float64Array(W.rows).fill(1);
  for (let round = 0, change = Infinity; round < SWEEPS && change > 1 + SETTLED; round++) {
    change = 1;
    for (let i = 0; i < W.rows; i++) {
      let [out, into] = [0, 0];
      for (let k = rows.rowPointers[i]; k < rows.rowPointers[i + 1]; k++)
        out += rows.data[k] * scales[rows.colIndices[k]];
      for (let k = columns.rowPointers[i]; k < columns.rowPointers[i + 1]; k++)
        into += columns.data[k] / scales[columns.colIndices[k]];
      const next = Math.sqrt(out) / Math.sqrt(into);
      if (!(next > 0 && next < Infinity)) continue;
      change = Math.max(change, next / scales[i], scales[i] / next);
      scales[i] = next;
    }
  }
  for (const [i, scale] of scales.entries()) exponents[i] += Math.log2(scale);
}

/** A step of Newton's method, whose matrix is the Laplacian of the graph. It removes what is smooth. */
function newtonStep(
  W: Csr,
  exponents: Float64Array,
  maxIterations: number,
): { step: Float64Array; iterations: number } {
  const links = sparseOf(balanced(W, exponents)) as SparseMatrix<"real">;
  const [out, into] = [links.rowSums(), links.columnSums()];
  const degrees = out.map((sum, i) => (sum + into[i]) * (1 + 2 ** -40) || 1);
  const L = SparseMatrix.fromDiagonal(degrees).subtract(links.add(links.transpose()));
  const preconditioner = SparseMatrix.fromDiagonal(
    degrees.map((degree) => Math.min(1 / degree, 2 ** 1000)),
  );
  const slope = out.map((sum, i) => (sum - into[i]) / Math.LN2);
  const { x, iterations } = cg(L, slope, { preconditioner, rtol: 1e-4, maxIterations });
  return { step: x.map((entry) => entry - x[0]), iterations };
}

/**
 * Whole exponents for `balanced`, given the sizes `W` of the entries off the diagonal of an irreducible matrix.
 *
 * @see Osborne, "On pre-conditioning of matrices" (1960); Cohen, Madry, Tsipras and Vladu, "Matrix
 * scaling and balancing via box constrained Newton's method and interior point methods" (2017)
 */
export function balancingExponents(W: Csr): Float64Array {
  const [none, tree] = [new Float64Array(W.rows), alongTree(W)];
  let exponents = totalOf(W, tree) < totalOf(W, none) ? tree : none;
  sweep(W, exponents);
  let left = Math.floor(BUDGET / W.colIndices.length) - 100;
  for (let round = 0; round < NEWTON_STEPS && left > 0; round++) {
    const { step, iterations } = newtonStep(W, exponents, Math.min(left, 4 * W.rows));
    const [start, total] = [exponents, totalOf(W, exponents)];
    const longest = step.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    for (let length = 1; length * longest > SETTLED && exponents === start; length /= 2) {
      const next = start.map((exponent, i) => exponent + length * step[i]);
      if (totalOf(W, next) < total) exponents = next;
    }
    if (exponents === start) break;
    left -= iterations + 100;
  }
  // A mild scaling gains nothing, and its rounding would spoil a structure.
  const isMild = exponents.every((exponent) => Math.abs(exponent - exponents[0]) < 2);
  return exponents.map((exponent) => (isMild ? 0 : Math.round(exponent)));
}
