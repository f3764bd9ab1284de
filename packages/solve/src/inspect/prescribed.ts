// Unknowns whose values are known: by the option `fixed`, or from rows of the identity.
import { ArgumentRangeError, type Field, type Operator, type Vector } from "@favard/kernels";
import { asIndices, checkLength, checkOptions } from "@favard/kernels/internal-checks";
import {
  addCsr,
  arithmeticOf,
  asFiniteVector,
  type Csr,
  dataIn,
  dataOf,
  diagonalCsr,
  div,
  fieldOf,
  filterCsr,
  findEntry,
  wrap,
} from "@favard/kernels/internal-data";
import { shareOf } from "@favard/preconditioners/internal";
import type { FixedValues } from "../options";
import { SharedRows } from "./shared-rows";
import { columnLengths, resized, stacked } from "./stacked";
import { applyOperator, copyVector, differenceOf, placed, productOf, zeros } from "./vectors";

/** 1 at each of the `indices`, and 0 elsewhere. */
export function flagsOf(length: number, indices: ArrayLike<number>): Uint8Array {
  const flags = new Uint8Array(length);
  for (let k = 0; k < indices.length; k++) flags[indices[k]] = 1;
  return flags;
}

/** A matrix in two parts, by whether an entry ties an unknown to a known one. */
export interface Parted {
  /** The matrix with zeros for those entries. Its pattern is unchanged. */
  readonly free: Csr;
  /** The entries that were in the other rows of the known columns. */
  readonly coupling: Csr;
}

/** Takes the rows and columns `known` out of `A`, but for their diagonal entries. */
export function partKnown(A: Csr, known: ArrayLike<number>): Parted {
  const { rows, rowPointers, colIndices } = A;
  const { width } = arithmeticOf(A.field);
  const isKnown = flagsOf(A.cols, known);
  const data = A.data.slice();
  const pointers = new Int32Array(rows + 1);
  const [columns, values]: number[][] = [[], []];
  for (let i = 0; i < rows; i++) {
    const own = isKnown[i];
    for (let k = rowPointers[i], end = rowPointers[i + 1]; k < end; k++) {
      if ((own | isKnown[colIndices[k]]) === 0 || colIndices[k] === i) continue;
      if (!own) columns.push(colIndices[k]);
      for (let part = width * k; part < width * (k + 1); part++) {
        if (!own) values.push(data[part]);
        data[part] = 0;
      }
    }
    pointers[i + 1] = columns.length;
  }
  const coupling = {
    ...A,
    rowPointers: pointers,
    colIndices: Int32Array.from(columns),
    data: Float64Array.from(values),
  };
  return { free: { ...A, data }, coupling };
}

/**
 * Solves the `rows` of `A` that have only a diagonal entry, and moves their `coupling` to the others
 * over to the right-hand side. Across processes, `extend` adds the ghosts to a vector.
 */
export function moveKnown(
  A: Csr,
  {
    rows,
    coupling,
    extend,
  }: { rows: readonly number[]; coupling: Csr; extend?(x: Vector): Vector },
  r: Vector,
): { rhs: Vector; known: Vector } {
  const [vectors, entries] = [arithmeticOf(fieldOf(r)), arithmeticOf(A.field)];
  const known = zeros(r.length, fieldOf(r));
  for (const i of rows) {
    const pivot = entries.get(A.data, findEntry(A, i, i));
    vectors.set(dataOf(known), i, div(vectors.get(dataOf(r), i), pivot));
  }
  const rhs = differenceOf(r, productOf(coupling, extend?.(known) ?? known));
  for (const i of rows) vectors.set(dataOf(rhs), i, 0);
  return { rhs, known };
}

/** The checked indices and values of the option `fixed`, for a matrix of order `n`. */
export function checkFixed(fixed: FixedValues, n: number): { indices: Int32Array; values: Vector } {
  checkOptions(fixed, { indices: () => {}, values: () => {} });
  const indices = asIndices("fixed.indices", fixed.indices, n - 1).slice();
  const values = asFiniteVector("fixed.values", fixed.values);
  checkLength("fixed.values", values.length, indices.length, "one for each index");
  return { indices, values };
}

/** The vector of length `n` with the `fixed` values in their places. */
export function heldVector(
  { indices, values }: ReturnType<typeof checkFixed>,
  n: number,
  field: Field,
): Vector {
  const given = dataIn(values, field);
  const held = placed(wrap(given, field), indices, n);
  const [data, { width }] = [dataOf(held), arithmeticOf(field)];
  for (let k = 0; k < given.length; k++) {
    const i = indices[k >> (width - 1)];
    if (data[width * i + (k % width)] !== given[k])
      throw new ArgumentRangeError(
        "fixed",
        "one value for each unknown",
        `two different ones for unknown ${i}`,
      );
  }
  return held;
}

/** The system that is left when some unknowns are held. It keeps their places, and solves for 0 there. A square one drops their equations. */
export class Prescribed {
  /** The operator of that system. */
  readonly rest: Operator | Csr;
  private readonly coupling: Csr | undefined;

  constructor(
    private readonly A: Operator,
    given: Csr | undefined,
    readonly indices: Int32Array,
  ) {
    if (given && A.rows !== A.cols) {
      const isHeld = flagsOf(A.cols, indices);
      const lengths = columnLengths(given);
      const weights = new Float64Array(indices).map((j) => lengths[j] || 1);
      this.rest = stacked(
        filterCsr(given, (_, j) => !isHeld[j]),
        indices,
        weights,
      );
      this.coupling = given;
      return;
    }
    const share = shareOf(A);
    const shared = share && new SharedRows(share);
    const entries = shared?.A ?? given;
    if (!entries) {
      this.rest = {
        rows: A.rows,
        cols: A.cols,
        field: A.field,
        apply: (x, y) => this.applyRest(x, y),
        applyAdjoint:
          A.rows === A.cols
            ? undefined
            : (y, x) => {
                A.applyAdjoint?.(y, x);
                this.cleared(x);
              },
      };
      return;
    }
    const arithmetic = arithmeticOf(entries.field);
    const { free, coupling } = partKnown(entries, shared?.columnsOf(indices) ?? indices);
    const missing = new Float64Array(A.rows);
    for (const i of indices) {
      const at = findEntry(free, i, i);
      // The dropped equation may have had any diagonal entry, and a positive one keeps a matrix definite.
      if (at < 0) missing[i] = 1;
      else arithmetic.set(free.data, at, arithmetic.abs(free.data, at) || 1);
    }
    const rest = missing.includes(1)
      ? addCsr(free, { ...diagonalCsr(missing, "real"), cols: free.cols })
      : free;
    this.rest = shared?.distribute(rest) ?? rest;
    this.coupling = shared ? undefined : coupling;
  }

  /** The right-hand side that is left of `b`, and the vector with `values` in their places. */
  pose(b: Vector, values: Vector): { rhs: Vector; held: Vector } {
    const { A, indices, coupling } = this;
    const held = heldVector({ indices, values }, A.cols, fieldOf(b));
    const rhs = differenceOf(b, coupling ? productOf(coupling, held) : applyOperator(A, held));
    return { rhs: A.rows === A.cols ? this.cleared(rhs) : resized(rhs, this.rest.rows), held };
  }

  /** Sets the held entries of `x` to zero. */
  cleared(x: Vector): Vector {
    const arithmetic = arithmeticOf(fieldOf(x));
    for (const i of this.indices) arithmetic.set(dataOf(x), i, 0);
    return x;
  }

  private applyRest(x: Vector, y: Vector): void {
    this.A.apply(this.cleared(copyVector(x)), y);
    if (this.A.rows !== this.A.cols) return;
    const arithmetic = arithmeticOf(fieldOf(x));
    for (const i of this.indices) arithmetic.copy(dataOf(y), i, dataOf(x), i);
  }
}
