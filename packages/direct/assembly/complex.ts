// Factorisations and solves with complex entries.

import { Ints } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";
import { entriesAfter, Factorization, factorFronts } from "./numeric/multifrontal";
import { Factor, listPivots } from "./numeric/stored";
import { Sweep, sweepFronts } from "./numeric/sweeps";

export function factor(job: Factorization<v128>, member: usize, _end: usize, _sums: usize): void {
  factorFronts<v128>(job, member);
}

export function sweep(job: Sweep, member: usize, _end: usize, _sums: usize): void {
  sweepFronts<v128>(job, member);
}

export function pivots(stored: Factor, count: i32, labels: Ints, entries: Address): void {
  listPivots<v128>(stored, count, labels, entries);
}

export function entries(task: Factorization<v128>, zeroPivots: i32): i32 {
  return entriesAfter<v128>(task, zeroPivots);
}
