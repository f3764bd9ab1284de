// The eigenproblem of D + z zᵀ: Gu and Eisenstat, A divide-and-conquer algorithm for the symmetric
// tridiagonal eigenproblem (1995).
import { withArena } from "@favard/kernels/internal-heap";
import { cauchySums, entry, type HeapPoints, Multipole } from "../multipole/sums";
import { buildTree, POINTS, type Points, type Tree } from "../multipole/tree";
import { EPSILON } from "../scaling";
import { iterateTridiagonal } from "./qr-iteration";
import { secularRoots } from "./secular";

/** The orthogonal matrix with entries `z[i] scales[j] / (poleᵢ − rootⱼ)`. */
export interface CauchyMatrix {
  readonly tree: Tree;
  readonly poles: Points;
  readonly roots: Points;
  readonly z: Float64Array;
  readonly scales: Float64Array;
}

let rule: { nodes: Float64Array; weights: Float64Array } | undefined;

/** The Gauss rule on (0, 1) that integrates a box's interpolants exactly. */
function gaussRule(): { nodes: Float64Array; weights: Float64Array } {
  if (rule === undefined) {
    const nodes = new Float64Array(POINTS / 2).fill(0.5);
    const first = nodes.map((_, k) => Number(k === 0));
    iterateTridiagonal(
      nodes,
      nodes.map((_, k) => (k + 1) / 2 / Math.sqrt(4 * (k + 1) ** 2 - 1)),
      first,
    );
    const total = first.reduce((sum, part) => sum + part * part, 0);
    rule = { nodes, weights: first.map((part) => (part * part) / total) };
  }
  return rule;
}

/**
 * Löwner's weights `(λᵢ − dᵢ) Πⱼ (λⱼ − dᵢ) / (dⱼ − dᵢ)`, for which the computed roots are exact.
 * The logarithm of a factor is the field at `dᵢ` of a unit density of charge from `dⱼ` to `λⱼ`, so
 * the far factors need no new kernel, and suffer no cancellation.
 */
function exactWeights(
  method: Multipole,
  poles: HeapPoints,
  d: Float64Array,
  roots: Points,
): Float64Array {
  const { spreadAt, ratioProduct } = method.kernels;
  const { nodes, weights } = gaussRule();
  const lengths = new Float64Array(roots.base.length);
  const moments = method.zeros();
  for (const leaf of method.tree.leaves) {
    for (let j = leaf.start; j < leaf.end; j++) {
      lengths[j] = roots.base[j] - d[j] + roots.offset[j];
      for (let q = 0; leaf.isExpanded && q < nodes.length; q++) {
        const t = (d[j] - leaf.left + lengths[j] * nodes[q]) / leaf.width;
        spreadAt({
          table: method.table,
          moments: entry(moments, leaf.at),
          t,
          charge: lengths[j] * weights[q],
        });
      }
    }
  }
  const field = method.farField(method.passUp(moments), 1);
  const logarithms = method.zeros(lengths.length);
  const { base, offset } = method.place(roots);
  const factors = (start: number, end: number, pole: number): number =>
    ratioProduct({
      bases: entry(base, start),
      offsets: entry(offset, start),
      poles: entry(poles.base, start),
      count: end - start,
      x: pole,
    });
  const { f64 } = method.arena.heap;
  for (const leaf of method.tree.leaves) {
    if (leaf.isExpanded) method.interpolate(leaf, field, poles, logarithms, leaf);
    for (let i = leaf.start; i < leaf.end; i++) {
      lengths[i] *= Math.exp(f64[logarithms / 8 + i]);
      for (const { start, end } of leaf.near) {
        lengths[i] *=
          factors(start, Math.min(end, i), d[i]) * factors(Math.max(start, i + 1), end, d[i]);
      }
    }
  }
  return lengths;
}

/** The eigenvectors of `diag(d) + z zᵀ`, of norm near 1, with `d` ascending and nothing to deflate. */
export function solveRankOne(d: Float64Array, z: Float64Array): CauchyMatrix {
  const count = d.length;
  const weights = z.map((part) => part * part);
  const poles = { base: new Float64Array(count + 1), offset: new Float64Array(count + 1) };
  poles.base.set(d);
  // The last root is within the total weight of its pole, but a bound so near might round to the pole.
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  poles.base[count] = d[count - 1] + 2 * Math.max(total, EPSILON * Math.abs(d[count - 1]));
  const tree = buildTree(poles.base);
  const { roots, exact } = withArena((arena) => {
    const method = new Multipole(arena, tree);
    const placed = method.place(poles);
    const roots = secularRoots(method, placed, poles.base, weights);
    return { roots, exact: exactWeights(method, placed, poles.base, roots) };
  });
  const scales = cauchySums(tree, poles, exact, roots, 2).map((square) => 1 / Math.sqrt(square));
  return {
    tree,
    poles,
    roots,
    scales,
    z: exact.map((weight, i) => Math.sign(z[i]) * Math.sqrt(weight)),
  };
}

/** `C x`, or `Cᵀ x`, in linear time. Overwrites `x`. */
export function multiplyCauchy(
  { tree, poles, roots, z, scales }: CauchyMatrix,
  x: Float64Array,
  isTransposed: boolean,
): Float64Array {
  const [before, after, sign] = isTransposed ? [z, scales, 1] : [scales, z, -1];
  for (let i = 0; i < x.length; i++) x[i] *= sign * before[i];
  const y = isTransposed
    ? cauchySums(tree, poles, x, roots, 1)
    : cauchySums(tree, roots, x, poles, 1);
  for (let i = 0; i < y.length; i++) y[i] *= after[i];
  return y;
}
