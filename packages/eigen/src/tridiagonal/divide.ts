import { DenseMatrix, norm } from "@favard/kernels";
import { hypot } from "@favard/kernels/internal-data";
import { ascendingOrder, selectEntries } from "../matrix/columns";
import { EPSILON, largest, NEGLIGIBLE, powerOfTwoNear, scaleBy } from "../scaling";
import { type Deflation, LEAF_ORDER, LeafFactor, MergeFactor } from "./factors";
import { iterateTridiagonal } from "./qr-iteration";
import { solveRankOne } from "./rank-one";

/** The first and last rows of an eigenvector matrix. */
export interface EndRows {
  readonly first: Float64Array;
  readonly last: Float64Array;
}

/** Sets aside the poles that `z` leaves in place, among the indices `order`; changes `d` and `z`. */
export function deflate(
  d: Float64Array,
  z: Float64Array,
  order: Int32Array,
  length: number,
): { kept: Int32Array; deflations: Deflation[] } {
  const tolerance = 2 * EPSILON;
  const kept: number[] = [];
  const deflations: Deflation[] = [];
  for (const i of order) {
    if (Math.abs(z[i]) * length <= tolerance) continue;
    const j = kept.at(-1);
    if (j !== undefined) {
      const joint = hypot(z[i], z[j]);
      const [c, s, gap] = [z[i] / joint, z[j] / joint, d[i] - d[j]];
      if (Math.abs(gap * c * s) <= tolerance) {
        deflations.push({ i, j, c, s });
        z[i] = joint;
        d[i] -= gap * s * s;
        d[j] += gap * s * s;
        kept.pop();
      }
    }
    kept.push(i);
  }
  return { kept: Int32Array.from(kept), deflations };
}

/**
 * Cuppen's divide and conquer, in O(n log n) operations. Overwrites `d` with the unsorted
 * eigenvalues, and hands over the factors of the eigenvector matrix from left to right.
 */
export function divideAndConquer(
  d: Float64Array,
  e: Float64Array,
  onFactor: (factor: LeafFactor | MergeFactor) => void,
): EndRows {
  const n = d.length;
  const [first, last, z] = [new Float64Array(n), new Float64Array(n), new Float64Array(n)];

  function solveLeaf(start: number, end: number): void {
    const vectors = DenseMatrix.identity(end - start);
    iterateTridiagonal(d.subarray(start, end), e.subarray(start, end), vectors.data);
    for (let j = 0; j < vectors.cols; j++) {
      first[start + j] = vectors.data[j * vectors.rows];
      last[start + j] = vectors.data[(j + 1) * vectors.rows - 1];
    }
    onFactor(new LeafFactor(start, vectors));
  }

  function merge(start: number, middle: number, end: number, coupling: number): void {
    const values = d.subarray(start, end);
    const scale = powerOfTwoNear(Math.max(largest(values), Math.abs(coupling), NEGLIGIBLE));
    const root = Math.sqrt(Math.abs(coupling) / scale);
    for (let i = start; i < end; i++)
      z[i] = i < middle ? root * last[i] : Math.sign(coupling) * root * first[i];
    last.fill(0, start, middle);
    first.fill(0, middle, end);
    const order = ascendingOrder(scaleBy(values, 1 / scale)).map((i) => start + i);
    const { kept, deflations } = deflate(d, z, order, norm(z.subarray(start, end)));
    if (kept.length > 0) {
      const cauchy = solveRankOne(selectEntries(d, kept), selectEntries(z, kept));
      for (let k = 0; k < kept.length; k++)
        d[kept[k]] = cauchy.roots.base[k] + cauchy.roots.offset[k];
      const factor = new MergeFactor(start, middle, deflations, kept, cauchy);
      factor.applyTransposed(first);
      factor.applyTransposed(last);
      onFactor(factor);
    }
    scaleBy(values, scale);
  }

  function solve(start: number, end: number): void {
    if (end - start <= LEAF_ORDER) {
      solveLeaf(start, end);
      return;
    }
    const middle = (start + end) >> 1;
    const coupling = e[middle - 1];
    d[middle - 1] -= Math.abs(coupling);
    d[middle] -= Math.abs(coupling);
    solve(start, middle);
    solve(middle, end);
    merge(start, middle, end, coupling);
  }

  solve(0, n);
  return { first, last };
}
