import type { Scalar } from "@favard/kernels";
import { checkArray, checkScalar, isComplexVector } from "@favard/kernels/internal";

/** A copy of the argument `name`, which is a list of real or complex numbers or a `ComplexVector`. */
export function asScalars(name: string, value: unknown): Scalar[] {
  const list = isComplexVector(value) ? value.toArray() : value;
  checkArray(name, list);
  return Array.from(list, (entry, i) => {
    checkScalar(`${name}[${i}]`, entry);
    return typeof entry === "number" ? entry : { re: entry.re, im: entry.im };
  });
}
