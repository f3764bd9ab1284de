// The QR factorisation, and products with its `Q`.
import { Application, Factorization, factorFronts, reflectFronts } from "./qr/multifrontal";

export function factorReal(
  job: Factorization<f64>,
  member: usize,
  _end: usize,
  _sums: usize,
): void {
  factorFronts<f64>(job, member);
}

export function factorComplex(
  job: Factorization<v128>,
  member: usize,
  _end: usize,
  _sums: usize,
): void {
  factorFronts<v128>(job, member);
}

export function reflectReal(job: Application<f64>, member: usize, _end: usize, _sums: usize): void {
  reflectFronts<f64>(job, member);
}

export function reflectComplex(
  job: Application<v128>,
  member: usize,
  _end: usize,
  _sums: usize,
): void {
  reflectFronts<v128>(job, member);
}
