// Eigenproblems whose answers are known.
import { SparseMatrix } from "@favard/kernels";
import { randomAt } from "@favard/kernels/internal-data";
import { expect } from "vitest";
import { assemble } from "../systems";

export const range = (n, f = (k) => k) => Array.from({ length: n }, (_, k) => f(k));
export const diagonal = (entries) => SparseMatrix.fromDiagonal(entries);

/** A seeded stream of numbers in [0, 1). */
export function randomOf(seed) {
  let index = 0;
  return () => randomAt(seed, index++);
}

export function tridiagonal(n, below = -1, own = 2, above = below) {
  return SparseMatrix.fromBands({
    rows: n,
    cols: n,
    offsets: [-1, 0, 1],
    bands: [below, own, above],
  });
}

/** The eigenvalues of the second difference of order n, ascending. */
export const sines = (n) => range(n, (k) => 4 * Math.sin(((k + 1) * Math.PI) / (2 * n + 2)) ** 2);

/** A free beam of length 1 with cubic elements: stiffness, mass, and geometric stiffness under `force`. */
export function beam(elements, force = (_) => 1) {
  const [h, n] = [1 / elements, 2 * elements + 2];
  const matrixOf = (entries, factor) =>
    assemble(n, n, (add) => {
      for (let e = 0; e < elements; e++)
        for (const [k, entry] of entries.entries()) {
          const [i, j] = [k >> 2, k & 3];
          add(2 * e + i, 2 * e + j, factor(e) * entry * h ** ((i % 2) + (j % 2)));
        }
    });
  return {
    n,
    K: matrixOf([12, 6, -12, 6, 6, 4, -6, 2, -12, -6, 12, -6, 6, 2, -6, 4], () => 1 / h ** 3),
    M: matrixOf(
      [156, 22, 54, -13, 22, 4, 13, -3, 54, 13, 156, -22, -13, -3, -22, 4],
      () => h / 420,
    ),
    G: matrixOf(
      [36, 3, -36, 3, 3, 4, -3, -1, -36, -3, 36, -3, 3, -1, -3, 4],
      (e) => force((e + 0.5) * h) / (30 * h),
    ),
  };
}

/** The rows of the identity of order n at `indices`. */
export const picking = (indices, n) =>
  assemble(indices.length, n, (add) => {
    for (const [k, i] of indices.entries()) add(k, i, 1);
  });

/** `[K Bᵀ; B 0]` and `diag(M, 0)`. */
export function withMultipliers(K, M, B) {
  const none = assemble(B.rows, B.rows, () => {});
  return [
    SparseMatrix.fromBlocks([
      [K, B.adjoint()],
      [B, none],
    ]),
    SparseMatrix.fromBlocks([
      [M, undefined],
      [undefined, none],
    ]),
  ];
}

/** A walk that steps up with chance `p`, and stays put at the ends; and its eigenvalues, descending. */
export function walk(n, p) {
  const A = assemble(n, n, (add) => {
    for (let i = 0; i < n; i++) {
      add(i, Math.min(i + 1, n - 1), p);
      add(i, Math.max(i - 1, 0), 1 - p);
    }
  });
  return {
    A,
    exact: range(n, (k) => (k ? 2 * Math.sqrt(p * (1 - p)) * Math.cos((k * Math.PI) / n) : 1)),
  };
}

/** A product of plane rotations of random pairs of the unknowns that lie within `span` of each other. */
export function rotations(n, random, span = n, rounds = 2) {
  let Q = SparseMatrix.identity(n);
  for (let round = 0; round < rounds; round++) {
    const order = range(n, (i) => [i, i + span * random()])
      .sort((p, q) => p[1] - q[1])
      .map(([i]) => i);
    const turn = assemble(n, n, (add) => {
      if (n % 2) add(order[n - 1], order[n - 1], 1);
      for (let k = 0; k + 1 < n; k += 2) {
        const [i, j, angle] = [order[k], order[k + 1], 6.28 * random()];
        for (const m of [i, j]) add(m, m, Math.cos(angle));
        add(i, j, Math.sin(angle));
        add(j, i, -Math.sin(angle));
      }
    });
    Q = turn.multiply(Q);
  }
  return Q;
}

export const partsOf = (value) => (typeof value === "number" ? [value, 0] : [value.re, value.im]);
export const apart = (a, b) => Math.hypot(...partsOf(a).map((part, k) => part - partsOf(b)[k]));
export const listOf = ({ values }) =>
  values instanceof Float64Array ? [...values] : values.toArray();

/** Expects converged values that match `exact` in order, to `digits` digits. */
export function expectValues(result, exact, digits = 9) {
  expect(result.converged, result.message).toBe(true);
  expect(result.values.length).toBe(exact.length);
  const unit = Math.min(...exact.map((value) => apart(value, 0) || Infinity), 1);
  for (const [j, value] of listOf(result).entries())
    expect(apart(value, exact[j]) / (apart(exact[j], 0) || unit)).toBeLessThan(10 ** -digits);
  return result;
}

/** Expects each value to be within its estimate of an exact one of its own, and those to be the most wanted. */
export function expectWithinEstimates(result, exact, distance) {
  const left = [...exact];
  const wanted = exact.map(distance).sort((a, b) => a - b);
  for (const [j, value] of listOf(result).entries()) {
    left.sort((a, b) => apart(a, value) - apart(b, value));
    const own = left.shift();
    // The closed forms have rounding errors of their own.
    const bound = result.errorEstimates[j] + 4 * Number.EPSILON * apart(own, 0);
    expect(apart(own, value)).toBeLessThanOrEqual(bound);
    expect(Math.abs(distance(own) - wanted[j])).toBeLessThanOrEqual(
      8 * bound + 1e-9 * Math.abs(wanted[j]),
    );
  }
}
