import type { Scalar } from "@favard/kernels";
import { abs, conj, im, re, sub } from "@favard/kernels/internal-data";

/**
 * The first `count` of `points` in Leja order: each is as far as can be, in the product of its
 * distances, from those before it. If `paired`, a point above the real axis is followed by its
 * conjugate, and those below are passed over; a pair that does not fit gives its real part.
 *
 * @see Bai, Hu and Reichel, "A Newton basis GMRES implementation" (1994)
 */
export function lejaOrder(
  points: readonly Scalar[],
  paired: boolean,
  count = points.length,
): Scalar[] {
  const largest = Math.max(...points.map(abs));
  // A floor on distances puts repeated points last, where the logarithm would be −∞.
  const floor = Math.max(Number.EPSILON * largest, Number.MIN_VALUE);
  const left = points
    .filter((point) => !paired || im(point) >= 0)
    .map((point) => ({ point, score: 0 }));
  const ordered: Scalar[] = [];
  while (ordered.length < count && left.length > 0) {
    const merit = ({ point, score }: (typeof left)[number]): number =>
      ordered.length > 0 ? score : abs(point);
    const best = left.reduce((leader, other) => (merit(other) > merit(leader) ? other : leader));
    left.splice(left.indexOf(best), 1);
    const isPair = paired && im(best.point) > 0 && ordered.length + 1 < count;
    const chosen = isPair ? [best.point, conj(best.point)] : [paired ? re(best.point) : best.point];
    for (const point of chosen) {
      ordered.push(point);
      for (const other of left)
        other.score += Math.log(Math.max(abs(sub(other.point, point)), floor));
    }
  }
  return ordered;
}
