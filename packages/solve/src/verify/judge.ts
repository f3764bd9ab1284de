// When `solve` says converged. The tolerance must hold for the system as given and for the one with
// its equations scaled to like size, so that a few huge equations cannot hide the others.
import { norm, type Vector } from "@favard/kernels";
import { dataOf, fieldOf, wrap } from "@favard/kernels/internal-data";
import type { Problem } from "../choose/problem";
import type { Stage } from "../inspect/stage";
import { applyOperator, lengthOver } from "../inspect/vectors";
import { measureResidual, type Residual, type Size } from "./residual";
import { sharedResiduals } from "./shared-residual";

/** A residual of up to this share of its terms cannot be told from rounding. */
const FLOOR = 4 * Number.EPSILON;

/** Where rounding could leave more than this share of `b`, a smaller residual is luck. */
const BLINDING = 0.01;

/** An answer, and how it stands. */
export interface Standing extends Residual {
  readonly x: Vector;
  /** The larger of the two relative residuals. */
  readonly score: number;
  /** The same over those that neither meet the tolerance nor are mere rounding; 0 if there are none. */
  readonly open: number;
  /** Whether both meet the tolerance. */
  readonly isMet: boolean;
  /** The factor by which the residual has still to fall, as far as rounding allows. */
  readonly wanted: number;
}

/** Whether a residual meets the tolerance, both as given and balanced, and not by luck. */
export function meets(
  { given, balanced, noise }: Omit<Residual, "r" | "terms">,
  rtol: number,
): boolean {
  return given.relative <= rtol && balanced.relative <= rtol && !(noise > BLINDING && noise > rtol);
}

/** How `x` stands with this residual. Only a matrix with known entries `hasFloor` of rounding. */
function standingOf(x: Vector, residual: Residual, rtol: number, hasFloor: boolean): Standing {
  const finite = ({ relative, backward }: Size): Size =>
    Number.isNaN(relative) ? { relative: Infinity, backward: 1 } : { relative, backward };
  // Beside a huge x, the residual may round to anything, even to zero.
  const { balanced, noise } = residual;
  const credible =
    noise > BLINDING ? { ...balanced, relative: Math.max(balanced.relative, noise) } : balanced;
  const sizes = [finite(residual.given), finite(credible)];
  const unmet = sizes.filter(({ relative }) => relative > rtol);
  const open = unmet.filter(({ backward }) => !hasFloor || !(backward <= FLOOR));
  const aims = open.map(({ relative, backward }) =>
    Math.max(rtol / relative, hasFloor ? FLOOR / 4 / backward : 0),
  );
  return {
    x,
    ...residual,
    score: Math.max(sizes[0].relative, sizes[1].relative),
    open: Math.max(0, ...open.map(({ relative }) => relative)),
    isMet: meets(residual, rtol),
    wanted: Math.min(1, ...aims),
  };
}

/** A residual whose terms are not known. */
function plainResidual(r: Vector, relative: number): Residual {
  const size = { relative, backward: relative };
  return { r, terms: new Float64Array(0), given: size, balanced: size, noise: 0, rough: 0 };
}

function residualsOf(
  { A, system, share }: Problem,
  stage: Stage,
  b: Vector,
): (x: Vector) => Residual {
  if (share) return sharedResiduals(share, b);
  if (system)
    return (x) => measureResidual(stage.inputOf(system.given), x, b, system.scaling?.colScales);
  return (x) => {
    const product = dataOf(applyOperator(A, x));
    const r = dataOf(b).map((value, k) => value - product[k]);
    return plainResidual(wrap(r, fieldOf(b)), norm(r) / norm(b));
  };
}

/** Judges answers to one system. */
export class Judge {
  /** The products that it has taken. */
  products = 0;
  private readonly residualOf: (x: Vector) => Residual;

  constructor(
    private readonly problem: Problem,
    stage: Stage,
    readonly b: Vector,
    /** The tolerance, as a share of `‖b‖`. */
    readonly rtol: number,
  ) {
    this.residualOf = residualsOf(problem, stage, b);
  }

  /** How the answer 0 stands, which takes no product. */
  zero(x: Vector): Standing {
    const size = Number(lengthOver(this.problem.share?.partition, this.b) > 0);
    return standingOf(x, plainResidual(this.b, size), this.rtol, this.problem.hasEntries);
  }

  /** How `x` stands. */
  measure(x: Vector): Standing {
    this.products++;
    return standingOf(x, this.residualOf(x), this.rtol, this.problem.hasEntries);
  }
}
