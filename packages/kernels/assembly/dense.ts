// Products and factorisations of dense matrices.
import { DenseTask, runDense } from "./dense/tasks";

export function real(job: DenseTask, member: usize, _end: usize, _sums: usize): void {
  runDense<f64>(job, member);
}

export function complex(job: DenseTask, member: usize, _end: usize, _sums: usize): void {
  runDense<v128>(job, member);
}
