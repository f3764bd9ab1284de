// Flat factors with real entries.
import { Address } from "@favard/kernels/assembly/core/job";
import { Elimination, eliminateRows, Flat } from "./flat/eliminate";
import { substitute } from "./flat/substitute";

export function eliminate(elimination: Elimination, first: i32, end: i32): bool {
  return eliminateRows<f64>(elimination, first, end);
}

export function solve(flat: Flat, b: Address, x: Address, task: i32, isComplex: bool): void {
  if (isComplex) substitute<f64, v128>(flat, b, x, task);
  else substitute<f64, f64>(flat, b, x, task);
}
