// The fast multipole method on a line, by interpolation: Dutt, Gu and Rokhlin, Fast algorithms for
// polynomial interpolation, integration, and differentiation (1996).
import { interpolate, POINTS, spread } from "./chebyshev";
import { type Points, positionIn, type Tree } from "./tree";

/** The power of the kernel `1 / (source − target)`. */
export type Power = 1 | 2;

/** Adds to `sums[from]` to `sums[to − 1]` the field of the sources `start` to `end − 1`. */
function addDirect(
  power: Power,
  { base, offset }: Points,
  charges: Float64Array,
  start: number,
  end: number,
  targets: Points,
  sums: Float64Array,
  from: number,
  to: number,
): void {
  // Two targets at a time share the loads and one division.
  for (let t = from; t < to; t += 2) {
    const u = Math.min(t + 1, to - 1);
    const tBase = targets.base[t];
    const tOffset = targets.offset[t];
    const uBase = targets.base[u];
    const uOffset = targets.offset[u];
    let tSum = 0;
    let uSum = 0;
    for (let s = start; s < end; s++) {
      let x = base[s] - tBase + (offset[s] - tOffset);
      let y = base[s] - uBase + (offset[s] - uOffset);
      if (power === 2) {
        x *= x;
        y *= y;
      }
      const shared = charges[s] / (x * y);
      tSum += shared * y;
      uSum += shared * x;
    }
    sums[t] += tSum;
    if (u > t) sums[u] += uSum;
  }
}

/** Completes `moments`, which holds the leaves' charges at their Chebyshev points, for all boxes. */
export function passUp({ boxes, nodes }: Tree, moments: Float64Array): Float64Array {
  for (const box of boxes.toReversed()) {
    if (!box.isExpanded) continue;
    for (const { at } of box.children) {
      for (let m = at; m < at + POINTS; m++)
        spread(moments, box.at, positionIn(box, nodes, m), moments[m]);
    }
  }
  return moments;
}

/** For every box, charges at its Chebyshev points that have the same field far away. */
export function momentsOf(tree: Tree, sources: Points, charges: Float64Array): Float64Array {
  const moments = new Float64Array(tree.boxes.length * POINTS);
  for (const leaf of tree.leaves) {
    if (!leaf.isExpanded) continue;
    for (let i = leaf.start; i < leaf.end; i++)
      spread(moments, leaf.at, positionIn(leaf, sources, i), charges[i]);
  }
  return passUp(tree, moments);
}

/** At the Chebyshev points of each leaf, the field of all charges that are not near it. */
export function farField(
  { boxes, nodes }: Tree,
  moments: Float64Array,
  power: Power,
): Float64Array {
  const field = new Float64Array(moments.length);
  for (const box of boxes) {
    if (!box.isExpanded) continue;
    for (const { at } of box.far)
      addDirect(power, nodes, moments, at, at + POINTS, nodes, field, box.at, box.at + POINTS);
    for (const { at } of box.children) {
      for (let m = at; m < at + POINTS; m++)
        field[m] = interpolate(field, box.at, positionIn(box, nodes, m));
    }
  }
  return field;
}

/** `Σₛ charges[s] / (sourceₛ − target)^power` for every target, in linear time. */
export function cauchySums(
  tree: Tree,
  sources: Points,
  charges: Float64Array,
  targets: Points,
  power: Power,
): Float64Array {
  const field = farField(tree, momentsOf(tree, sources, charges), power);
  const sums = new Float64Array(charges.length);
  for (const leaf of tree.leaves) {
    for (let t = leaf.start; leaf.isExpanded && t < leaf.end; t++)
      sums[t] = interpolate(field, leaf.at, positionIn(leaf, targets, t));
    for (const { start, end } of leaf.near)
      addDirect(power, sources, charges, start, end, targets, sums, leaf.start, leaf.end);
  }
  return sums;
}
