import { checkLength, checkNumber, describe, findNonFinite, isArray } from "../checks/arguments";
import { ArgumentRangeError, ArgumentTypeError } from "../errors";
import { arithmeticOf } from "../scalar/arithmetic";
import { commonField, type Field, type Scalar, type ScalarOf } from "../scalar/scalar";
import { ComplexVector } from "./complex-vector";

/** The vectors of a field. */
export type VectorOf<F extends Field> = { real: Float64Array; complex: ComplexVector }[F];

/** A real or a complex vector. */
export type Vector = Float64Array | ComplexVector;

/** What is accepted as a vector: any array of numbers, or a `ComplexVector`. */
export type VectorInput = ArrayLike<number> | ComplexVector;

/** The field of a vector. */
export type FieldOf<V extends VectorInput> = V extends ComplexVector ? "complex" : "real";

/** The field of a result that combines data of the fields `F` and `G`. */
export type CommonField<F extends Field, G extends Field> = F extends "complex" ? "complex" : G;

/** Whether `value` is a `ComplexVector`, from this copy of the package or another. */
export function isComplexVector(value: unknown): value is ComplexVector {
  const candidate = value as Partial<ComplexVector> | undefined;
  return (
    candidate?.data instanceof Float64Array &&
    candidate.data.length === 2 * Number(candidate.length)
  );
}

/** The field of `vector`. */
export function fieldOf(vector: VectorInput): Field {
  return isComplexVector(vector) ? "complex" : "real";
}

/** The doubles of `vector`, shared with it. */
export function dataOf(vector: Vector): Float64Array {
  return isComplexVector(vector) ? vector.data : vector;
}

/** The vector of `field` whose doubles are `data`, shared with it. */
export function wrap<F extends Field>(data: Float64Array, field: F): VectorOf<F> {
  return (field === "complex" ? new ComplexVector(data) : data) as VectorOf<F>;
}

/** `data` of the field `from` as data of the field `to`; the same array if they agree. */
export function promote(data: Float64Array, from: Field, to: Field): Float64Array {
  return from === to ? data : ComplexVector.fromParts(data).data;
}

/** The doubles of `vector` as a vector of `field`, shared with it where they can be. */
export function dataIn(vector: Vector, field: Field): Float64Array {
  return promote(dataOf(vector), fieldOf(vector), field);
}

/** The argument `name` as a vector, shared with it where it can be. Entries may be NaN. */
export function asVector(name: string, value: unknown): Vector {
  if (value instanceof Float64Array || isComplexVector(value)) return value;
  if (!isArray(value)) {
    const expected = "a Float64Array, an array of numbers or a ComplexVector";
    throw new ArgumentTypeError(name, expected, describe(value));
  }
  const vector = new Float64Array(value.length);
  for (let i = 0; i < value.length; i++) {
    const entry = value[i];
    if (typeof entry === "number") vector[i] = entry;
    else checkNumber(`${name}[${i}]`, entry, "a number");
  }
  return vector;
}

/** The argument `name` as a vector with finite entries, shared with it where it can be. */
export function asFiniteVector(name: string, value: unknown): Vector {
  const vector = asVector(name, value);
  const data = dataOf(vector);
  const bad = findNonFinite(data);
  if (bad < 0) return vector;
  const index = data === vector ? bad : bad >> 1;
  throw new ArgumentRangeError(`${name}[${index}]`, "a finite number", String(data[bad]));
}

/** The 2-norm of `x`, without overflow or underflow on the way. */
export function norm(x: VectorInput): number {
  const data = dataOf(asVector("x", x));
  return arithmeticOf("real").norm(data.length, data, 0);
}

/** The inner product `xᴴ y`, which conjugates `x`. */
export function dot<X extends VectorInput, Y extends VectorInput>(
  x: X,
  y: Y,
): ScalarOf<CommonField<FieldOf<X>, FieldOf<Y>>>;
export function dot(x: VectorInput, y: VectorInput): Scalar {
  const [u, v] = [asVector("x", x), asVector("y", y)];
  checkLength("y", v.length, u.length, "as x");
  const field = commonField(fieldOf(u), fieldOf(v));
  return arithmeticOf(field).dot(u.length, dataIn(u, field), 0, dataIn(v, field), 0);
}
