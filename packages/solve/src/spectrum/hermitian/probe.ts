// One run of Lanczos at one shift: the eigenvalues nearest it are the largest of `(A − shift M)⁻¹ M`.
import type { Factorization } from "@favard/direct";
import { norm } from "@favard/kernels";
import { diagonalOf, filterCsr, sparseOf } from "@favard/kernels/internal-data";
import type { Status } from "@favard/krylov";
import { dominantVectors, type InvertedProblem } from "@favard/krylov/internal";
import type { Journal } from "../../run/journal";
import { columnsOf, matrixOf } from "../columns";
import { inBlocks, solveAll } from "../factors";
import type { Pencil } from "../pencil";
import { iterate } from "../route";
import { type Examined, examine, improved, type Mode } from "./evidence";

/** The right-hand sides that one sweep of a factor takes. */
const BLOCK = 8;
/**
 * Block steps need two or three times the solves. They pay from this many values on, where those are
 * copies, or where the factor has this many entries for each unknown, as that of a solid has.
 */
const BLOCK_COUNT = 16;
const BLOCK_FILL = 256;
/** A vector whose step of inverse iteration turns it by more than this is not yet an eigenvector. */
const ROUGH = 2 ** -12;
/** A longer step than this shows an error that the inner product cannot see. */
const IMPURE = 2 ** -26;
const POLISHES = 2;

/** What to look for. */
export interface Aim {
  readonly shift: number;
  readonly F: Factorization;
  readonly count: number;
  /** Pairs that are not to be found again. */
  readonly known: readonly Mode[];
  readonly seed: number;
  /** Whether an earlier run has missed values here, as it does the copies of a multiple one. */
  readonly isRepeat: boolean;
}

/** The operator, and the inner product in which it is self-adjoint. */
function invertedOf(
  { field, mass, massKind, isBuckling, entries }: Pencil,
  F: Factorization,
): InvertedProblem {
  const common = { field, inverse: inBlocks(F), right: mass };
  if (!isBuckling || !entries)
    return { ...common, metric: mass, isSingular: massKind !== "definite" };
  // The stiffness is definite on the vectors that obey the constraints, whatever their multipliers.
  const { sizes, zero } = diagonalOf(entries.A);
  const stiffness =
    zero > 0 ? filterCsr(entries.A, (i, j) => sizes[i] > 0 && sizes[j] > 0) : entries.A;
  return { ...common, metric: sparseOf(stiffness), isSingular: zero > 0 };
}

/** Steps of inverse iteration on exact residuals, for the pairs that are near but not near enough. */
function polished(pencil: Pencil, found: Examined[], { shift, F, known }: Aim): Examined[] {
  const { tolerance, massKind } = pencil;
  const isImpure = ({ mode, step }: Examined): boolean =>
    massKind !== "definite" && norm(step) > IMPURE * norm(mode.vector);
  const inverse = { shift, solve: solveAll.bind(undefined, F) };
  for (let round = 0; round < POLISHES; round++) {
    const needy = found.filter(
      (item) => item.turn <= ROUGH && (!tolerance.isSettled(item.mode) || isImpure(item)),
    );
    const others = found.filter((item) => !needy.includes(item)).map(({ mode }) => mode);
    const next = examine(pencil, needy.map(improved), inverse, [...known, ...others]);
    if (next.length === 0 || next.length < needy.length) break;
    for (const [k, item] of needy.entries()) {
      if (next[k].mode.error < item.mode.error || tolerance.isSettled(next[k].mode))
        found[found.indexOf(item)] = next[k];
    }
  }
  return found;
}

/** The pairs nearest the shift: those that are as accurate as was asked or can be, and the rest. */
export function probe(
  pencil: Pencil,
  aim: Aim,
  journal: Journal,
): { sound: Mode[]; rough: Mode[]; status: Status } {
  const { order, field, tolerance } = pencil;
  const { shift, F, count, known, seed, isRepeat } = aim;
  const problem = invertedOf(pencil, F);
  const isWide = count >= BLOCK_COUNT && (isRepeat || F.nnz >= BLOCK_FILL * order);
  const blockSize = isWide && !problem.isSingular ? BLOCK : 1;
  // A run that needs more steps than this is better served by a nearer shift.
  const steps = 100 + (blockSize > 1 ? count : 6 * count);
  const { vectors, status } = iterate(journal, steps, (limits) =>
    dominantVectors(problem, {
      ...{ ...limits, count, seed, blockSize, searchForCopies: isRepeat && count > 1 },
      rtol: Math.min(tolerance.rtol, 1e-8) / 2,
      orthogonalTo: matrixOf(
        known.map(({ vector }) => vector),
        order,
        field,
      ),
    }),
  );
  journal.matvecs += vectors.cols;
  const inverse = { shift, solve: solveAll.bind(undefined, F) };
  const found = polished(pencil, examine(pencil, columnsOf(vectors), inverse, known), aim);
  const isSound = ({ mode, turn }: Examined): boolean => turn <= ROUGH && tolerance.isSettled(mode);
  return {
    sound: found.filter(isSound).map(({ mode }) => mode),
    rough: found.filter((item) => !isSound(item)).map(({ mode }) => mode),
    status,
  };
}
