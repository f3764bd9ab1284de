import { DenseMatrix, givens, type Rotation, type Scalar } from "@favard/kernels";
import {
  abs,
  add,
  arithmeticOf,
  conj,
  div,
  mul,
  neg,
  randomAt,
  sub,
} from "@favard/kernels/internal-data";
import {
  type ComponentPole,
  leadingValues,
  localEntry,
  type Pencil,
  type PencilBasis,
  type RationalProblem,
} from "./pencil";

/** Rotates `count` pairs of entries of `A`, which start at `first` and `second`. */
function rotatePairs(
  A: DenseMatrix,
  { c, s }: Rotation,
  first: number,
  second: number,
  stride: number,
  count: number,
): void {
  const arithmetic = arithmeticOf(A.field);
  const sBar = conj(s);
  for (let t = 0; t < count * stride; t += stride) {
    const x = arithmetic.get(A.data, first + t);
    const y = arithmetic.get(A.data, second + t);
    arithmetic.set(A.data, first + t, add(mul(c, x), mul(s, y)));
    arithmetic.set(A.data, second + t, sub(mul(c, y), mul(sBar, x)));
  }
}

function rotateRows(A: DenseMatrix, rotation: Rotation, i: number, j: number): void {
  rotatePairs(A, rotation, i, j, A.rows, A.cols);
}

/** A square pencil that takes in a node at a time. Once it is full, its last row and column are spare. */
class PencilUpdater implements Pencil {
  readonly H: DenseMatrix;
  readonly K: DenseMatrix;
  /** The triangle of the weights, and a spare row. */
  readonly R: DenseMatrix;
  readonly poles: readonly ComponentPole[];
  private readonly count: number;
  private size = 0;

  constructor({ field, W, poles }: RationalProblem) {
    this.poles = poles;
    this.count = W.cols + poles.length;
    [this.H, this.K] = [0, 1].map(() => DenseMatrix.zeros(this.count + 1, this.count + 1, field));
    this.R = DenseMatrix.zeros(W.cols + 1, W.cols, field);
  }

  /** Borders the pencil with a node, restores its form, and returns the rotation of each old row. */
  add(node: Scalar, weights: readonly Scalar[]): Rotation[] {
    const { H, K, R, size: m } = this;
    const k = R.cols;
    for (const A of [H, K]) {
      for (let i = 0; i < m; i++) {
        A.set(i, m, 0);
        A.set(m, i, 0);
      }
    }
    H.set(m, m, node);
    K.set(m, m, 1);
    const spare = Math.min(m, k);
    for (const [c, weight] of weights.entries()) R.set(spare, c, weight);
    return Array.from({ length: m }, (_, row) => {
      const rotation =
        row < k ? givens(R.get(row, row), R.get(spare, row)) : this.prepareColumn(row - k);
      for (const A of [H, K]) rotateRows(A, rotation, row, m);
      if (row < k) {
        rotateRows(R, rotation, row, spare);
        R.set(spare, row, 0);
      } else this.tidyColumn(row - k, m);
      return rotation;
    });
  }

  /** Keeps the border, with the next pole in its component, unless the pencil is full. */
  grow(): void {
    const { size: m, R } = this;
    if (m === this.count) return;
    this.size++;
    const k = R.cols;
    if (m < k) return;
    const { pole, component } = this.poles[m - k];
    for (let j = m - 1; j >= m - k; j--) this.alignColumn(j, m, pole);
    // Any mix of these k columns now has the pole; one keeps it out of the other components.
    const others = Array.from({ length: k }, (_, c) => c).filter((c) => c !== component);
    for (const [done, other] of others.entries()) {
      const leading = leadingValues(this, pole, other, m);
      const residue = (j: number): Scalar =>
        leading.reduce((sum, value, i) => add(sum, mul(value, localEntry(this, pole, i, j)[0])), 0);
      const pivot = m - 1 - done;
      for (let j = m - k; j < pivot; j++)
        this.rotateColumns(givens(residue(pivot), residue(j)), pivot, j);
    }
    this.tidyColumn(m - k, m + 1);
  }

  private rotateColumns(rotation: Rotation, i: number, j: number): void {
    for (const A of [this.H, this.K]) rotatePairs(A, rotation, i * A.rows, j * A.rows, 1, A.rows);
  }

  /** Makes the ratio of the entries of `H` and `K` at `(m, j)` the pole, by means of column `m`. */
  private alignColumn(j: number, m: number, pole: Scalar): void {
    this.rotateColumns(
      givens(localEntry(this, pole, m, m)[0], localEntry(this, pole, m, j)[0]),
      m,
      j,
    );
  }

  /** The one rotation of rows that, after aligning, clears column `j` of the border in both matrices. */
  private prepareColumn(j: number): Rotation {
    const { pole } = this.poles[j];
    this.alignColumn(j, this.size, pole);
    const larger = abs(pole) > 1 ? this.H : this.K;
    return givens(larger.get(j + this.R.cols, j), larger.get(this.size, j));
  }

  /** Removes the rounding errors from the pole of column `j`, and from its entry in row `border`. */
  private tidyColumn(j: number, border: number): void {
    const { H, K } = this;
    const { pole } = this.poles[j];
    const row = j + this.R.cols;
    if (abs(pole) > 1) K.set(row, j, div(H.get(row, j), pole));
    else H.set(row, j, mul(K.get(row, j), pole));
    H.set(border, j, 0);
    K.set(border, j, 0);
  }
}

/** The pencil by plane rotations alone, a node at a time, in O(functions²) operations a node. */
export function rationalUpdating(problem: RationalProblem): PencilBasis {
  const { field, nodes, W, poles } = problem;
  const count = W.cols + poles.length;
  // Sorted nodes make the early, partial problems ill-conditioned.
  const order = nodes.map((_, i) => i).sort((i, j) => randomAt(1, i) - randomAt(1, j));
  const updater = new PencilUpdater(problem);
  const history = order.map((i) => {
    const rotations = updater.add(
      nodes[i],
      Array.from({ length: W.cols }, (_, c) => W.get(i, c)),
    );
    updater.grow();
    return rotations;
  });
  const Q = DenseMatrix.zeros(nodes.length, count, field);
  for (let j = 0; j < count; j++) Q.set(order[j], j, 1);
  for (let m = nodes.length - 1; m > 0; m--) {
    for (let row = history[m].length - 1; row >= 0; row--) {
      const { c, s } = history[m][row];
      rotateRows(Q, { c, s: neg(s) }, order[row], order[m]);
    }
  }
  const [H, K] = [updater.H, updater.K].map((A) => A.slice(0, count, 0, poles.length));
  return { H, K, R: updater.R.slice(0, W.cols), poles, Q };
}
