// Flat factors with complex entries.
import { Address } from "@favard/kernels/assembly/core/job";
import { Elimination, eliminateRows, Flat } from "./flat/eliminate";
import { substitute } from "./flat/substitute";

export function eliminate(elimination: Elimination, first: i32, end: i32): bool {
  return eliminateRows<v128>(elimination, first, end);
}

export function solve(flat: Flat, b: Address, x: Address, task: i32, isComplex: bool): void {
  assert(isComplex);
  substitute<v128, v128>(flat, b, x, task);
}
