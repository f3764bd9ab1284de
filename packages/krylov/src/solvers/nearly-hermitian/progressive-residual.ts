import type { Scalar } from "@favard/kernels";
import { abs, add, conj, div, hypot, mul, neg, sub } from "@favard/kernels/internal-data";

/** How step `k` turns the unit GMRES residual: `wₖ = sine wₖ₋₁ + weight vₖ₊₁`. */
export interface Turn {
  readonly sine: number;
  readonly weight: Scalar;
  /** The new diagonal entry of the triangular factor. */
  readonly pivot: number;
}

/** The turn that makes `w₀ = v₁`. */
const FIRST_TURN: Turn = { sine: 0, weight: 1, pivot: 1 };

/** The turn for `tau = wₖ₋₁ᴴ (A − shift I) vₖ` and the subdiagonal entry `h`. */
export function turnFor(tau: Scalar, h: number): Turn {
  const pivot = hypot(abs(tau), h);
  if (pivot === 0) return { sine: 1, weight: 0, pivot };
  return { sine: h / pivot, weight: neg(div(conj(tau), pivot)), pivot };
}

/** `wᴴ y` after `turn`, from what it was before and from `vᴴ y` for the vector that joins. */
function afterTurn({ sine, weight }: Turn, before: Scalar, joining: Scalar): Scalar {
  return add(mul(sine, before), mul(conj(weight), joining));
}

/**
 * The turns of the GMRES residual for one shift, from numbers that a step of fast Arnoldi has
 * already. That saves the inner product for `τ` with any structure, and not only with the three for
 * which Beckermann, Mertens and Vandebril work it out.
 */
export class ProgressiveResidual {
  /** The turns that `w` has yet to take. It lags the basis by the band of the recurrence. */
  private readonly pending: Turn[] = [FIRST_TURN];
  /** `wᴴ F` */
  private p: Scalar[] = [];

  constructor(private readonly shift: Scalar) {}

  /** Lets the vector `v` that leaves the band join `w`, given `f = vᴴ F`. Returns that turn. */
  absorb(f: readonly Scalar[]): Turn {
    const turn = this.pending[0];
    this.p = f.map((entry, i) => afterTurn(turn, this.p[i] ?? 0, entry));
    return turn;
  }

  /**
   * The turn of step `k`.
   *
   * @param along - `wᴴ A vₖ`, without the low-rank term.
   * @param g - `Gᴴ vₖ`
   * @param band - The end of column `k` of `H`, down to the diagonal.
   */
  advance(along: Scalar, g: readonly Scalar[], band: readonly Scalar[], h: number): Turn {
    const { pending } = this;
    const newest = pending[pending.length - 1];
    if (pending.length > band.length) pending.shift();
    let tau = along;
    for (const [i, entry] of this.p.entries()) tau = add(tau, mul(entry, g[i]));
    for (const [i, entry] of band.entries()) tau = afterTurn(pending[i], tau, entry);
    const turn = turnFor(sub(tau, mul(this.shift, conj(newest.weight))), h);
    pending.push(turn);
    return turn;
  }
}
