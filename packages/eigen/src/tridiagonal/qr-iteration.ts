import { doublesAt, kernelsOf, withArena } from "@favard/kernels/internal-heap";
import { ConvergenceError, MAX_SWEEPS } from "../errors";
import { binary } from "../generated/tridiagonal";

/**
 * Overwrites `d` with the unsorted eigenvalues of a tridiagonal matrix of norm near 1, and `Z`, of
 * any number of rows, with its product with the eigenvectors.
 */
export function iterateTridiagonal(d: Float64Array, e: Float64Array, Z: Float64Array): void {
  const n = d.length;
  withArena((arena) => {
    const { iterate } = kernelsOf(binary);
    const [values, couplings, vectors] = [d, e, Z].map((array) => arena.store(array));
    if (
      !iterate({
        d: values,
        e: couplings,
        n,
        z: vectors,
        height: Z.byteLength / n,
        limit: MAX_SWEEPS,
      })
    )
      throw new ConvergenceError("The tridiagonal QR iteration", MAX_SWEEPS);
    d.set(doublesAt(values, n));
    Z.set(doublesAt(vectors, Z.length));
  });
}
