// Symmetric factors by columns, with real entries.
import { Address } from "@favard/kernels/assembly/core/job";
import { Columns, packColumns, Unpacking, unpackFronts } from "./columns/columns";
import { Inversion, invertColumns } from "./columns/invert";
import {
  Backup,
  changeValues,
  copyListed,
  listPath,
  Modification,
  makeFill,
} from "./columns/modify";

export function unpack(unpacking: Unpacking, isSingle: bool): void {
  if (isSingle) unpackFronts<f32, f64>(unpacking);
  else unpackFronts<f64, f64>(unpacking);
}

export function pack(from: Columns, to: Columns): void {
  packColumns<f64>(from, to);
}

export function fill(modification: Modification, isResumed: bool): i32 {
  return makeFill<f64>(modification, isResumed);
}

export function change(modification: Modification, isTrial: bool): i32 {
  return changeValues<f64>(modification, isTrial);
}

export function list(backup: Backup, first: i32): i32 {
  return listPath(backup, first);
}

export function copy(backup: Backup, saved: Address, restores: bool): void {
  copyListed<f64>(backup, saved, restores);
}

export function invert(job: Inversion<f64>, member: usize, _end: usize, _sums: usize): void {
  invertColumns<f64>(job, member);
}
