import type { SparseMatrix } from "@favard/kernels";
import {
  checkArray,
  checkBoolean,
  checkLength,
  checkNonNegative,
  checkOptions,
} from "@favard/kernels/internal-checks";
import {
  type Coefficient,
  checkCoefficient,
  checkShape,
  discretize,
  type GridOptions,
  type GridShape,
} from "./stencil";

/**
 * `−Δu` with zero boundary values, by finite differences, times `h²`: twice the dimension on the
 * diagonal and −1 for each neighbour. It is symmetric positive definite.
 *
 * @example
 * poisson([64, 64, 64]).rows; // 262144
 */
export function poisson(shape: GridShape, options: GridOptions = {}): SparseMatrix<"real"> {
  checkShape(shape);
  checkOptions(options, { rowRange: checkArray });
  return discretize(shape, { diffusion: 1 }, options);
}

/** The options of `diffusion`. */
export interface DiffusionOptions extends GridOptions {
  /** The conductivity `a`. By default it varies smoothly between 1/10 and 10. */
  readonly coefficient?: Coefficient;
}

function wavyCoefficient(x: number, y: number, z: number): number {
  return 10 ** (Math.sin(7 * x + 2 * y) * Math.cos(5 * y + 3 * z));
}

/**
 * `−∇·(a ∇u)` with zero boundary values, times `h²`, with `a` taken midway between points. It is
 * symmetric, and positive definite if `a` is positive.
 *
 * @example
 * diffusion([100, 100], { coefficient: (x) => (x < 0.5 ? 1 : 1000) });
 */
export function diffusion(shape: GridShape, options: DiffusionOptions = {}): SparseMatrix<"real"> {
  checkShape(shape);
  checkOptions(options, { rowRange: checkArray, coefficient: checkCoefficient });
  return discretize(shape, { diffusion: options.coefficient ?? wavyCoefficient }, options);
}

/** The options of `convectionDiffusion`. */
export interface ConvectionDiffusionOptions extends GridOptions {
  /** The conductivity `a`. Default 1. */
  readonly coefficient?: Coefficient;
  /** The component of `v` along each axis. Default: 40, 20 and 10. */
  readonly velocity?: readonly Coefficient[];
  /** The coefficient `c`. Default 0. */
  readonly reaction?: Coefficient;
  /** Whether `∇u` takes upwind differences, and not central ones. Default `false`. */
  readonly upwind?: boolean;
}

/**
 * `−∇·(a ∇u) + v·∇u + c u` with zero boundary values, times `h²`. It is not symmetric.
 *
 * @example
 * convectionDiffusion([50, 50], { velocity: [(_, y) => 100 * y, 0] });
 */
export function convectionDiffusion(
  shape: GridShape,
  options: ConvectionDiffusionOptions = {},
): SparseMatrix<"real"> {
  checkShape(shape);
  checkOptions(options, {
    rowRange: checkArray,
    coefficient: checkCoefficient,
    velocity: checkArray,
    reaction: checkCoefficient,
    upwind: checkBoolean,
  });
  const {
    coefficient = 1,
    velocity = [40, 20, 10].slice(0, shape.length),
    reaction,
    upwind,
  } = options;
  checkLength("velocity", velocity.length, shape.length, "one for each axis");
  for (const [axis, part] of velocity.entries()) checkCoefficient(`velocity[${axis}]`, part);
  return discretize(shape, { diffusion: coefficient, velocity, reaction, upwind }, options);
}

/** The options of `helmholtz`. */
export interface HelmholtzOptions extends GridOptions {
  /** The wavenumber `k`. Default 10. */
  readonly wavenumber?: number;
  /** The absorption `α`. Default 0.05. */
  readonly damping?: number;
}

/**
 * `−Δu − k² (1 + i α) u` with zero boundary values, times `h²`. It is complex symmetric, not
 * Hermitian, and indefinite.
 *
 * @example
 * helmholtz([200, 200], { wavenumber: 40 });
 */
export function helmholtz(
  shape: GridShape,
  options: HelmholtzOptions = {},
): SparseMatrix<"complex"> {
  checkShape(shape);
  checkOptions(options, {
    rowRange: checkArray,
    wavenumber: checkNonNegative,
    damping: checkNonNegative,
  });
  const { wavenumber = 10, damping = 0.05 } = options;
  const reaction = -(wavenumber ** 2);
  return discretize(
    shape,
    { diffusion: 1, reaction, imaginaryReaction: damping * reaction },
    options,
  );
}
