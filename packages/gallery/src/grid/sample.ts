import { checkFunction } from "@favard/kernels/internal-checks";
import { checkShape, type GridShape } from "./stencil";

/**
 * The values of `f` at the points of a grid, in the order of its matrices' rows.
 *
 * @example
 * const b = sampleOnGrid([50, 50], (x, y) => Math.sin(Math.PI * x) * y);
 */
export function sampleOnGrid(
  shape: GridShape,
  f: (x: number, y: number, z: number) => number,
): Float64Array {
  checkShape(shape);
  checkFunction("f", f);
  const [nx, ny = 1, nz = 1] = shape;
  const h = 1 / (Math.max(nx, ny, nz) + 1);
  const [hy, hz] = [shape.length > 1 ? h : 0, shape.length > 2 ? h : 0];
  return new Float64Array(nx * ny * nz).map((_, k) =>
    f(((k % nx) + 1) * h, ((Math.floor(k / nx) % ny) + 1) * hy, (Math.floor(k / nx / ny) + 1) * hz),
  );
}
