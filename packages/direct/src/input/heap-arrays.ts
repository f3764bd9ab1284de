// Arrays of integers.
import { type Address, type Arena, intsAt, NOWHERE } from "@favard/kernels/internal-heap";
import { Sparse } from "../generated/analysis";

/** The address of `count` integers with arbitrary contents. */
export function allocateInts(arena: Arena, count: number): Address {
  return arena.allocate(4 * count + 4);
}

/** The address of the integers from 0 to `count` − 1. */
export function storeIdentity(arena: Arena, count: number): Address {
  const address = allocateInts(arena, count);
  const order = intsAt(address, count);
  for (let i = 0; i < count; i++) order[i] = i;
  return address;
}

/** The address of a sparse pattern with no values and arbitrary contents. */
export function allocatePattern(arena: Arena, rows: number, entries: number): Address {
  return arena.record(Sparse, {
    starts: allocateInts(arena, rows),
    columns: allocateInts(arena, entries),
    values: NOWHERE,
  });
}

/** `values` in the permutation `order`. */
export function gather<T extends Int32Array | Float64Array>(values: T, order: Int32Array): T {
  const result = values.slice() as T;
  for (let i = 0; i < order.length; i++) result[i] = values[order[i]];
  return result;
}
