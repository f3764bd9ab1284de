import { convectionDiffusion, diffusion, poisson } from "@favard/gallery";
import { ComplexVector, SparseMatrix } from "@favard/kernels";
import { spaced } from "../../compute/points";
import type { matrixLabels } from "./settings";

function spiral(): SparseMatrix {
  const entries = spaced(0, 1, 140).map((t) => {
    const [radius, angle] = [Math.exp(-2 * t), 14 * Math.PI * t];
    return { re: radius * Math.cos(angle), im: radius * Math.sin(angle) };
  });
  return SparseMatrix.fromDiagonal(ComplexVector.from(entries));
}

/** Matrices that are small enough to have all their eigenvalues found, for comparison. */
export const matrices: Record<keyof typeof matrixLabels, () => SparseMatrix> = {
  outliers: () => SparseMatrix.fromDiagonal([-1.2, -0.5, ...spaced(0, 2, 140), 2.3, 2.8, 2.9, 4]),
  diffusion: () => diffusion([12, 12]),
  poisson: () => poisson([100]),
  spiral,
  convection: () => convectionDiffusion([12, 12], { velocity: [60, 5] }),
};
