// A factor by columns, as the public object needs it.

import { arithmeticOf } from "@favard/kernels/internal-data";
import { type Address, type Arena, NOWHERE } from "@favard/kernels/internal-heap";
import { inSequence } from "@favard/kernels/internal-spaces";
import type { ColumnStore } from "../columns/store";
import { Flat, Shape } from "../generated/flat";
import { flatOperator, Task } from "./flat-operator";
import { estimateOneNorm } from "./norm-estimate";
import { applyToColumns, type Parts } from "./parts";
import { inverseRoots, Pivots } from "./pivots";

/** The pivots of `store`. */
function pivotsOf(store: ColumnStore): Pivots {
  const { order, field, unknowns } = store;
  const { width } = arithmeticOf(field);
  const entries = new Float64Array(4 * order);
  store.read(({ pivots, couplings }) => {
    for (let k = 0; k < width * order; k++) {
      const at = 4 * Math.floor(k / width) + (k % width);
      [entries[at], entries[at + 2]] = [pivots[k], couplings[k]];
    }
  });
  return new Pivots(unknowns, unknowns, entries, { field, isHermitian: true });
}

/** An estimate of the 1-norm of `L D Lᴴ`, where `D` is diagonal. */
export function estimateNormOf(store: ColumnStore): number {
  const { order, field } = store;
  const arithmetic = arithmeticOf(field);
  const conjugate = (x: Float64Array): Float64Array =>
    field === "real" ? x : x.map((part, k) => (k % 2 ? -part : part));
  const product = (x: Float64Array): Float64Array =>
    store.read(({ starts, ends, rows, values, pivots }) => {
      const sums = conjugate(x).slice();
      for (let j = 0; j < order; j++) {
        for (let k = starts[j]; k < ends[j]; k++)
          arithmetic.addProduct(sums, j, values, k, sums, rows[k]);
        arithmetic.multiply(sums, j, pivots, j);
      }
      const y = conjugate(sums);
      for (let j = order - 1; j >= 0; j--) {
        for (let k = starts[j]; k < ends[j]; k++)
          arithmetic.addProduct(y, rows[k], values, k, y, j);
      }
      return y;
    });
  return estimateOneNorm(order, field, product, product);
}

/** The parts for the Hermitian factor in `store`, which the method `name` began. */
export function columnParts(name: string, store: ColumnStore): Parts {
  function describe(arena: Arena): Address {
    const { order, starts, ends, rows, values, pivots, inverses, couplings } = store.layOut(arena);
    const unknowns = arena.store(store.unknowns);
    const shape = arena.record(Shape, {
      ...{
        order,
        isSymmetric: true,
        rowOrder: unknowns,
        unknowns,
        upperStarts: starts,
        upperColumns: rows,
      },
      ...{
        columnOf: NOWHERE,
        blockEnds: NOWHERE,
        lowerStarts: NOWHERE,
        lowerColumns: NOWHERE,
        runStarts: NOWHERE,
        runs: NOWHERE,
      },
    });
    return arena.record(Flat, {
      ...{
        shape,
        isHermitian: true,
        pivots,
        inverses,
        upper: values,
        upperEnds: ends,
        lower: NOWHERE,
      },
      couplings: name === "sparseLdl" ? couplings : NOWHERE,
      work: arena.allocate(16 * order),
    });
  }
  const layOut = flatOperator(store, describe, Task.Inverse);
  const roots = inverseRoots(() => pivotsOf(store));
  return {
    name,
    nnz: store.order + store.entries,
    replacedPivots: 0,
    layOut,
    inverseFactor:
      name === "sparseCholesky"
        ? inSequence(roots, flatOperator(store, describe, Task.Upper))
        : undefined,
    solveColumns: (B, adjoint) => applyToColumns(layOut, B, B.rows, adjoint),
    inertia: () => pivotsOf(store).inertia(),
    logDeterminant: () => pivotsOf(store).logDeterminant(),
    zeroPivots: () => ({ rows: [], columns: [] }),
    columns: () => store,
    discard: () => store.discard(),
  };
}
