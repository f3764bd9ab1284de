// The products on which a verdict rests; `assembly/exact.ts` does the work.
import { norm, type Operator, type Vector } from "@favard/kernels";
import {
  type Csr,
  csrOf,
  dataOf,
  fieldOf,
  isSparseMatrix,
  wrap,
} from "@favard/kernels/internal-data";
import {
  type Address,
  doublesAt,
  entryBytes,
  kernelsOf,
  runtime,
  store,
  withArena,
} from "@favard/kernels/internal-heap";
import { binary } from "../generated/exact";
import { applyOperator } from "../inspect/vectors";
import { divided, randomVector } from "./columns";

/** `A x`, and `|y|ᵀ |A| |x|`: rounding the entries of `A` moves `yᴴ A x` by about one unit of that. */
export interface Product {
  readonly image: Vector;
  readonly terms: number;
}

/** Writes a complex vector, or two real ones, into the two lanes at `address`. */
function writeLanes(address: Address, vectors: readonly Vector[]): void {
  const [first, second = first] = vectors.map(dataOf);
  const lanes = doublesAt(address, 2 * vectors[0].length);
  if (first.length === lanes.length) lanes.set(first);
  else {
    for (let i = 0; i < first.length; i++) {
      lanes[2 * i] = first[i];
      lanes[2 * i + 1] = second[i];
    }
  }
}

function readLane(lanes: Float64Array, lane: number): Float64Array {
  const data = new Float64Array(lanes.length / 2);
  for (let i = 0; i < data.length; i++) data[i] = lanes[2 * i + lane];
  return data;
}

function exactProducts(A: Csr, X: readonly Vector[], Y: readonly Vector[]): Product[] {
  const { batch } = runtime();
  const isComplex = fieldOf(X[0]) === "complex";
  batch.finish();
  return withArena((arena) => {
    const [x, y] = [arena.allocate(16 * A.cols), arena.allocate(16 * A.rows)];
    const left = Y === X ? x : arena.allocate(16 * A.rows);
    const job = {
      A: store(arena, A).address,
      entrySize: entryBytes(A.field),
      isComplex,
      x,
      left,
      y,
    };
    const products: Product[] = [];
    for (let j = 0, step = isComplex ? 1 : 2; j < X.length; j += step) {
      writeLanes(x, X.slice(j, j + step));
      if (left !== x) writeLanes(left, Y.slice(j, j + step));
      batch.call(kernelsOf(binary).multiplyExactly, job, A.rows, 12 * A.colIndices.length, 2);
      const [lanes, terms] = [doublesAt(y, 2 * A.rows), [batch.total(0), batch.total(1)]];
      if (isComplex)
        products.push({ image: wrap(lanes.slice(), "complex"), terms: terms[0] + terms[1] });
      else
        products.push(...terms.map((sum, lane) => ({ image: readLane(lanes, lane), terms: sum })));
    }
    return products.slice(0, X.length);
  });
}

/**
 * The products of `A`, or of the identity, with vectors of one field. Those of a matrix are correctly
 * rounded, however much their terms cancel. `Y` are the vectors on the left.
 */
export function productsOf(A: Operator | undefined, X: readonly Vector[], Y = X): Product[] {
  if (X.length === 0) return [];
  if (!A) return X.map((x, j) => ({ image: x, terms: norm(x) * norm(Y[j]) }));
  if (isSparseMatrix(A)) return exactProducts(csrOf(A), X, Y);
  // An operator shows no entries, so two steps of the power method stand in for their size.
  const probe = applyOperator(A, randomVector(A.cols, 1, fieldOf(X[0])));
  const size = norm(applyOperator(A, divided(probe)));
  return X.map((x, j) => ({ image: applyOperator(A, x), terms: 2 * size * norm(x) * norm(Y[j]) }));
}
