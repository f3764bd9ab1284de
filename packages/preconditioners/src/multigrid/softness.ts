// A trial on a small patch of a matrix, whose surroundings are held fixed. Multigrid counts on
// smoothing to remove every error of so short a range. Where the patch has soft motions of its own, as
// in plates, in Maxwell's equations and in solids that keep their volume, no level removes them.
import { arithmeticOf, type Csr, randomAt } from "@favard/kernels/internal-data";

/** The most unknowns in a patch, and the most entries that are read for it. */
const [UNKNOWNS, ENTRIES] = [150, 12_000];
const STEPS = 12;

/** The real parts of the entries among the nodes nearest to `root`, scaled to a unit diagonal. */
function patchAround(A: Csr, sizes: Float64Array, root: number, size: number): Csr {
  const { width } = arithmeticOf(A.field);
  const places = new Map([[root, 0]]);
  const nodes = [root];
  const rowPointers = new Int32Array(UNKNOWNS + 1);
  const [colIndices, data] = [new Int32Array(ENTRIES), new Float64Array(ENTRIES)];
  let [rows, count, room] = [0, 0, ENTRIES];
  const lengthOf = (node: number): number =>
    A.rowPointers[(node + 1) * size] - A.rowPointers[node * size];
  room -= lengthOf(root);
  for (let head = 0; head < nodes.length && room >= 0; head++) {
    for (let i = nodes[head] * size; i < (nodes[head] + 1) * size; i++) {
      for (let k = A.rowPointers[i]; k < A.rowPointers[i + 1]; k++) {
        const j = A.colIndices[k];
        const node = Math.floor(j / size);
        let place = places.get(node);
        if (place === undefined) {
          if ((nodes.length + 1) * size > UNKNOWNS || lengthOf(node) > room) continue;
          room -= lengthOf(node);
          place = nodes.push(node) - 1;
          places.set(node, place);
        }
        colIndices[count] = place * size + (j % size);
        data[count++] = A.data[width * k] / Math.sqrt(sizes[i]) / Math.sqrt(sizes[j]) || 0;
      }
      rowPointers[++rows] = count;
    }
  }
  return { rows, cols: rows, field: "real", rowPointers, colIndices, data };
}

/** Writes `A p` to `q`, and returns `pᵀ A p`. */
function multiply(
  { rows, rowPointers, colIndices, data }: Csr,
  p: Float64Array,
  q: Float64Array,
): number {
  let energy = 0;
  for (let i = 0, k = 0; i < rows; i++) {
    let sum = 0;
    for (const end = rowPointers[i + 1]; k < end; k++) sum += data[k] * p[colIndices[k]];
    q[i] = sum;
    energy += sum * p[i];
  }
  return energy;
}

/**
 * About the mean of the inverse eigenvalues of the patch around node `root` of the Hermitian matrix
 * `A`, by conjugate gradients from a random vector. It is infinite if the patch is not definite.
 *
 * @param sizes - The sizes of the diagonal entries.
 * @see Bai, Fahey and Golub, "Some large-scale matrix computation problems" (1996)
 */
export function softnessAt(A: Csr, sizes: Float64Array, root: number, size: number): number {
  const patch = patchAround(A, sizes, root, size);
  const { rows } = patch;
  const r = Float64Array.from({ length: rows }, (_, i) => (randomAt(1, i) < 1 / 2 ? -1 : 1));
  const [p, q] = [r.slice(), new Float64Array(rows)];
  let energy = 0;
  for (let k = 0, rho = rows; k < STEPS && rho > 1e-6; k++) {
    const alpha = rho / multiply(patch, p, q);
    if (!(alpha > 0)) return Infinity;
    energy += alpha * rho;
    const before = rho;
    rho = 0;
    for (let i = 0; i < rows; i++) {
      r[i] -= alpha * q[i];
      rho += r[i] * r[i];
    }
    for (let i = 0; i < rows; i++) p[i] = r[i] + (rho / before) * p[i];
  }
  return energy / rows || 1;
}
