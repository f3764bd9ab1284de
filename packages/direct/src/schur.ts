import {
  ArgumentRangeError,
  type CommonField,
  DenseMatrix,
  FactorizationError,
  type Field,
  type FieldOf,
  SparseMatrix,
  type Vector,
  type VectorInput,
  type VectorOf,
} from "@favard/kernels";
import { asIndices, checkLength } from "@favard/kernels/internal-checks";
import {
  arithmeticOf,
  asFiniteVector,
  commonField,
  dataIn,
  dataOf,
  fieldOf,
  identityOrder,
  invertPermutation,
  re,
  wrap,
} from "@favard/kernels/internal-data";
import { sparseCholesky } from "./cholesky/sparse-cholesky";
import { ColumnStore } from "./columns/store";
import { factorize } from "./factorize";
import { asSquare } from "./input/input";
import { type Factorization, partsOf } from "./result/factorization";
import { renumbered } from "./transform";

/** A system that has been condensed onto some of its unknowns. */
export interface SchurComplement<F extends Field = Field> {
  /** What is left of `A` on the kept unknowns, in the order in which they were given. */
  readonly matrix: DenseMatrix<F>;
  /** The right-hand side for `matrix`, from that for `A`. */
  reduce<V extends VectorInput>(b: V): VectorOf<CommonField<F, FieldOf<V>>>;
  /** The whole `x`, from `b` and the values `y` of the kept unknowns. */
  expand<V extends VectorInput, Y extends VectorInput>(
    b: V,
    y: Y,
  ): VectorOf<CommonField<F, CommonField<FieldOf<V>, FieldOf<Y>>>>;
}

/** The columns that are solved for together. */
const GROUP = 32;

/** `a − b`, in place. */
function subtract(a: Float64Array, b: Float64Array): void {
  arithmeticOf("real").axpy(b.length, -1, b, 0, a, 0);
}

/**
 * For a semidefinite `A`: eliminates the inner unknowns in `order`, and reads the complement from the columns of the
 * factor that follow. Doubling their diagonal entries keeps those definite when the complement is singular.
 */
function byElimination(
  A: SparseMatrix,
  order: Int32Array,
  kept: Int32Array,
): DenseMatrix | undefined {
  const arithmetic = arithmeticOf(A.field);
  const [shifts, placeOf] = [new Float64Array(A.rows), new Int32Array(A.rows)];
  for (const [k, i] of kept.entries()) [shifts[i], placeOf[i]] = [re(A.get(i, i)), k];
  let F: Factorization;
  try {
    F = sparseCholesky(A.add(SparseMatrix.fromDiagonal(shifts)), { ordering: [...order, ...kept] });
  } catch (error) {
    if (error instanceof FactorizationError) return undefined;
    throw error;
  }
  const source = partsOf(F)?.parts.columns?.();
  const store = source && new ColumnStore(source);
  partsOf(F)?.discard(true);
  const R = DenseMatrix.zeros(kept.length, kept.length, A.field);
  store?.read(({ starts, ends, rows, values, pivots }) => {
    for (const [k, i] of kept.entries()) {
      const j = store.stepOf[i];
      R.set(k, k, 1);
      for (let p = starts[j]; p < ends[j]; p++)
        arithmetic.copy(R.data, k * R.rows + placeOf[store.unknowns[rows[p]]], values, p);
      arithmetic.divide(R.rows, 1 / Math.sqrt(pivots[arithmetic.width * j]), R.data, k * R.rows);
    }
  });
  store?.discard();
  const S = R.multiply(R.adjoint()).transpose();
  for (const [k, i] of kept.entries()) S.set(k, k, re(S.get(k, k)) - shifts[i]);
  return S;
}

/** The factors of the block of the `inner` unknowns. */
function factorInner(A: SparseMatrix, inner: Int32Array): Factorization {
  try {
    return factorize(A.submatrix(inner, inner), { zeroPivots: "throw" });
  } catch (error) {
    if (error instanceof FactorizationError)
      error.message = `schurComplement needs a regular block of the unknowns that are not kept: ${error.message}`;
    throw renumbered(error, inner);
  }
}

/**
 * Condenses a square matrix onto the unknowns `kept`, such as the boundary of a substructure: the result is
 * `A_kk − A_ki A_ii⁻¹ A_ik`, where `i` are the other unknowns. It may be singular itself.
 *
 * @throws FactorizationError if the block of the other unknowns is singular.
 * @example
 * const { matrix, reduce, expand } = schurComplement(K, boundary);
 * const x = expand(f, lu(matrix).solve(reduce(f)));
 */
export function schurComplement<F extends Field>(
  A: SparseMatrix<F> | DenseMatrix<F>,
  kept: ArrayLike<number>,
): SchurComplement<F> {
  const whole = asSquare(A).matrix;
  const n = whole.rows;
  const outer = asIndices("kept", kept, n - 1).slice();
  const isKept = new Uint8Array(n);
  for (const [k, i] of outer.entries()) {
    if (isKept[i]++) throw new ArgumentRangeError(`kept[${k}]`, "each unknown once", `${i} again`);
  }
  const inner = identityOrder(n).filter((i) => !isKept[i]);
  const factors = factorInner(whole, inner);
  const [down, up] = [whole.submatrix(outer, inner), whole.submatrix(inner, outer)];

  function bySolves(): DenseMatrix {
    const S = whole.submatrix(outer, outer).toDense();
    const columns = up.transpose();
    for (let first = 0; first < outer.length; first += GROUP) {
      const group = identityOrder(outer.length).subarray(first, first + GROUP);
      const B = columns.submatrix(group, identityOrder(inner.length)).transpose().toDense();
      subtract(
        S.data.subarray((first * S.data.length) / S.cols),
        down.multiply(factors.solve(B)).data,
      );
    }
    return S;
  }
  const order =
    factors.name === "sparseCholesky" && outer.length > GROUP && asSquare(A).mayBeDefinite
      ? partsOf(factors)
          ?.method.analysis.unknowns()
          .map((k) => inner[k])
      : undefined;
  const matrix = (order && byElimination(whole, order, outer)) ?? bySolves();
  return { matrix, ...sidesOf(factors, down, up, inner, outer) } as SchurComplement<F>;
}

/** `reduce` and `expand`. They are made apart from the matrix, which they must not keep alive. */
function sidesOf(
  factors: Factorization,
  down: SparseMatrix,
  up: SparseMatrix,
  inner: Int32Array,
  outer: Int32Array,
): Record<"reduce" | "expand", (b: VectorInput, y: VectorInput) => Vector> {
  const n = inner.length + outer.length;
  function checked(name: string, given: VectorInput, length: number, reason: string): Vector {
    const vector = asFiniteVector(name, given);
    checkLength(name, vector.length, length, reason);
    return vector;
  }
  function part(b: Vector, indices: Int32Array, field: Field): Vector {
    const arithmetic = arithmeticOf(field);
    const [from, to] = [dataIn(b, field), new Float64Array(arithmetic.width * indices.length)];
    for (let k = 0; k < indices.length; k++) arithmetic.copy(to, k, from, indices[k]);
    return wrap(to, field);
  }
  const placeOf = invertPermutation(Int32Array.from([...inner, ...outer]));
  return {
    reduce(given) {
      const b = checked("b", given, n, "the rows of A");
      const field = commonField(up.field, fieldOf(b));
      const reduced = part(b, outer, field);
      subtract(dataOf(reduced), dataOf(down.multiply(factors.solve(part(b, inner, field)))));
      return reduced;
    },
    expand(given, values) {
      const b = checked("b", given, n, "the rows of A");
      const y = checked("y", values, outer.length, "the kept unknowns");
      const field = commonField(up.field, fieldOf(b), fieldOf(y));
      const load = part(b, inner, field);
      subtract(dataOf(load), dataIn(up.multiply(y), field));
      const both = new Float64Array(arithmeticOf(field).width * n);
      both.set(dataOf(factors.solve(load)));
      both.set(dataIn(y, field), dataOf(load).length);
      return part(wrap(both, field), placeOf, field);
    },
  };
}
