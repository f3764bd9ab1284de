// Factorisations and solves with single-precision entries.

import { Ints } from "@favard/kernels/assembly/core/arrays";
import { Address } from "@favard/kernels/assembly/core/job";
import { entriesAfter, Factorization, factorFronts } from "./numeric/multifrontal";
import { Factor, listPivots } from "./numeric/stored";
import { Sweep, sweepFronts } from "./numeric/sweeps";

export function factor(job: Factorization<f32>, member: usize, _end: usize, _sums: usize): void {
  factorFronts<f32>(job, member);
}

export function sweep(job: Sweep, member: usize, _end: usize, _sums: usize): void {
  sweepFronts<f32>(job, member);
}

export function pivots(stored: Factor, count: i32, labels: Ints, entries: Address): void {
  listPivots<f32>(stored, count, labels, entries);
}

export function entries(task: Factorization<f32>, zeroPivots: i32): i32 {
  return entriesAfter<f32>(task, zeroPivots);
}
