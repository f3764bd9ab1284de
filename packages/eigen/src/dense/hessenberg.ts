import { DenseMatrix, type Field } from "@favard/kernels";
import { Padded, withArena } from "@favard/kernels/internal-heap";
import { checkSquareDense } from "../checks";
import { scaleToUnit, unscale } from "../scaling";
import { condenseSquare } from "./condense";

/** `A = Q H Qᴴ`. */
export interface HessenbergForm<F extends Field = Field> {
  /** Unitary, with the first column of the identity. */
  readonly Q: DenseMatrix<F>;
  /** Zero below its subdiagonal. */
  readonly H: DenseMatrix<F>;
}

/** Overwrites `A` with its Hessenberg form, and the zero matrix `Q`, if given, with the basis. */
export function reduceToHessenberg(A: DenseMatrix, Q?: DenseMatrix): void {
  withArena((arena) => {
    const H = Padded.of(arena, A);
    const reflectors = condenseSquare(arena, "hessenberg", H, A.rows);
    H.copyTo(A);
    if (!Q) return;
    const basis = new Padded(arena, Q.rows, Q.cols, Q.field);
    for (let k = 0; k < Q.cols; k++) basis.set(k, k, 1);
    reflectors.multiply(basis, Q.cols, true);
    basis.copyTo(Q);
  });
}

/** Reduces a square matrix to upper Hessenberg form by Householder reflections. */
export function hessenberg<F extends Field>(A: DenseMatrix<F>): HessenbergForm<F> {
  checkSquareDense("A", A);
  const [H, Q] = [A.slice(), DenseMatrix.zeros(A.rows, A.rows, A.field)];
  const scale = scaleToUnit(H.data);
  reduceToHessenberg(H, Q);
  unscale("A", H.data, scale);
  return { Q, H };
}
