// A symmetric factor, a column at a time: `Aᵀ = L D Lᴴ`, or `L D Lᵀ`, neither scaled nor grouped into
// fronts. Its columns are the rows of a flat factor's `U`, but each can move and grow by itself.
import { Doubles, Ints } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";
import { Num } from "@favard/kernels/assembly/dense/numbers";
import { columnOf, Factor, widen } from "../numeric/stored";
import { Tree } from "../symbolic/tree";

/** Rows and columns are numbered by their steps. The first row of a column is its parent, which has all its others. */
@unmanaged
export class Columns {
  order: i32;
  isHermitian: bool;
  /** The entries of `rows` and `values` that have been given out, and those that there are. */
  used: i32;
  capacity: i32;
  starts: Ints;
  ends: Ints;
  rows: Ints;
  values: Address;
  /** The diagonal of `D`, and the entries below it. The two columns of a 2×2 block have 1 for their inverses. */
  pivots: Address;
  inverses: Address;
  couplings: Address;

  @inline length(j: i32): i32 {
    return this.ends[j] - this.starts[j];
  }

  @inline rowsOf(j: i32): Ints {
    return this.rows.from(this.starts[j]);
  }

  /** Whether `j` and `j + 1` form a 2×2 block. */
  @inline isPair<S>(j: i32): bool {
    return j >= 0 && Num.size<S>(Num.read<S>(Num.at<S>(this.couplings, j))) !== 0;
  }
}

/** A factor by fronts, and what it takes to copy it. */
@unmanaged
export class Unpacking {
  columns: Columns;
  tree: Tree;
  factor: Factor;
  /** The step of each column of the tree, and the scale of each step. */
  stepOf: Ints;
  scales: Doubles;
  /** Room for the steps of a front's rows, and for their places in it. */
  steps: Ints;
  places: Ints;
}

/** Lists the rows of front `f` by their steps. Only pivots that were exchanged or put off are out of order. */
function sortRows(job: Unpacking, f: i32, size: i32): void {
  const front = job.factor.front(f);
  const labels = front.triangle(false).labels(front.candidates);
  const others = job.tree.rows.from(job.tree.rowStarts[f] - front.candidates);
  const steps = job.steps;
  const places = job.places;
  for (let i = 0; i < size; i++) {
    const step = job.stepOf[i < front.candidates ? labels[i] : others[i]];
    let k = i;
    for (; k > 0 && steps[k - 1] > step; k--) {
      steps[k] = steps[k - 1];
      places[k] = places[k - 1];
    }
    steps[k] = step;
    places[k] = i;
  }
}

/** Copies fronts with entries of type `F` into columns of type `S`. */
export function unpackFronts<F, S>(job: Unpacking): void {
  const columns = job.columns;
  const conjugates = columns.isHermitian;
  const steps = job.steps;
  const places = job.places;
  const scales = job.scales;
  let used = 0;
  for (let f = 0; f < job.tree.count; f++) {
    const front = job.factor.front(f);
    const size = front.candidates + job.tree.others(f);
    const values = front.triangle(false).values(front.candidates);
    sortRows(job, f, size);
    for (let k = 0; k < front.pivots; k++) {
      const j = steps[k];
      const unit = 1 / scales[j];
      const source = columnOf<F>(values, size, k);
      columns.starts[j] = used;
      columns.rows.from(used).copy(size - k - 1, steps.from(k + 1));
      for (let i = k + 1, to = Num.at<S>(columns.values, used); i < size; i++, to += sizeof<S>()) {
        const entry = Num.conj<S>(widen<F>(Num.at<F>(source, places[i])), conjugates);
        Num.write<S>(to, f64x2.mul(entry, f64x2.splat(scales[j] / scales[steps[i]])));
      }
      used += size - k - 1;
      columns.ends[j] = used;
      const middle = Num.at<F>(front.middle(), 2 * k);
      const pivot = f64x2.mul(f64x2.mul(widen<F>(middle), f64x2.splat(unit)), f64x2.splat(unit));
      let coupling = Num.conj<S>(widen<F>(middle + sizeof<F>()), conjugates);
      if (k + 1 < front.pivots) coupling = f64x2.mul(coupling, f64x2.splat(unit / scales[j + 1]));
      Num.write<S>(Num.at<S>(columns.pivots, j), pivot);
      Num.write<S>(Num.at<S>(columns.couplings, j), coupling);
      const isSingle = !columns.isPair<S>(j) && !columns.isPair<S>(j - 1);
      Num.write<S>(Num.at<S>(columns.inverses, j), isSingle ? Num.inverse<S>(pivot) : Num.of<S>(1));
    }
  }
  columns.used = used;
}

/** Copies the columns in turn, with no gaps between them. */
export function packColumns<S>(from: Columns, to: Columns): void {
  const bytes = usize(from.order) * sizeof<S>();
  memory.copy(to.pivots, from.pivots, bytes);
  memory.copy(to.inverses, from.inverses, bytes);
  if (from.couplings !== 0) memory.copy(to.couplings, from.couplings, bytes);
  let used = 0;
  for (let j = 0; j < from.order; j++) {
    const length = from.length(j);
    to.rows.from(used).copy(length, from.rowsOf(j));
    memory.copy(
      Num.at<S>(to.values, used),
      Num.at<S>(from.values, from.starts[j]),
      usize(length) * sizeof<S>(),
    );
    to.starts[j] = used;
    used += length;
    to.ends[j] = used;
  }
  to.used = used;
}
