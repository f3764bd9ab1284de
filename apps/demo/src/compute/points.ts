import type { Vector } from "@favard/kernels";

/** A point of a curve, or of the complex plane. */
export type Point = readonly [x: number, y: number];

/** The entries of `values` as points of the complex plane. */
export function pointsOf(values: Vector): Point[] {
  if (values instanceof Float64Array) return Array.from(values, (value) => [value, 0]);
  return values.toArray().map(({ re, im }) => [re, im]);
}

/** The points with these coordinates. */
export function zip(xs: ArrayLike<number>, ys: ArrayLike<number>): Point[] {
  return Array.from(xs, (x, k) => [x, ys[k]]);
}

/** `count` equally spaced numbers, the ends included. */
export function spaced(first: number, last: number, count: number): number[] {
  return Array.from({ length: count }, (_, k) => first + ((last - first) * k) / (count - 1 || 1));
}

/** The least and the greatest of the finite `values`. */
export function extent(values: Iterable<number>): [least: number, most: number] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  return [least, most];
}

/** `count` Chebyshev points, the ends included, which crowd there as a polynomial's zeros do. */
export function clustered(first: number, last: number, count: number): number[] {
  return spaced(-1, 1, count).map(
    (t) => first + ((last - first) * (1 + Math.sin((Math.PI / 2) * t))) / 2,
  );
}
