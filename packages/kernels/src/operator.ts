import {
  checkChoice,
  checkFunction,
  checkInteger,
  checkLength,
  checkOptions,
  describe,
} from "./checks/arguments";
import { ArgumentTypeError } from "./errors";
import { commonField, type Field } from "./scalar/scalar";
import {
  asVector,
  dataIn,
  dataOf,
  fieldOf,
  isComplexVector,
  type Vector,
  type VectorInput,
  type VectorOf,
  wrap,
} from "./vector/vector";

/**
 * A linear map known by its products. Matrices and preconditioners are operators, and so is any
 * object of this shape.
 *
 * In a solve, `x` and `y` are views of the solver's memory, valid during the call only, and `y`
 * starts as zeros.
 *
 * @example
 * const doubling: Operator<"real"> = {
 *   rows: 3,
 *   cols: 3,
 *   apply: (x, y) => x.forEach((value, i) => { y[i] = 2 * value; }),
 * };
 */
export interface Operator<F extends Field = Field> {
  readonly rows: number;
  readonly cols: number;
  /**
   * The kind of vector that `apply` takes. If it is left out, `apply` gets vectors of the
   * problem's field. A `"real"` operator meets a complex vector one part at a time.
   */
  readonly field?: F;
  /** Writes `A x` into `y`, and leaves `x` as it is. */
  apply(x: VectorOf<F>, y: VectorOf<F>): void;
  /** Writes `Aᴴ x` into `y`. Only some methods need it. */
  applyAdjoint?(x: VectorOf<F>, y: VectorOf<F>): void;
}

/** Throws unless `value` has the shape of an operator. */
export function checkOperator(name: string, value: unknown): asserts value is Operator {
  if (typeof value !== "object" || value === null || !("apply" in value)) {
    const hint = Array.isArray(value) ? "; SparseMatrix.fromDense converts an array of rows" : "";
    const expected = "a matrix, or an operator { rows, cols, apply(x, y) }";
    throw new ArgumentTypeError(name, expected, describe(value) + hint);
  }
  const { rows, cols, field, apply } = value as Operator;
  checkInteger(`${name}.rows`, rows);
  checkInteger(`${name}.cols`, cols);
  checkFunction(`${name}.apply`, apply);
  if (field !== undefined) checkChoice(`${name}.field`, field, ["real", "complex"]);
}

/** The size and field of a product `y = A x`. */
interface Shape {
  readonly rows: number;
  readonly cols: number;
  readonly field: Field;
}

/**
 * Checks the arguments of a public `apply(x, y)`, and returns their doubles in the field of `y`.
 * The doubles of `x` are a copy if they would overlap `y`.
 */
export function productOperands(
  A: Shape,
  adjoint: boolean,
  x: VectorInput,
  y: Vector,
): { input: Float64Array; output: Float64Array; field: Field } {
  const vector = asVector("x", x);
  const field = commonField(A.field, fieldOf(vector), fieldOf(y));
  if (field === "complex" ? !isComplexVector(y) : !(y instanceof Float64Array)) {
    const expected = field === "complex" ? "a ComplexVector" : "a Float64Array";
    throw new ArgumentTypeError("y", `${expected} to hold the product`, describe(y));
  }
  const size = `the matrix is ${A.rows}×${A.cols}`;
  checkLength("x", vector.length, adjoint ? A.rows : A.cols, size);
  checkLength("y", y.length, adjoint ? A.cols : A.rows, size);
  const input = dataIn(vector, field);
  const output = dataOf(y);
  const overlaps =
    input.buffer === output.buffer &&
    input.byteOffset < output.byteOffset + output.byteLength &&
    output.byteOffset < input.byteOffset + input.byteLength;
  return { input: overlaps ? input.slice() : input, output, field };
}

/** The option of a call that can write its result into a vector of yours. */
export interface OutOptions<F extends Field = Field> {
  /** Receives the result, and is returned. It may be the vector that was given. */
  readonly out?: VectorOf<F>;
}

/** The vector for a result of `length` entries in `field`: the `out` of `options`, or a new one. */
export function resultVector(
  options: OutOptions | undefined,
  length: number,
  field: Field,
): Vector {
  // In `vectors.map(F.solve)`, an index takes the place of the options.
  let isPlain =
    options === undefined ||
    typeof options === "number" ||
    (typeof options === "object" && options !== null);
  // The full check makes garbage, which a loop must not.
  for (const name in options) isPlain &&= name === "out";
  if (!isPlain) checkOptions(options, { out: () => {} });
  const out = options?.out;
  if (out === undefined)
    return wrap(new Float64Array(field === "complex" ? 2 * length : length), field);
  if (field === "complex" ? !isComplexVector(out) : !(out instanceof Float64Array)) {
    const expected = field === "complex" ? "a ComplexVector" : "a Float64Array";
    throw new ArgumentTypeError("out", `${expected}, as the result is ${field}`, describe(out));
  }
  checkLength("out", out.length, length, "that of the result");
  return out;
}

/** `A x`, in a new vector or in `out`. */
export function multiplyOut(A: Shape & Operator, x: VectorInput, options?: OutOptions): Vector {
  const vector = asVector("x", x);
  const y = resultVector(options, A.rows, commonField(A.field, fieldOf(vector)));
  A.apply(vector, y);
  return y;
}
