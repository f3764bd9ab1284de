import { ArgumentRangeError, ArgumentTypeError, type SparseMatrix } from "@favard/kernels";
import { checkChoice, describe } from "@favard/kernels/internal-checks";
import { convectionDiffusion, diffusion, helmholtz, poisson } from "./grid/problems";
import { checkShape, type GridOptions, type GridShape } from "./grid/stencil";

const FAMILIES: Record<string, (shape: GridShape, options: GridOptions) => SparseMatrix> = {
  poisson,
  diffusion,
  "convection-diffusion": convectionDiffusion,
  helmholtz,
};

/** The names that `generate` knows, such as `"poisson3d"`. */
export function problemNames(): string[] {
  return Object.keys(FAMILIES).flatMap((family) => [1, 2, 3].map((d) => `${family}${d}d`));
}

/** The grid of a problem named as for `generate`, without building its matrix. */
export function problemShape(problem: string): GridShape {
  if (typeof problem !== "string")
    throw new ArgumentTypeError("problem", "a string", describe(problem));
  const [name, size = "", ...rest] = problem.split(":");
  checkChoice("problem", name, problemNames());
  const dimensions = Number(name.at(-2));
  const sizes = size.split("x").map(Number);
  if (!/^\d+(x\d+)*$/.test(size) || rest.length > 0 || ![1, dimensions].includes(sizes.length)) {
    throw new ArgumentRangeError(
      "problem",
      `a name and a size, as in "${name}:32"`,
      describe(problem),
    );
  }
  const shape = sizes.length === dimensions ? sizes : Array<number>(dimensions).fill(sizes[0]);
  checkShape(shape);
  return shape;
}

/**
 * A problem with its default coefficients, from its name and its points per axis.
 *
 * @example
 * generate("poisson3d:64");
 * generate("helmholtz2d:200x100");
 */
export function generate(problem: string, options: GridOptions = {}): SparseMatrix {
  const shape = problemShape(problem);
  return FAMILIES[problem.slice(0, problem.indexOf(":") - 2)](shape, options);
}
