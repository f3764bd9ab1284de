import { ArgumentRangeError, ArgumentTypeError, DenseMatrix } from "@favard/kernels";
import {
  checkBoolean,
  checkChoice,
  checkOptions,
  describe,
  isArray,
} from "@favard/kernels/internal-checks";
import {
  csrOf,
  isComplexVector,
  isSparseMatrix,
  transposeCsr,
} from "@favard/kernels/internal-data";
import { zlibSync } from "fflate";
import { concatenate, viewOf } from "../stream/sink";
import { asMatrix, type Writable } from "../write/writable";
import { Class, Flag, HEADER_BYTES, Type } from "./layout";

/** The variables of a MAT-file, by name. An object of further ones becomes a struct. */
export interface MatlabVariables {
  readonly [name: string]: Writable | MatlabVariables;
}

/** How to write a MAT-file. */
export interface MatlabOptions {
  /** Whether to deflate each variable, as version 7 does and version 6 does not. Default: true. */
  readonly compressed?: boolean;
  /** Default: `"little"`. */
  readonly byteOrder?: "little" | "big";
  /** The variables to store as logical, such as `"mask"` or `"Problem.A"`. They hold only 0 and 1. */
  readonly logical?: readonly string[];
}

const NAME = /^[A-Za-z]\w{0,62}$/;
const FIELD_BYTES = 64;

function isWritable(value: unknown): value is Writable {
  return (
    isArray(value) || isSparseMatrix(value) || DenseMatrix.isDense(value) || isComplexVector(value)
  );
}

function entriesOf(path: string, variables: unknown): [string, unknown][] {
  if (typeof variables !== "object" || variables === null || isWritable(variables))
    throw new ArgumentTypeError(
      path,
      "an object of named matrices, such as { A }",
      describe(variables),
    );
  const bad = Object.keys(variables).find((name) => !NAME.test(name));
  if (bad === undefined) return Object.entries(variables);
  const rule = "names of a letter and at most 62 more letters, digits or underscores";
  throw new ArgumentRangeError(path, rule, describe(bad));
}

/** Writes elements as lists of pieces, so that nothing is copied before the end. */
class Writer {
  constructor(
    private readonly isLittleEndian: boolean,
    /** The names to store as logical that have not been met yet. */
    readonly logical: Set<string>,
  ) {}

  element(type: number, pieces: Uint8Array[]): Uint8Array[] {
    const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
    if (length >= 2 ** 31)
      throw new ArgumentRangeError("matrix", "less than 2 GiB for a MAT-file", `${length} bytes`);
    const padding = new Uint8Array(type === Type.Compressed ? 0 : -length & 7);
    return [this.bytesOf(Int32Array.of(type, length)), ...pieces, padding];
  }

  /** The element of a matrix or struct. A field has a `path` but no `name`. */
  variable(name: string, path: string, value: unknown): Uint8Array[] {
    const {
      flags,
      shape,
      body,
      capacity = 0,
    } = isWritable(value) ? this.matrix(path, value) : this.struct(path, value);
    return this.element(Type.Array, [
      ...this.numbers(Type.Uint32, Int32Array.of(flags, capacity)),
      ...this.numbers(Type.Int32, Int32Array.from(shape)),
      ...this.numbers(Type.Int8, new TextEncoder().encode(name)),
      ...body,
    ]);
  }

  private struct(path: string, value: unknown): Contents {
    const fields = entriesOf(path, value);
    const names = fields.map(([field]) => field.padEnd(FIELD_BYTES, "\0")).join("");
    const body = [
      // Readers expect this number in the short form of an element.
      this.bytesOf(Int32Array.of((4 << 16) | Type.Int32, FIELD_BYTES)),
      ...this.numbers(Type.Int8, new TextEncoder().encode(names)),
      ...fields.flatMap(([field, inner]) => this.variable("", `${path}.${field}`, inner)),
    ];
    return { flags: Class.Struct, shape: [1, 1], body };
  }

  private matrix(path: string, value: Writable): Contents {
    const A = asMatrix(value);
    const shape = [A.rows, A.cols];
    const stored = isSparseMatrix(A) ? transposeCsr(csrOf(A)) : A;
    const { data, field } = stored;
    const isLogical = this.logical.delete(path);
    if (isLogical && (field === "complex" || data.some((x) => x !== 0 && x !== 1)))
      throw new ArgumentRangeError(path, "only 0 and 1 in a logical matrix", "other values");
    const parts =
      field === "real"
        ? [data]
        : [0, 1].map((part) => data.subarray(data.length / 2).map((_, k) => data[2 * k + part]));
    const values = isLogical
      ? this.numbers(Type.Uint8, new Uint8Array(data))
      : parts.flatMap((part) => this.numbers(Type.Double, part));
    const flags = isLogical ? Flag.Logical : field === "complex" ? Flag.Complex : 0;
    if (DenseMatrix.isDense(stored))
      return { flags: flags | (isLogical ? Class.Uint8 : Class.Double), shape, body: values };
    const pattern = [stored.colIndices, stored.rowPointers].flatMap((part) =>
      this.numbers(Type.Int32, part),
    );
    // MATLAB refuses a sparse matrix with no room at all.
    const capacity = Math.max(1, stored.colIndices.length);
    return { flags: flags | Class.Sparse, shape, body: [...pattern, ...values], capacity };
  }

  private numbers(type: number, array: Uint8Array | Int32Array | Float64Array): Uint8Array[] {
    return this.element(type, [this.bytesOf(array)]);
  }

  private bytesOf(array: Uint8Array | Int32Array | Float64Array): Uint8Array {
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    const last = array.BYTES_PER_ELEMENT - 1;
    return this.isLittleEndian ? bytes : bytes.map((_, k) => bytes[k ^ last]);
  }
}

interface Contents {
  readonly flags: number;
  readonly shape: readonly number[];
  readonly body: Uint8Array[];
  readonly capacity?: number;
}

/**
 * Named matrices and vectors as the bytes that `load` reads in MATLAB and Octave, and `loadmat` in
 * SciPy. A vector becomes a column.
 *
 * @example
 * const bytes = formatMatlab({ K, M, f });
 */
export function formatMatlab(variables: MatlabVariables, options: MatlabOptions = {}): Uint8Array {
  checkOptions(options, {
    compressed: checkBoolean,
    byteOrder: (name, value) => checkChoice(name, value, ["little", "big"]),
    logical(name, value) {
      if (!Array.isArray(value))
        throw new ArgumentTypeError(name, "an array of names", describe(value));
    },
  });
  const { compressed = true, byteOrder = "little", logical } = options;
  const isLittleEndian = byteOrder === "little";
  const header = new TextEncoder().encode(
    "MATLAB 5.0 MAT-file, written by Favard".padEnd(HEADER_BYTES),
  );
  header.fill(0, HEADER_BYTES - 12);
  viewOf(header).setUint16(HEADER_BYTES - 4, 0x0100, isLittleEndian);
  viewOf(header).setUint16(HEADER_BYTES - 2, 0x4d49, isLittleEndian);
  const writer = new Writer(isLittleEndian, new Set(logical));
  const pieces = entriesOf("variables", variables).flatMap(([name, value]) => {
    const plain = writer.variable(name, name, value);
    return compressed
      ? writer.element(Type.Compressed, [zlibSync(concatenate(plain), { level: 3 })])
      : plain;
  });
  const [unknown] = writer.logical;
  if (writer.logical.size > 0)
    throw new ArgumentRangeError("logical", "names of variables", describe(unknown));
  return concatenate([header, ...pieces]);
}
