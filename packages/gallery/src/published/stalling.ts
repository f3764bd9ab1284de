// Problems on which restarted GMRES stalls, from Duintjer Tebbens, "Modern methods for solving linear
// systems" (2004).
import { checkInteger } from "@favard/kernels/internal-checks";
import { convectionDiffusion } from "../grid/problems";
import { assemble, type LinearSystem } from "./system";

/**
 * `S D S⁻¹` of order 100, for `D = diag(1, …, 100)` and a unit upper bidiagonal `S` with 1.1 above
 * the diagonal, with `b = 1`. It is far from normal.
 *
 * @see Duintjer Tebbens, "Modern methods for solving linear systems" (2004), §3.1
 */
export function nonNormalProblem(): LinearSystem {
  const A = assemble(100, (add) => {
    for (let i = 0; i < 100; i++) {
      add(i, i, i + 1);
      for (let j = i + 1; j < 100; j++) add(i, j, -((-1.1) ** (j - i)));
    }
  });
  return { A, b: new Float64Array(100).fill(1) };
}

/**
 * The upper bidiagonal matrix with diagonal 0.006, 0.008, 3, 4, …, 100 and 0.1 above it, with `b = 1`.
 *
 * @see Duintjer Tebbens, "Modern methods for solving linear systems" (2004), §4.2
 */
export function smallEigenvalueProblem(): LinearSystem {
  const A = assemble(100, (add) => {
    for (let i = 0; i < 100; i++) {
      add(i, i, [0.006, 0.008][i] ?? i + 1);
      if (i < 99) add(i, i + 1, 0.1);
    }
  });
  return { A, b: new Float64Array(100).fill(1) };
}

/**
 * `−∇·(e⁻ˣʸ ∇u) + 10 (uₓ + u_y) − 60 u = 1` on `n²` points, times `h²`.
 *
 * @see Duintjer Tebbens, "Modern methods for solving linear systems" (2004), (2.20)
 */
export function stallingConvectionProblem(n: number): LinearSystem {
  checkInteger("n", n, 1);
  const coefficient = (x: number, y: number): number => Math.exp(-x * y);
  const A = convectionDiffusion([n, n], { coefficient, velocity: [10, 10], reaction: -60 });
  return { A, b: new Float64Array(n * n).fill((n + 1) ** -2) };
}
