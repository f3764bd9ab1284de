// What a set of constraints comes to, whatever the matrix and the right-hand sides.
import { type Factorization, sparseLu, sparseQr } from "@favard/direct";
import type { Vector } from "@favard/kernels";
import {
  arithmeticOf,
  type Csr,
  csrOf,
  dataOf,
  fieldOf,
  filterCsr,
  hasPattern,
  identityOrder,
  sparseOf,
} from "@favard/kernels/internal-data";
import { independentRows } from "../../inspect/constraints";
import { flagsOf } from "../../inspect/prescribed";
import { rowWeights, scaled } from "../../inspect/units";
import { differenceOf, isSame, largestOf, picked, placed, productOf } from "../../inspect/vectors";
import { eliminateShort } from "./eliminate";

/** Any constraint may miss by this share of the largest unknown, from the rounding of the others. */
const ROUNDING = 64 * Number.EPSILON;
/** A row takes part in a contradiction if its weight there is at least this share of the largest. */
const INVOLVED = 1e-7;

/** Constraints, sorted into those that are eliminated, those that form a border, and those that follow from them. */
export class Ties {
  readonly slaves: Int32Array;
  /** `x = T z` keeps the eliminated constraints, for any `z`. */
  readonly T: Csr;
  /** The rows of the border, and the same times `T`. */
  readonly borderRows: Int32Array;
  readonly border: Csr;
  /** `C` here is the caller's, with each row times its scale. Values and multipliers are scaled to match. */
  readonly scales: Float64Array;
  private readonly C: Csr;
  private readonly free: Csr;
  private readonly rows: Int32Array;
  /** The eliminated rows, in the columns of their slaves. */
  private readonly pivots: Factorization | undefined;

  constructor(
    private readonly given: Csr,
    readonly fixed: Int32Array,
    weights: Float64Array,
  ) {
    this.scales = rowWeights(given).map((weight) => 2 ** Math.floor(Math.log2(weight)));
    const colScales = new Float64Array(given.cols).fill(1);
    this.C = scaled(given, { rowScales: this.scales, colScales });
    const isFixed = flagsOf(given.cols, fixed);
    this.free = filterCsr(this.C, (_, j) => !isFixed[j]);
    const { rows, slaves, T, longRows, long } = eliminateShort(this.free, weights);
    [this.rows, this.slaves, this.T] = [rows, slaves, T];
    const independent = independentRows(long);
    this.borderRows = Int32Array.from(independent, (k) => longRows[k]);
    this.border = csrOf(sparseOf(long).submatrix(independent, identityOrder(given.cols)));
    if (rows.length > 0)
      this.pivots = sparseLu(sparseOf(this.C).submatrix(rows, slaves), { zeroPivots: "replace" });
  }

  /** Whether these are the ties of `C`, with the given unknowns fixed. */
  isFor(C: Csr, fixed: Int32Array): boolean {
    return (
      hasPattern(C, this.given) && isSame(C.data, this.given.data) && isSame(fixed, this.fixed)
    );
  }

  /** `d − C x` */
  gapOf(x: Vector, d: Vector): Vector {
    return differenceOf(d, productOf(this.C, x));
  }

  /** The change of the slaves that closes the `gap` in the eliminated rows. */
  closing(gap: Vector): Vector {
    const own = picked(gap, this.rows);
    return placed(this.pivots?.solve(own) ?? own, this.slaves, this.C.cols);
  }

  /** The multipliers with `Cᴴ λ = force` at the slaves, given those of the border. */
  multipliersOf(force: Vector, ofBorder: Vector): Vector {
    const { C, rows } = this;
    const known = placed(ofBorder, this.borderRows, C.rows);
    const left = picked(differenceOf(force, productOf(C, known, true)), this.slaves);
    return placed(this.pivots?.solveAdjoint(left) ?? left, rows, C.rows, known);
  }

  /** The rows that `x` misses by more than `rtol` of their terms. */
  missedRows(x: Vector, d: Vector, rtol: number): number[] {
    const { rows, rowPointers, colIndices, data, field } = this.C;
    const [entries, vectors] = [arithmeticOf(field), arithmeticOf(fieldOf(x))];
    const [gap, noise] = [dataOf(this.gapOf(x, d)), ROUNDING * largestOf(x)];
    return [...Array(rows).keys()].filter((i) => {
      let allowed = rtol * vectors.abs(dataOf(d), i);
      for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++)
        allowed += entries.abs(data, k) * (rtol * vectors.abs(dataOf(x), colIndices[k]) + noise);
      return !(vectors.abs(gap, i) <= allowed);
    });
  }

  /** The first of the `missed` rows, if all follow from others, with those others; and the fixed unknowns in them. */
  conflictOf(missed: readonly number[]): { rows: number[]; fixed: number[] } | undefined {
    const { C, borderRows, border } = this;
    const isHeld = flagsOf(C.rows, [...this.rows, ...borderRows]);
    if (missed.some((i) => isHeld[i])) return undefined;
    const arithmetic = arithmeticOf(C.field);
    const unit = placed(Float64Array.of(1), [missed[0]], C.rows);
    const row = productOf(this.free, unit, true);
    const ofBorder =
      borderRows.length > 0
        ? sparseQr(sparseOf(border).adjoint()).solve(productOf(this.T, row, true))
        : new Float64Array(0);
    const combination = differenceOf(unit, this.multipliersOf(row, ofBorder));
    const least = INVOLVED * largestOf(combination);
    const isLarge = (v: Vector) => (i: number) => arithmetic.abs(dataOf(v), i) > least;
    return {
      rows: [...Array(C.rows).keys()].filter(isLarge(combination)),
      fixed: [...new Set(this.fixed)].filter(isLarge(productOf(C, combination, true))),
    };
  }
}
