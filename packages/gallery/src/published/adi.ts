import type { SparseMatrix } from "@favard/kernels";
import { checkInteger, checkNumber } from "@favard/kernels/internal-checks";
import { assemble, type LinearSystem } from "./system";

/** A system on a square grid, with its parts along the two axes: `A = H + V`. */
export interface AlternatingSystem extends LinearSystem {
  readonly H: SparseMatrix<"real">;
  readonly V: SparseMatrix<"real">;
}

/**
 * `−Δu + c uₓ + (c u)ₓ + d u_y + (d u)_y + (η − τ) u` on `n²` points, times `h²`, for `c = −τx/2` and
 * `d = τy/2`, with a constant `b` of norm 1. The thesis has `τ = η = 0`, and `τ = 100` with `η = −50`;
 * its tables come from this sign of `c`, and not the printed one.
 *
 * @see Byckling, "Preconditioning for standard and two-sided Krylov subspace methods" (2011), §5.3
 */
export function adiProblem(n: number, tau = 0, eta = 0): AlternatingSystem {
  checkInteger("n", n, 1);
  checkNumber("tau", tau);
  checkNumber("eta", eta);
  const h = 1 / (n + 1);
  const alongAxis = (stride: number, slope: number): SparseMatrix<"real"> =>
    assemble(n * n, (add) => {
      for (let row = 0; row < n * n; row++) {
        const i = (Math.floor(row / stride) % n) + 1;
        add(row, row, 2 + ((eta - tau) * h * h) / 2);
        for (const side of [-1, 1]) {
          if (i + side < 1 || i + side > n) continue;
          add(row, row + side * stride, -1 + (side * slope * (2 * i + side) * h * h) / 2);
        }
      }
    });
  const [H, V] = [alongAxis(1, -tau / 2), alongAxis(n, tau / 2)];
  return { A: H.add(V), b: new Float64Array(n * n).fill(1 / n), H, V };
}
