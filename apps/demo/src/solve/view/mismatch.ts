import { catalog } from "virtual:catalog";
import type { MatrixProperties } from "@favard/kernels";
import type { MatrixClass } from "@favard/krylov";
import { lookUp } from "../../compute/read-settings";
import type { Entry } from "../settings";

/** Why an entry is unlikely to converge, if its tables say so. It is run all the same. */
export function mismatchOf(
  { method, preconditioner }: Entry,
  { symmetry, field, positiveDiagonals, rows }: MatrixProperties,
): string | undefined {
  const isHermitian = symmetry === (field === "real" ? "symmetric" : "hermitian");
  const unmet: Partial<Record<MatrixClass, string | false>> = {
    hermitian: !isHermitian && "Hermitian",
    "complex-symmetric": symmetry !== "symmetric" && "symmetric",
    "positive-definite": !(isHermitian && positiveDiagonals === rows) && "positive definite",
  };
  const needs = lookUp(catalog.methods, method)?.needs ?? "general";
  const M = lookUp(catalog.preconditioners, preconditioner);
  if (unmet[needs]) return `${method} is made for ${unmet[needs]} matrices.`;
  if (M && unmet[M.needs]) return `${preconditioner} is made for ${unmet[M.needs]} matrices.`;
  const breaksSymmetry = needs in unmet && M?.keepsSymmetry === false;
  return breaksSymmetry ? `${method} needs a symmetric preconditioner.` : undefined;
}
