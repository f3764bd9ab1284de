import { binary } from "../generated/survey";
import { entryBytes, type StoredMatrix } from "../layout/stored";
import { withArena } from "../runtime/arena";
import { NOWHERE } from "../runtime/record";
import { kernelsOf, runtime } from "../runtime/runtime";

/** What one pass along the rows shows, on all threads; `assembly/survey.ts` makes it. */
export interface Survey {
  /** A hash of the places of the stored entries, and whether those mirror each other. */
  readonly hash: bigint;
  readonly hasSymmetricPattern: boolean;
  /** Whether the real parts cancel with their mirrors', and the imaginary ones without or with conjugation. */
  readonly cancels?: readonly [real: boolean, imaginary: boolean, conjugate: boolean];
}

/** What rounding adds to a sum of the survey, for the root of each entry. */
const NOISE = 2;

/** Surveys the pattern of `M`, and if asked its values. */
export function survey(M: StoredMatrix, withValues: boolean): Survey {
  const [{ batch }, kernels] = [runtime(), kernelsOf(binary)];
  return withArena((arena) => {
    const roots = withValues ? arena.allocate(8 * M.rows) : NOWHERE;
    const job = { A: M.address, size: entryBytes(M.field), roots };
    if (withValues) batch.call(kernels.measureRows, job, M.rows, 4 * M.nnz);
    batch.call(kernels.survey, job, M.rows, 4 * M.nnz, 10);
    const sum = (k: number): bigint =>
      BigInt.asIntN(64, (BigInt(batch.total(2 * k)) << 32n) + BigInt(batch.total(2 * k + 1)));
    const cancels = (k: number): boolean => Math.abs(Number(sum(k))) <= NOISE * Math.sqrt(M.nnz);
    return {
      hash: sum(0),
      hasSymmetricPattern: sum(1) === 0n,
      cancels: withValues ? [cancels(2), cancels(3), cancels(4)] : undefined,
    };
  });
}
