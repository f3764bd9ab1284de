import { buffer } from "node:stream/consumers";
import { generate } from "@favard/gallery";
import { parseMatrix } from "@favard/io";
import { readMatrix, readVector } from "@favard/io/node";
import type { SparseMatrix, Vector } from "@favard/kernels";
import { UsageError } from "./failure";

const GALLERY = "gallery:";

/** The matrix that a command's argument names. */
export async function loadMatrix(source: string): Promise<SparseMatrix> {
  if (source.startsWith(GALLERY)) return generate(source.slice(GALLERY.length));
  return source === "-" ? parseMatrix(await buffer(process.stdin)) : readMatrix(source);
}

/** The right-hand side in the file `source`, or else `A·1`. */
export async function loadRightHandSide(
  A: SparseMatrix,
  source: string | undefined,
): Promise<Vector> {
  if (source === undefined) return A.multiply(new Float64Array(A.cols).fill(1));
  const b = await readVector(source);
  if (b.length === A.rows) return b;
  throw new UsageError(
    `${source}: expected ${A.rows} entries, one for each row, but found ${b.length}`,
  );
}
