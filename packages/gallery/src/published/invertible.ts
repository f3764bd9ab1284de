// Systems whose matrix is a multiple of the identity plus one that is as cheap to invert as to apply.
import { type ComplexVector, type Operator, SparseMatrix } from "@favard/kernels";
import {
  checkInteger,
  checkNonNegative,
  checkNumber,
  checkOptions,
} from "@favard/kernels/internal-checks";
import { arithmeticOf, div, mul } from "@favard/kernels/internal-data";
import FFT from "fft.js";
import type { HelmholtzOptions } from "../grid/problems";
import { assemble } from "./system";

/** A system with a splitting `A = L + R`, as `tsmres` and `inverseGmres` take it. */
export interface SplitSystem<M extends Operator = Operator> {
  readonly A: M;
  readonly b: Float64Array;
  /** `L` and its inverse are left out if they are the identity. */
  readonly splitting: {
    readonly L?: M;
    readonly R: M;
    readonly inverseL?: M;
    readonly inverseR: M;
  };
}

/** The options of `scatteringProblem`: those of `helmholtz`, with the same defaults. */
export type ScatteringOptions = Pick<HelmholtzOptions, "wavenumber" | "damping">;

/** Replaces the complex entries of an `n × n` grid by their Fourier transform, or the inverse one. */
function transformGrid(fft: FFT, data: Float64Array, way: "transform" | "inverseTransform"): void {
  const n = fft.size;
  const [line, image] = [new Float64Array(2 * n), new Float64Array(2 * n)];
  const { get, set } = arithmeticOf("complex");
  for (const [along, across] of [
    [1, n],
    [n, 1],
  ]) {
    for (let j = 0; j < n; j++) {
      for (let i = 0; i < n; i++) set(line, i, get(data, i * along + j * across));
      fft[way](image, line);
      for (let i = 0; i < n; i++) set(data, i * along + j * across, get(image, i));
    }
  }
}

/**
 * The Lippmann–Schwinger equation `(I + D F⁻¹ K F) x = b` of `−Δu − (κ² + k² m) u = b`, on `n²` points
 * of the periodic unit square, with a point source at the origin. Here `κ² = k² (1 + i α)`, `F` is
 * the Fourier transform, `K = (|ξ|² − κ²)⁻¹`, `D = −k² m` and `u = F⁻¹ K F x`. The contrast `m` is 0.1
 * plus a Gaussian bump of height 1 at the centre, so it never vanishes. Every operator is
 * matrix-free, and costs two transforms.
 *
 * @param n - A power of two.
 * @example
 * const { A, b, splitting } = scatteringProblem(64, { wavenumber: 20 });
 * @see Byckling, "Preconditioning for standard and two-sided Krylov subspace methods" (2011),
 * Example 2.3
 */
export function scatteringProblem(
  n: number,
  options: ScatteringOptions = {},
): SplitSystem<Operator<"complex">> {
  checkInteger("n", n, 2, 2 ** 13);
  checkNumber("n", n, "a power of two", () => (n & (n - 1)) === 0);
  checkOptions(options, {
    wavenumber: (name, value) =>
      checkNumber(name, value, "a finite positive number", (k) => k > 0 && k < Infinity),
    damping: checkNonNegative,
  });
  const { wavenumber = 10, damping = 0.05 } = options;
  const [order, square, fft] = [n * n, wavenumber ** 2, new FFT(n)];
  const overAxes = (f: (i: number) => number): number[] =>
    Array.from({ length: order }, (_, p) => f(p % n) + f(Math.floor(p / n)));
  const potential = overAxes((i) => (i / n - 0.5) ** 2).map(
    (distance) => -square * (0.1 + Math.exp(-40 * distance)),
  );
  const symbol = overAxes((i) => (2 * Math.PI * Math.min(i, n - i)) ** 2).map((frequency) => ({
    re: frequency - square,
    im: -damping * square,
  }));
  checkNumber("damping", damping, "a positive number, at a resonant wavenumber", () =>
    symbol.every(({ re, im }) => re !== 0 || im !== 0),
  );

  function applyS(x: ComplexVector, y: ComplexVector): void {
    y.data.set(x.data);
    transformGrid(fft, y.data, "transform");
    for (let p = 0; p < order; p++) y.set(p, div(y.get(p), symbol[p]));
    transformGrid(fft, y.data, "inverseTransform");
    for (let p = 0; p < order; p++) y.set(p, mul(y.get(p), potential[p]));
  }
  function applyInverse(x: ComplexVector, y: ComplexVector): void {
    for (let p = 0; p < order; p++) y.set(p, div(x.get(p), potential[p]));
    transformGrid(fft, y.data, "transform");
    for (let p = 0; p < order; p++) y.set(p, mul(y.get(p), symbol[p]));
    transformGrid(fft, y.data, "inverseTransform");
  }
  function applyA(x: ComplexVector, y: ComplexVector): void {
    applyS(x, y);
    for (let i = 0; i < 2 * order; i++) y.data[i] += x.data[i];
  }
  const [A, R, inverseR] = [applyA, applyS, applyInverse].map(
    (apply): Operator<"complex"> => ({ rows: order, cols: order, field: "complex", apply }),
  );
  return { A, b: new Float64Array(order).fill(1, 0, 1), splitting: { R, inverseR } };
}

/**
 * `shift I + M` of order `2n`, with a constant `b` of norm 1. `M` is a symplectic Euler step of
 * length ½ for a chain of `n` unit masses and springs between two walls, positions first. Its
 * eigenvalues lie on the unit circle within π/3 of 1, and its inverse is `−J Mᵀ J` for `J = [0 I; −I 0]`.
 *
 * @example
 * const { A, b, splitting } = symplecticProblem(1000, -2);
 * @see Byckling, "Preconditioning for standard and two-sided Krylov subspace methods" (2011),
 * Example 2.5
 */
export function symplecticProblem(n: number, shift = 1): SplitSystem<SparseMatrix<"real">> {
  checkInteger("n", n, 1);
  checkNumber("shift", shift, "a finite nonzero number", (x) => Number.isFinite(x + 1 / x));
  const h = 0.5;
  const I = SparseMatrix.identity(2 * n);
  const drift = assemble(2 * n, (add) => {
    for (let i = 0; i < n; i++) add(i, n + i, 1);
  });
  const force = assemble(2 * n, (add) => {
    for (let i = 0; i < n; i++) {
      for (let j = Math.max(i - 1, 0); j < Math.min(i + 2, n); j++) add(n + i, j, i === j ? -2 : 1);
    }
  });
  const M = I.add(drift.scale(h)).multiply(I.add(force.scale(h)));
  const J = drift.add(drift.transpose().scale(-1));
  const L = I.scale(shift);
  const inverseR = J.multiply(M.transpose()).multiply(J).scale(-1);
  return {
    A: L.add(M),
    b: new Float64Array(2 * n).fill((2 * n) ** -0.5),
    splitting: { L, R: M, inverseL: I.scale(1 / shift), inverseR },
  };
}
