import type { SparseMatrix } from "@favard/kernels";
import { checkNumber, checkOptions } from "@favard/kernels/internal-checks";
import { allocateCsr, sparseOf } from "@favard/kernels/internal-data";
import { checkDimensions, type GridShape } from "../grid/stencil";

/** The options of `anisotropicDiffusion`. */
export interface AnisotropyOptions {
  /** The conductivity across the fibres; along them it is 1. Default 1e-4. */
  readonly ratio?: number;
  /** The angle from the first axis to the fibres, in radians. Default 0. */
  readonly angle?: number;
}

/**
 * Diffusion in a sheet of straight fibres, with zero boundary values, by bilinear elements. `shape`
 * has two sizes. The matrix is symmetric positive definite, with entries of both signs off its diagonal.
 *
 * @example
 * anisotropicDiffusion([200, 200], { ratio: 1e-4, angle: Math.PI / 6 });
 */
export function anisotropicDiffusion(
  shape: GridShape,
  options: AnisotropyOptions = {},
): SparseMatrix<"real"> {
  checkDimensions(shape, 2);
  checkOptions(options, {
    ratio: (name, value) =>
      checkNumber(name, value, "a finite positive number", (x) => x > 0 && x < Infinity),
    angle: (name, value) => checkNumber(name, value),
  });
  const { ratio = 1e-4, angle = 0 } = options;
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  const [xx, yy, xy] = [c * c + ratio * s * s, s * s + ratio * c * c, (1 - ratio) * c * s];
  const stiffness = (d: number): number => (d === 0 ? 2 : -1);
  const mass = (d: number): number => (d === 0 ? 2 / 3 : 1 / 6);
  const [nx, ny] = shape;
  const A = allocateCsr(nx * ny, nx * ny, "real", (3 * nx - 2) * (3 * ny - 2));
  for (let row = 0, size = 0; row < A.rows; row++) {
    const [x, y] = [row % nx, Math.floor(row / nx)];
    for (let dy = y > 0 ? -1 : 0; dy <= Math.min(1, ny - 1 - y); dy++) {
      for (let dx = x > 0 ? -1 : 0; dx <= Math.min(1, nx - 1 - x); dx++) {
        A.colIndices[size] = row + dx + nx * dy;
        A.data[size++] =
          xx * stiffness(dx) * mass(dy) + yy * mass(dx) * stiffness(dy) - (xy * dx * dy) / 2;
      }
    }
    A.rowPointers[row + 1] = size;
  }
  return sparseOf(A);
}
