// Which smoother a level gets, and how much it is damped.
import { doublesAt, Shelf, withArena } from "@favard/kernels/internal-heap";
import { spaceOf, totalFor } from "../blocks/ghosts";
import type { BlockMatrix } from "../blocks/matrix";
import { EXACT, hasShortRows } from "../blocks/packed";
import { estimateRadius } from "./radius";
import { type PackedSmoother, packChebyshev, packGaussSeidel, repeatSmoother } from "./smoothers";
import type { Strategy } from "./strategy";
import type { Couplings } from "./strength";

/**
 * Convergence needs more than half of the cut couplings on the diagonal, and smoothing likes all.
 * The sums of blocks overstate them by up to the root of their order.
 */
const LEAST_CUT_SLOPE = 0.52;
/** Chebyshev's iteration diverges on what lies above its interval, so an estimate gets this margin. */
const SAFETY = 1.2;
/** Damping by more than this on average makes it worth a trial whether sweeps need any. */
const HEAVY_DAMPING = 1.5;
/** The sweeps of that trial. */
const TRIAL_SWEEPS = 4;

/** Whether sweeps in each direction keep shrinking a random residual of `A`. */
function isStable(smoother: PackedSmoother, A: BlockMatrix): boolean {
  return withArena((arena) => {
    const space = spaceOf(arena, A);
    const { start, finish } = smoother(space);
    const [b, guess, x, r] = space.vectors(4);
    space.randomize(b, 1);
    for (let k = 0, before = space.norm(b); k < TRIAL_SWEEPS; k++) {
      start(b, guess, r);
      finish(b, guess, x, r);
      space.copy(r, b);
      const after = space.norm(b);
      if (!(after <= before)) return false;
      before = after;
    }
    return true;
  });
}

/** The smoother of a level. It overwrites the sums of the couplings. */
export function packSmoother(
  rows: Couplings,
  columns: Couplings,
  strategy: Strategy,
): PackedSmoother {
  const { isHermitian, isTransposed, storage } = strategy;
  const { sums, leavingSums, span } = rows;
  const [nodes, blocks] = [rows.A.rows, rows.A.blocks].map((count) => totalFor(rows.A, count));
  // A sweep costs half the products of the polynomial, but is slow on short rows of single numbers.
  const suitsPolynomial = isHermitian && hasShortRows({ ...rows.A, rows: nodes, blocks });
  const { smoother = suitsPolynomial ? "chebyshev" : "gauss-seidel" } = strategy;
  const { A, inverse } = isTransposed ? columns : rows;
  const given = { sums, leavingSums, columnSums: sums };
  if (smoother === "chebyshev") {
    const radius = A.height === 1 ? 0 : SAFETY * estimateRadius(rows.A, rows.inverse);
    const damping = { ...given, offset: radius || 1, slope: radius ? 0 : 1, cutSlope: 0 };
    return packChebyshev(A, inverse, damping, storage);
  }
  const cutSlope = Math.max(LEAST_CUT_SLOPE, 1 / Math.sqrt(A.height));
  const plain = { ...given, offset: 1, slope: 0, cutSlope };
  if (isHermitian) return packGaussSeidel(A, inverse, plain, span, storage);
  // A sweep converges on any positive definite matrix. As symmetry is lost, only a diagonal that
  // dominates the rows or the columns guarantees that; but finite elements often do without.
  const slope = Math.min(1 / 2, strategy.asymmetry);
  const damping = { ...plain, columnSums: columns.sums };
  const ownSum = doublesAt(sums, A.rows).reduce((total, sum) => total + sum, 0);
  const meanSum = totalFor(A, ownSum) / nodes;
  const doesWithout =
    1 + slope * (meanSum - 1) > HEAVY_DAMPING &&
    withArena((arena) => {
      const spare = { ...damping, sums: arena.store(doublesAt(sums, A.rows).slice()) };
      const shelf = new Shelf();
      arena.borrow(0, () => shelf.discard());
      const trial = packGaussSeidel(rows.A, rows.inverse, spare, span, { ...EXACT, shelf });
      return isStable(trial, rows.A);
    });
  // Far from dominance a sweep smooths little, so there are two.
  if (doesWithout) return repeatSmoother(packGaussSeidel(A, inverse, damping, span, storage));
  return packGaussSeidel(A, inverse, { ...damping, offset: 1 - slope, slope }, span, storage);
}
