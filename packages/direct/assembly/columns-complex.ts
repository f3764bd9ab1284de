// Symmetric factors by columns, with complex entries.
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
  assert(!isSingle);
  unpackFronts<v128, v128>(unpacking);
}

export function pack(from: Columns, to: Columns): void {
  packColumns<v128>(from, to);
}

export function fill(modification: Modification, isResumed: bool): i32 {
  return makeFill<v128>(modification, isResumed);
}

export function change(modification: Modification, isTrial: bool): i32 {
  return changeValues<v128>(modification, isTrial);
}

export function list(backup: Backup, first: i32): i32 {
  return listPath(backup, first);
}

export function copy(backup: Backup, saved: Address, restores: bool): void {
  copyListed<v128>(backup, saved, restores);
}

export function invert(job: Inversion<v128>, member: usize, _end: usize, _sums: usize): void {
  invertColumns<v128>(job, member);
}
