import { givens, type Rotation, rotate, type Scalar } from "@favard/kernels";
import { checkChoice } from "@favard/kernels/internal-checks";
import { add, div, sub } from "@favard/kernels/internal-data";
import { orthonormalizeAgainst } from "../basis/orthogonalization/gram-schmidt";
import { VectorList } from "../basis/orthogonalization/vector-list";
import { backSubstitute, combineColumns, lengthOf } from "../basis/small-matrices";
import { isNegligible } from "../driver/breakdown";
import { defineSolver, type Solver } from "../driver/solver";
import { cycleLength } from "../solvers/gmres/restarted";
import { onSplitting, type SplittingOptions } from "../solvers/splitting/splitting";

/** The options of `plainTsmres`. */
export interface PlainTsmresOptions extends SplittingOptions {
  /** How the columns of `H` for the vectors made by `S⁻¹` are found. Default `"product"`. */
  readonly oddColumns?: "product" | "recurrence";
}

/** `min ‖g − M y‖₂` for an `M` that grows by columns, each no shorter than the last. */
class StaircaseQr {
  readonly R: Scalar[][] = [];
  private readonly rotations: [number, Rotation][] = [];

  constructor(readonly g: Scalar[]) {}

  /** Adds a column, unless it depends on the earlier ones. */
  append(entries: readonly Scalar[]): boolean {
    const column = [...entries];
    const j = this.R.length;
    const turn = (v: Scalar[], i: number, rotation: Rotation): void => {
      [v[i], v[i + 1]] = rotate(rotation, v[i] ?? 0, v[i + 1] ?? 0);
    };
    for (const [i, rotation] of this.rotations) turn(column, i, rotation);
    if (isNegligible(lengthOf(column.slice(j)), lengthOf(entries))) return false;
    for (let i = column.length - 2; i >= j; i--) {
      const rotation = givens(column[i], column[i + 1]);
      this.rotations.push([i, rotation]);
      turn(column, i, rotation);
      turn(this.g, i, rotation);
    }
    return this.R.push(column.slice(0, j + 1)) > 0;
  }
}

/**
 * TSMRES on the banded matrix of the two-sided Arnoldi process. That matrix drifts from `Qᴴ S Q`, so
 * a long cycle stalls, or with `"recurrence"` diverges. Use `tsmres`.
 *
 * @see Byckling, "Preconditioning for standard and two-sided Krylov subspace methods" (2011),
 * Algorithm 2.2 and (4.11)
 */
export const plainTsmres: Solver<PlainTsmresOptions> =
  /* @__PURE__ */ defineSolver<PlainTsmresOptions>(
    /* @__PURE__ */ onSplitting<PlainTsmresOptions>(
      { oddColumns: (name, value) => checkChoice(name, value, ["product", "recurrence"]) },
      (system, { S, inverseS, inverseL }, { restart = 31, oddColumns }) => {
        const { space } = system;
        const m = cycleLength(system, restart);
        const Q = new VectorList(space, m + 3);
        const w = space.vector();
        return ({ x, r, norm, step }) => {
          space.scale(1 / norm, r, Q.at(0));
          let size = 1;
          /** The coordinates of an image of `q[j]`, which extends the basis unless that is invariant. */
          function expand(apply: typeof S, j: number): Scalar[] {
            apply(Q.at(j), Q.at(size));
            const column = orthonormalizeAgainst(space, Q.slice(0, size), Q.at(size));
            size = column.length;
            return column;
          }
          const qr = new StaircaseQr([norm]);
          const H: Scalar[][] = [];
          let t: Scalar[] = [];
          for (let j = 0; j < Math.min(m, size); j++) {
            if (j % 2 === 1) t = expand(inverseS, j - 1);
            if (j === 0 || j % 2 === 1 || t.length <= j) H.push(expand(S, j));
            else if (oddColumns === "recurrence") {
              // S⁻¹ q[j − 2] = Q t, multiplied by S.
              const known = combineColumns(H, t.slice(0, j));
              H.push(known.map((entry, i) => div(sub(Number(i === j - 2), entry), t[j])));
            } else {
              S(Q.at(j), w);
              H.push(space.dots(Q.slice(0, size), w));
            }
            if (!qr.append(H[j].map((entry, i) => (i === j ? add(entry, 1) : entry)))) break;
            if (!step(lengthOf(qr.g.slice(j + 1)))) break;
          }
          space.combine(backSubstitute(qr.R, qr.g), Q.slice(0, qr.R.length), w);
          inverseL(w, x);
          return qr.R.length < H.length ? "breakdown" : undefined;
        };
      },
    ),
  );
