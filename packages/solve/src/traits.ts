import { type Field, matrixProperties, type Operator, type SparseMatrix } from "@favard/kernels";
import {
  abs,
  arithmeticOf,
  type Csr,
  csrOf,
  findEntry,
  layOut,
  rangeOf,
  sub,
  withArena,
} from "@favard/kernels/internal";

/** The properties of a square matrix on which the choice of plan rests. */
export interface Traits {
  readonly isHermitian: boolean;
  /** Hermitian with a positive diagonal. */
  readonly mayBeDefinite: boolean;
  readonly hasFullDiagonal: boolean;
  /** In every row, the diagonal entry outweighs the others by a margin. */
  readonly isStronglyDominant: boolean;
  /** Like a discrete Laplacian: nearly Hermitian, and most rows sum to nearly nothing. */
  readonly isDiffusive: boolean;
  /** The multiplications of eliminating within the band, in the order given. */
  readonly bandWork: number;
  /** The work that the longest row alone can cause in an incomplete factorisation. */
  readonly longRowWork: number;
}

/** Jacobi's iteration gains at least this factor a step on a strongly dominant matrix. */
const DOMINANCE = 0.8;
/** A row is balanced if its sum is at most this share of its diagonal entry. */
const BALANCE = 0.02;
/** Diffusion outweighs convection while mirrored entries differ by less than this share of their sum. */
const CONVECTION = 0.5;
/** Rows that are looked at to judge the kind of problem. */
const SAMPLE = 1009;

function isStronglyDominant(A: Csr): boolean {
  const arithmetic = arithmeticOf(A.field);
  for (let i = 0; i < A.rows; i++) {
    let margin = 0;
    for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++) {
      margin += (A.colIndices[k] === i ? DOMINANCE : -1) * arithmetic.abs(A.data, k);
    }
    if (margin <= 0) return false;
  }
  return true;
}

function isDiffusive(A: Csr): boolean {
  const { rows, rowPointers, colIndices, data } = A;
  const arithmetic = arithmeticOf(A.field);
  const { width } = arithmetic;
  const count = Math.min(rows, SAMPLE);
  let typical = 0;
  for (let s = 0; s < count; s++) {
    // Steps of the golden ratio fall into no rhythm with a grid.
    const i = Math.floor((((s * (Math.sqrt(5) - 1)) / 2) % 1) * rows);
    const sum = new Float64Array(2);
    let [diagonal, even, odd] = [0, 0, 0];
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
      arithmetic.add(sum, 0, data, k);
      if (colIndices[k] === i) {
        diagonal = arithmetic.abs(data, k);
        continue;
      }
      const mirror = findEntry(A, colIndices[k], i);
      const other = mirror < 0 ? 0 : data[width * mirror];
      even += Math.abs(data[width * k] + other);
      odd += Math.abs(data[width * k] - other);
    }
    if (arithmetic.abs(sum, 0) <= BALANCE * diagonal && odd <= CONVECTION * even) typical++;
  }
  return typical > count / 2;
}

/** Looks at the entries of `A`. */
export function traitsOf(A: SparseMatrix): Traits {
  const properties = matrixProperties(A);
  const isHermitian = properties.symmetry === (A.field === "real" ? "symmetric" : "hermitian");
  return {
    isHermitian,
    mayBeDefinite: isHermitian && properties.positiveDiagonals === A.rows,
    hasFullDiagonal: properties.zeroDiagonals === 0,
    isStronglyDominant: isStronglyDominant(csrOf(A)),
    isDiffusive: isDiffusive(csrOf(A)),
    longRowWork: properties.longestRow ** 2,
    bandWork: A.rows * (properties.lowerBandwidth + 1) * (properties.upperBandwidth + 1),
  };
}

/** The products that `actsHermitian` takes. */
export const PROBES = 2;

/** Whether `yᴴ (A x) = (A y)ᴴ x` for random `x` and `y`, which all but proves `A` Hermitian. */
export function actsHermitian(name: string, A: Operator, field: Field): boolean {
  return withArena((arena) => {
    const space = rangeOf(A, field, arena);
    const multiply = layOut(name, A, space);
    const [x, y, Ax, Ay] = space.vectors(4);
    space.randomize(x, 1, true);
    space.randomize(y, 2, true);
    multiply(x, Ax);
    multiply(y, Ay);
    return abs(sub(space.dot(y, Ax), space.dot(Ay, x))) <= 1e-9 * space.norm(Ax);
  });
}
