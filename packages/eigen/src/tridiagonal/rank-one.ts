// The eigenproblem of D + z zᵀ: Gu and Eisenstat, A divide-and-conquer algorithm for the symmetric
// tridiagonal eigenproblem (1995).
import { interpolate, POINTS, spread } from "../multipole/chebyshev";
import { cauchySums, farField, passUp } from "../multipole/sums";
import { buildTree, type Points, positionIn, type Tree } from "../multipole/tree";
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
    const total = first.reduce((sum, entry) => sum + entry * entry, 0);
    rule = { nodes, weights: first.map((entry) => (entry * entry) / total) };
  }
  return rule;
}

/**
 * Löwner's weights `(λᵢ − dᵢ) Πⱼ (λⱼ − dᵢ) / (dⱼ − dᵢ)`, for which the computed roots are exact.
 * The logarithm of a factor is the field at `dᵢ` of a unit density of charge from `dⱼ` to `λⱼ`, so
 * the far factors need no new kernel, and suffer no cancellation.
 */
function exactWeights(tree: Tree, poles: Points, { base, offset }: Points): Float64Array {
  const d = poles.base;
  const { nodes, weights } = gaussRule();
  const moments = new Float64Array(tree.boxes.length * POINTS);
  for (const leaf of tree.leaves) {
    for (let j = leaf.start; leaf.isExpanded && j < leaf.end; j++) {
      const length = base[j] - d[j] + offset[j];
      for (let q = 0; q < nodes.length; q++) {
        spread(
          moments,
          leaf.at,
          (d[j] - leaf.left + length * nodes[q]) / leaf.width,
          length * weights[q],
        );
      }
    }
  }
  const field = farField(tree, passUp(tree, moments), 1);
  const products = new Float64Array(base.length);
  for (const leaf of tree.leaves) {
    for (let i = leaf.start; i < leaf.end; i++) {
      const pole = d[i];
      let product = leaf.isExpanded
        ? Math.exp(interpolate(field, leaf.at, positionIn(leaf, poles, i)))
        : 1;
      for (const { start, end } of leaf.near) {
        for (let j = start; j < end; j++)
          product *= (base[j] - pole + offset[j]) / (j === i ? 1 : d[j] - pole);
      }
      products[i] = product;
    }
  }
  return products;
}

/** The eigenvectors of `diag(d) + z zᵀ`, of norm near 1, with `d` ascending and nothing to deflate. */
export function solveRankOne(d: Float64Array, z: Float64Array): CauchyMatrix {
  const count = d.length;
  const weights = z.map((entry) => entry * entry);
  const poles = { base: new Float64Array(count + 1), offset: new Float64Array(count + 1) };
  poles.base.set(d);
  poles.base[count] = d[count - 1] + 2 * weights.reduce((sum, weight) => sum + weight, 0);
  const tree = buildTree(poles.base);
  const roots = secularRoots(tree, poles, weights);
  const exact = exactWeights(tree, poles, roots);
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
