// Kernels on column-major matrices. Addresses and strides are in bytes.
import { Address } from "@favard/kernels/assembly/core/job";
import { chaseBulge } from "./dense/bulge";
import { toBidiagonal, toHessenberg, toTridiagonal } from "./dense/condense";
import { copyAdjoint } from "./dense/copies";
import { lastSplit } from "./dense/split";

export { copyBlock } from "./dense/copies";
export { reflectColumns, reflectRows } from "./dense/reflections";

export function adjoint(
  isComplex: bool,
  to: Address,
  toStride: usize,
  from: Address,
  stride: usize,
  rows: i32,
  cols: i32,
): void {
  if (isComplex) copyAdjoint<v128>(to, toStride, from, stride, rows, cols);
  else copyAdjoint<f64>(to, toStride, from, stride, rows, cols);
}

export function hessenberg(isComplex: bool, record: Address): void {
  if (isComplex) toHessenberg<v128>(record);
  else toHessenberg<f64>(record);
}

export function tridiagonal(isComplex: bool, record: Address): void {
  if (isComplex) toTridiagonal<v128>(record);
  else toTridiagonal<f64>(record);
}

export function bidiagonal(isComplex: bool, record: Address): void {
  if (isComplex) toBidiagonal<v128>(record);
  else toBidiagonal<f64>(record);
}

export function split(isComplex: bool, h: Address, stride: usize, hi: i32, floor: f64): i32 {
  return isComplex ? lastSplit<v128>(h, stride, hi, floor) : lastSplit<f64>(h, stride, hi, floor);
}

export function sweep(
  isComplex: bool,
  h: Address,
  q: Address,
  stride: usize,
  n: i32,
  lo: i32,
  hi: i32,
  work: Address,
): void {
  if (isComplex) chaseBulge<v128>(h, q, stride, n, lo, hi, work);
  else chaseBulge<f64>(h, q, stride, n, lo, hi, work);
}
