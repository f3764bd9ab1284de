import { ArgumentRangeError } from "@favard/kernels";
import { checkChoice, checkObject, checkOptions } from "@favard/kernels/internal-checks";
import { formatMatlab, type MatlabOptions, type MatlabVariables } from "./matlab/format";
import { type MatrixMarketOptions, matrixMarketChunks } from "./matrix-market/format";
import { formatNpy, formatNpz, type NpzOptions } from "./numpy/format";
import { formatPetsc, type PetscOptions } from "./petsc/format";
import { type CsvOptions, csvChunks } from "./table/format";
import { asMatrix, isVector, type Writable } from "./write/writable";

/** The formats that can be written. */
export type FileFormat = "matrix-market" | "petsc" | "npz" | "npy" | "csv" | "matlab";

/** A format, with the options of its writer. */
export type EncodeOptions =
  | ({ readonly fileFormat?: "matrix-market" } & MatrixMarketOptions)
  | ({ readonly fileFormat?: "petsc" } & PetscOptions)
  | ({ readonly fileFormat?: "npz" } & NpzOptions)
  | ({ readonly fileFormat?: "csv" } & CsvOptions)
  | ({
      readonly fileFormat?: "matlab";
      /** The name of the variable. Default: `"A"`, or `"x"` for a vector. */
      readonly variable?: string;
      /** Further variables for the same file. */
      readonly others?: MatlabVariables;
    } & MatlabOptions)
  | { readonly fileFormat?: "npy" };

const WRITERS: Record<
  FileFormat,
  (matrix: Writable, options: object) => Iterable<string | Uint8Array>
> = {
  "matrix-market": matrixMarketChunks,
  petsc: (matrix, options) => [formatPetsc(matrix, options)],
  npz: (matrix, options) => [formatNpz(matrix, options)],
  npy(matrix, options) {
    checkOptions(options, {});
    return [formatNpy(matrix)];
  },
  csv: csvChunks,
  matlab(matrix, options: { variable?: string; others?: MatlabVariables }) {
    const { variable = isVector(matrix) ? "x" : "A", others = {}, ...rest } = options;
    checkObject("others", others);
    if (Object.hasOwn(others, variable))
      throw new ArgumentRangeError("others", "other names than that of the matrix", variable);
    return [formatMatlab({ [variable]: asMatrix(matrix), ...others }, rest)];
  },
};

/** A matrix or vector in the format `fileFormat`, by default Matrix Market, as chunks to pass on. */
export function encodeMatrix(
  matrix: Writable,
  options: EncodeOptions = {},
): Iterable<string | Uint8Array> {
  checkObject("options", options);
  const { fileFormat = "matrix-market", ...others } = options;
  checkChoice("fileFormat", fileFormat, Object.keys(WRITERS));
  return WRITERS[fileFormat](matrix, others);
}
