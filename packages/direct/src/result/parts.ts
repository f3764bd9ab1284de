// What a method brings to the object that users hold.

import { DenseMatrix, type Scalar } from "@favard/kernels";
import { type Csr, dataOf } from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import { type LayOut, VectorSpace } from "@favard/kernels/internal-spaces";
import type { ColumnSource } from "../columns/store";
import type { Input } from "../input/input";
import type { Analysis } from "../symbolic/analysis";
import type { Inertia } from "./pivots";

/** A method, after the symbolic phase. */
export interface Method {
  readonly name: string;
  readonly analysis: Analysis;
  /** What the factorisation would cost, if no pivot is put off. */
  readonly nnz: number;
  readonly multiplications: number;
  readonly memory: number;
  readonly maxMemory: number | undefined;
  /** `nnz` again, exactly, where flat factors will store fewer zeros than fronts. */
  foretell?(input: Input): number | undefined;
  /** Factors the matrix that was planned for. If it `isLooping`, more of its kind will follow. If it `isWary`, it looks for zero pivots that rounding hides. */
  compute(input: Input, isLooping: boolean, isWary?: boolean): Parts;
  /** The method for another matrix of the same shape, on this analysis if that serves. */
  renew(input: Input): Method;
}

/** Factors new values on one pattern in place, and allocates nothing. */
export interface Stepper {
  /** False if the values need more than that, which leaves the factors spoilt. */
  step(values: Float64Array): boolean;
  /** The 1-norm of the last values. */
  oneNorm(): number;
  /** A copy of them. */
  values(): Float64Array;
  discard(): void;
}

/** One set of factors. */
export interface Parts {
  readonly name: string;
  nnz: number;
  readonly replacedPivots: number;
  readonly rank?: number;
  readonly layOut: LayOut;
  /** For Cholesky, `R⁻¹`. */
  readonly inverseFactor?: LayOut;
  /** It may overwrite `B`. */
  solveColumns(B: DenseMatrix, adjoint: boolean): DenseMatrix;
  /** The same for any `B`, where that refuses one outside the range. */
  solveAny?(B: DenseMatrix, adjoint: boolean): DenseMatrix;
  /** For Cholesky and LDLᵀ, the way to a factor by columns. */
  columns?(): ColumnSource;
  inertia(): Inertia | undefined;
  logDeterminant(skipsZeros?: boolean): { logAbs: number; sign: Scalar };
  /** The rows and the columns of the pivots that were replaced. */
  zeroPivots(): { rows: number[]; columns: number[] };
  /** For `A`, which was factored and whose pattern it may keep; absent if these factors cannot be refilled. */
  stepper?(A: Csr): Stepper | undefined;
  /** Frees the factors now. */
  discard(): void;
}

/** `solveColumns` by a layout that takes one vector at a time, and gives `rows` rows. */
export function applyToColumns(
  layOut: LayOut,
  B: DenseMatrix,
  rows: number,
  adjoint: boolean,
): DenseMatrix {
  const X = rows === B.rows ? B : DenseMatrix.zeros(rows, B.cols, B.field);
  withArena((arena) => {
    const [domain, range] = [B.rows, rows].map((length) => new VectorSpace(arena, length, B.field));
    const apply = layOut(domain, range, adjoint);
    const [b, x] = [domain.vector(), range.vector()];
    for (let j = 0; j < B.cols; j++) {
      domain.view(b).set(dataOf(B.column(j)));
      apply(b, x);
      dataOf(X.column(j)).set(range.view(x));
    }
  });
  return X;
}
