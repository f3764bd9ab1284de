import { ArgumentRangeError } from "@favard/kernels";
import { checkObject } from "@favard/kernels/internal-checks";
import { type EncodeOptions, encodeMatrix } from "../encode";
import type { Writable } from "../write/writable";
import { checkPath } from "./read";
import { type WholeFileOptions, writeWholeFile } from "./whole-file";

/** The format, the options of its writer, and a way to give up. */
export type WriteOptions = EncodeOptions & WholeFileOptions;

const BY_EXTENSION: readonly (readonly [RegExp, EncodeOptions])[] = [
  [/\.(petsc|bin)$/, { fileFormat: "petsc" }],
  [/\.mat$/, { fileFormat: "matlab" }],
  [/\.npz$/, { fileFormat: "npz" }],
  [/\.npy$/, { fileFormat: "npy" }],
  [/\.csv$/, { fileFormat: "csv" }],
  [/\.tsv$/, { fileFormat: "csv", delimiter: "\t" }],
  [/\.txt$/, { fileFormat: "csv", delimiter: " " }],
];
const NOT_WRITTEN = /\.(rb|hb|[rcp][suhzr]a|h5|xlsx?|json|tar|tgz|zip|bz2|xz|zst)$/;

/**
 * The format that the name of a file asks for, after any `.gz`. An unknown extension gives Matrix
 * Market.
 *
 * @throws ArgumentRangeError if the name promises a format that is not written, such as `.xlsx`.
 */
export function encodingOfPath(path: string | URL): EncodeOptions {
  checkPath(path);
  const name = String(path).toLowerCase().replace(/\.gz$/, "");
  if (NOT_WRITTEN.test(name))
    throw new ArgumentRangeError(
      String(path),
      "a name in .mtx, .mat, .petsc, .npz, .npy, .csv, .tsv or .txt",
      "a format that is not written",
    );
  return {
    ...(BY_EXTENSION.find(([extension]) => extension.test(name))?.[1] ?? {
      fileFormat: "matrix-market",
    }),
  };
}

/**
 * As `encodingOfPath`, but it refuses `.mat`.
 *
 * @deprecated Use `encodingOfPath`.
 */
export function formatOfPath(
  path: string | URL,
): Exclude<EncodeOptions, { fileFormat?: "matlab" }> {
  const encoding = encodingOfPath(path);
  if (encoding.fileFormat !== "matlab") return encoding as ReturnType<typeof formatOfPath>;
  throw new ArgumentRangeError(
    String(path),
    "a name that is not in .mat",
    "one for encodingOfPath",
  );
}

/**
 * Writes a matrix or vector, whole or not at all, in the format that `fileFormat` or else the
 * extension names; gzipped if `path` ends in `.gz`. Every double survives a round trip.
 *
 * @example
 * await writeMatrix("A.npz", A);
 * await writeMatrix("A.mtx.gz", A, { symmetry: "symmetric" });
 */
export async function writeMatrix(
  path: string | URL,
  matrix: Writable,
  options: WriteOptions = {},
): Promise<void> {
  checkObject("options", options);
  const { signal, ...others } = options;
  const given = Object.fromEntries(
    Object.entries(others).filter(([, value]) => value !== undefined),
  );
  const format = others.fileFormat ? {} : encodingOfPath(path);
  await writeWholeFile(path, encodeMatrix(matrix, { ...format, ...given }), { signal });
}
