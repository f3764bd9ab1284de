// Arguments and results in a form that can cross between threads.
import { ArgumentTypeError, ComplexVector, DenseMatrix, type Field } from "@favard/kernels";
import {
  type Csr,
  csrOf,
  isComplexVector,
  isSparseMatrix,
  sparseOf,
} from "@favard/kernels/internal-data";

/** The arrays that travel as they are. Any other typed array travels as doubles. */
export const ARRAY_TYPES = { Float64Array, Float32Array, Int32Array, Uint32Array };

/** One of `ARRAY_TYPES`. */
export type Numbers = Float64Array | Float32Array | Int32Array | Uint32Array;

/** A value without its classes and typed arrays. */
export type Outline =
  | { readonly kind: "plain"; readonly value: unknown }
  | { readonly kind: "numbers"; readonly index: number }
  | { readonly kind: "list"; readonly items: readonly Outline[] }
  | {
      readonly kind: keyof typeof MAKERS;
      readonly members: readonly (readonly [string, Outline])[];
    };

/** A value, with its typed arrays apart so that they can be moved or sent in pieces. */
export interface Parcel {
  readonly outline: Outline;
  readonly arrays: Numbers[];
}

type Members = Record<string, unknown>;

const MAKERS = {
  object: (members: Members): unknown => members,
  sparse: (members: Members): unknown => sparseOf(members as unknown as Csr),
  complex: ({ data }: Members): unknown => new ComplexVector(data as Float64Array),
  dense: ({ rows, cols, field, data }: Members): unknown =>
    Reflect.construct(DenseMatrix, [rows, cols, field as Field, data]),
};

/** A plain array of more numbers than this travels as a typed one, which costs the sender less. */
const LONG_LIST = 2 ** 16;
/** Deeper than this, a value can only be a circle. */
const MAX_DEPTH = 16;

/** The name of the type of `array`, also if it comes from another realm. */
export function typeOf(array: Numbers): keyof typeof ARRAY_TYPES {
  return array[Symbol.toStringTag];
}

function membersOf(value: object): [kind: keyof typeof MAKERS, members: object] {
  if (isSparseMatrix(value)) return ["sparse", csrOf(value)];
  if (DenseMatrix.isDense(value)) return ["dense", value];
  return [isComplexVector(value) ? "complex" : "object", value];
}

/** The `values`, by the names that errors use for them. The parcel shares their typed arrays. */
export function pack(values: Members): Parcel {
  const arrays: Numbers[] = [];
  function outlineOf(name: string, value: unknown, depth: number): Outline {
    const isOperator = typeof (value as Members | undefined)?.apply === "function";
    if (!isOperator && (typeof value !== "object" || value === null))
      return { kind: "plain", value };
    if (ArrayBuffer.isView(value) && "length" in value) {
      const array = value as Numbers;
      return {
        kind: "numbers",
        index: arrays.push(typeOf(array) in ARRAY_TYPES ? array : new Float64Array(array)) - 1,
      };
    }
    if (Array.isArray(value) && depth < MAX_DEPTH) {
      if (!value.every((item) => typeof item === "number"))
        return {
          kind: "list",
          items: Array.from(value, (item, k) => outlineOf(`${name}[${k}]`, item, depth + 1)),
        };
      return value.length > LONG_LIST
        ? outlineOf(name, new Float64Array(value), depth)
        : { kind: "plain", value: value.slice() };
    }
    const [kind, members] = membersOf(value as object);
    if ((isOperator && kind === "object") || depth >= MAX_DEPTH) {
      const expected = "a matrix or other plain data, which can be sent to a worker";
      throw new ArgumentTypeError(
        name,
        expected,
        isOperator ? "a function or an operator" : "an object that holds itself",
      );
    }
    return {
      kind,
      members: Object.entries(members).map(([key, item]) => [key, outlineOf(key, item, depth + 1)]),
    };
  }
  return { outline: outlineOf("", values, 0), arrays };
}

/** The values that were packed, which own the parcel's arrays. */
export function unpack({ outline, arrays }: Parcel): Members {
  function build(part: Outline): unknown {
    if (part.kind === "plain")
      return Array.isArray(part.value) ? Array.from(part.value) : part.value;
    if (part.kind === "list") return Array.from(part.items, build);
    if (part.kind !== "numbers")
      return MAKERS[part.kind](
        Object.fromEntries(part.members.map(([key, item]) => [key, build(item)])),
      );
    // Under Jest, what a worker sends belongs to another realm than this code.
    const array = arrays[part.index];
    return new ARRAY_TYPES[typeOf(array)](
      array.buffer as ArrayBuffer,
      array.byteOffset,
      array.length,
    );
  }
  return build(outline) as Members;
}

/** `parcel` with copies of its arrays, the shortest first, for as long as they fit in `bytes`. */
export function snapshot({ outline, arrays }: Parcel, bytes: number): Parcel {
  const copies = [...arrays];
  let left = bytes;
  for (const k of [...arrays.keys()].sort((p, q) => arrays[p].byteLength - arrays[q].byteLength)) {
    left -= arrays[k].byteLength;
    if (left >= 0) copies[k] = arrays[k].slice();
  }
  return { outline, arrays: copies };
}
