import type { SparseMatrix } from "@favard/kernels";
import { convectionDiffusion } from "../grid/problems";

/**
 * `−Δu + 2uₓ + 4u_y − 250u` on 31² points, times `h²`, which is indefinite. It stands in for the
 * matrix `cdde5`, with which it has not been compared.
 *
 * @see Gu and Qian, "Skew-symmetric methods for nonsymmetric linear systems with multiple right-hand
 * sides" (2009), Table 1
 */
export function indefiniteReactionMatrix(): SparseMatrix<"real"> {
  return convectionDiffusion([31, 31], { velocity: [2, 4], reaction: -250 });
}
