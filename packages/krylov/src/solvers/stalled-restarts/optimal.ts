import { checkBoolean, checkPositiveInteger } from "@favard/kernels/internal-checks";
import { re } from "@favard/kernels/internal-data";
import type { Vec } from "@favard/kernels/internal-spaces";
import { spanOf, weightsOf } from "../../basis/orthogonalization/span";
import { ArnoldiProcess } from "../../basis/processes/arnoldi";
import {
  backSubstitute,
  combineColumns,
  forwardSubstitute,
  lengthOf,
} from "../../basis/small-matrices";
import { isNegligible } from "../../driver/breakdown";
import { checkDepth } from "../../driver/options";
import { defineSolver, type Solver } from "../../driver/solver";
import { auxiliaryCycle, type RankOneReport, type Strategy } from "./auxiliary";
import { inner } from "./rotations";
import type { MinimizingUpdateOptions } from "./stepwise";
import type { UpdatedGmres } from "./updated-gmres";

/** The options of `gmresOptimalRankOne`. */
export interface OptimalRankOneOptions extends MinimizingUpdateOptions {
  /** Whether each cycle chooses `y` afresh. With one `y` for all it often stalls. Default `true`. */
  readonly renew?: boolean;
}

/** What `gmresOptimalRankOne` adds to its result. */
export interface OptimalRankOneReport extends RankOneReport {
  /**
   * The least auxiliary residual that any update allows after `minimizedSteps`, and the one
   * reached, as shares of the first. If they differ, rounding has spoilt `y`: take fewer steps.
   */
  distance?: { least: number; reached: number };
}

/** Writes `f = remainder · e₁ + H quotient`, which divides a polynomial in `A` by `A`. */
function divide(H: number[][], f: readonly number[]): { remainder: number; quotient: number[] } {
  const [remainder, ...quotient] = backSubstitute([[1], ...H], f).map(re);
  return { remainder, quotient: [...quotient, 0] };
}

/**
 * The conditions `gᵀf = value` under which the Krylov space of `A − u gᵀ` and `r` holds `best`. A
 * vector is given by its coordinates in the Arnoldi bases from `r` and from `u`, whose Hessenberg
 * matrices are `G` and `H`. If `f = A f′ + μ r + ν u`, that space holds `f` if it holds `f′` and
 * `gᵀf′ = −ν`.
 */
function conditionsFor(
  best: number[],
  G: number[][],
  H: number[][],
): { f: number[]; value: number }[] {
  const conditions: { f: number[]; value: number }[] = [];
  for (let last = best; conditions.length < G.length; ) {
    const onU = divide(H, last.slice(G.length + 1));
    let f = [...divide(G, last.slice(0, G.length + 1)).quotient, ...onU.quotient];
    let value = -onU.remainder;
    // Repeated division is as ill-conditioned as a power basis.
    for (const earlier of [...conditions, ...conditions]) {
      const part = inner(earlier.f, f);
      f = f.map((entry, i) => entry - part * earlier.f[i]);
      value -= part * earlier.value;
    }
    const size = lengthOf(f);
    last = f.map((entry) => entry / size);
    conditions.push({ f: last, value: value / size });
  }
  return conditions;
}

function optimalStrategy(gmres: UpdatedGmres, k: number, renew: boolean): Strategy {
  const { space, u, e, g, rest } = gmres;
  const [fromR, fromU] = [k + 1, k].map(
    (capacity) =>
      new ArnoldiProcess(
        space,
        (v, w) => {
          gmres.multiply(v, w);
          return v;
        },
        { capacity, orthogonalization: "reorthogonalized" },
      ),
  );
  const work = space.vectors(2 * k);
  let distance: OptimalRankOneReport["distance"];

  function hessenbergOf(arnoldi: ArnoldiProcess, start: Vec, steps: number): number[][] {
    arnoldi.start(start);
    return Array.from({ length: steps }, () => arnoldi.step().column.map(re));
  }

  /** Sets `g`, and gives the distance that it reaches; nothing if the spaces are degenerate. */
  function chooseUpdate(r: Vec): number | undefined {
    const [G, H] = [hessenbergOf(fromR, r, k), hessenbergOf(fromU, u, k - 1)];
    const [P, V] = [fromR.V.slice(0, k + 1), fromU.V.slice(0, k)];
    for (let j = 0; j < k; j++) {
      space.combine(G[j], P, work[j]);
      space.copy(V[j], work[k + j]);
    }
    const span = spanOf(space, work, work);
    const weights = weightsOf(span, space.dots(span.Q, P[0])).map((weight) => -re(weight));
    const best = [...combineColumns(G, weights.slice(0, k)).map(re), ...weights.slice(k)];
    best[0] += 1;
    space.combine(best, [...P, ...V], rest);
    const least = space.norm(rest);
    // No distance is left if e lies in the Krylov space of b, but then γ vanishes too.
    if (span.Q.length < 2 * k || isNegligible(least, 2 ** 26)) return undefined;

    const conditions = conditionsFor(best, G, H);
    for (const [j, { f }] of conditions.entries()) space.combine(f, [...P, ...V], work[j]);
    const { Q, R, independent } = spanOf(space, [...work.slice(0, k), e], work);
    const values = independent.map((j) => conditions[j]?.value ?? 0);
    space.combine(
      forwardSubstitute(
        independent.map((j) => R[j]),
        values,
      ),
      Q,
      g,
    );
    return Number.isFinite(space.norm(g)) ? least : undefined;
  }

  return {
    usesGuess: true,
    update({ r }) {
      if ((gmres.isUpdated && !renew) || space.norm(e) === 0) return undefined;
      const least = chooseUpdate(r);
      gmres.isUpdated = least !== undefined;
      if (least === undefined) return undefined;
      return {
        keepsSolution: true,
        denominator: 1 + space.realDot(g, e) / space.norm(gmres.b),
        observe(reached, step) {
          if (step < k) distance = { least, reached };
        },
      };
    },
    report() {
      const own = { distance };
      distance = undefined;
      return own;
    },
  };
}

/**
 * Solves a real `A x = b` on which restarted GMRES stalls, by running it on `A − b yᵀ` for the `y`
 * that makes step `k` reach the distance from the residual `r` to `A Kₖ(A, r) + Kₖ(A, b)`. That costs
 * `2k` Arnoldi steps and `4k` vectors; `k` is `minimizedSteps`, by default 4. It builds on `x0`, and runs a plain
 * cycle first if there is none or there is a preconditioner. It is a heuristic, and the true
 * residual may rise on the way.
 *
 * @example
 * const { x, distance } = gmresOptimalRankOne(A, b, { restart: 20 });
 * @see Duintjer Tebbens, "Modern methods for solving linear systems" (2004), §3.2 and §3.4
 */
export const gmresOptimalRankOne: Solver<OptimalRankOneOptions, OptimalRankOneReport> =
  /* @__PURE__ */ defineSolver<OptimalRankOneOptions, OptimalRankOneReport>({
    options: { restart: checkDepth, minimizedSteps: checkPositiveInteger, renew: checkBoolean },
    prepare: (system, { restart, minimizedSteps = 4, renew = true }) =>
      auxiliaryCycle(system, { restart }, (gmres) =>
        optimalStrategy(gmres, Math.max(Math.min(minimizedSteps, gmres.restart), 1), renew),
      ),
  });
