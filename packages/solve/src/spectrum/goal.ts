// Which eigenvalues are wanted.
import type { Field, Scalar } from "@favard/kernels";
import { abs, im, re, sub } from "@favard/kernels/internal-data";
import type { Which } from "@favard/krylov";

/** The wanted eigenvalues: the `count` at the least distance, or all at a distance up to 0. */
export interface Goal {
  /** Infinite for a range. */
  readonly count: number;
  /** The point to which they are nearest, or else the end where they lie, or else their range. */
  readonly target?: Scalar;
  readonly which?: Which;
  readonly range?: readonly [low: number, high: number];
  /** How far `value` is from being the most wanted. */
  distance(value: Scalar): number;
  /** The real numbers at that distance. */
  pointsAt(distance: number): number[];
}

/** The `count` eigenvalues nearest `target`. */
export function nearest(count: number, target: Scalar): Goal {
  return {
    count,
    target,
    distance: (value) => abs(sub(value, target)),
    pointsAt: (distance) => (distance > 0 ? [re(target) - distance, re(target) + distance] : []),
  };
}

/** The `count` eigenvalues at one end of the spectrum of a problem in `field`. */
export function atEnd(count: number, which: Which, field: Field): Goal {
  if (which === "smallest-magnitude") return nearest(count, 0);
  const [end, kind] = which.split("-");
  const sign = end === "largest" ? -1 : 1;
  const height = (z: Scalar): number => (field === "real" ? Math.abs(im(z)) : im(z));
  const measure = kind === "magnitude" ? abs : kind === "real" ? re : height;
  return {
    count,
    which,
    distance: (value) => sign * measure(value),
    pointsAt(distance) {
      if (kind === "real") return [sign * distance];
      return distance < 0 ? [distance, -distance] : [];
    },
  };
}

/** The eigenvalues from `low` to `high`. */
export function within(low: number, high: number): Goal {
  return {
    count: Infinity,
    range: [low, high],
    distance: (value) => Math.max(low - re(value), re(value) - high),
    pointsAt: (distance) => [low - distance, high + distance],
  };
}

/** The finite values of `items`, the most wanted first. Ties keep their order. */
export function ranked<T extends { readonly value: Scalar }>(goal: Goal, items: readonly T[]): T[] {
  return items
    .filter(({ value }) => Number.isFinite(abs(value)))
    .sort((p, q) => goal.distance(p.value) - goal.distance(q.value));
}

/** The wanted ones of `items`, and those others that an error of `blur` could have put behind them. */
export function contenders<T extends { readonly value: Scalar }>(
  goal: Goal,
  items: readonly T[],
  blur: number,
): T[] {
  const all = ranked(goal, items);
  const last = all[Math.min(goal.count, all.length) - 1];
  const reach = goal.range || !last ? 0 : goal.distance(last.value);
  return all.filter(({ value }) => goal.distance(value) <= reach + blur);
}
