import { ArgumentRangeError, type ComplexVector, type Field, type Scalar } from "@favard/kernels";
import { checkArray, checkScalar } from "@favard/kernels/internal-checks";
import { im, isComplexVector, re } from "@favard/kernels/internal-data";

/** Real or complex numbers, in any of the usual containers. */
export type Shifts = ArrayLike<Scalar> | ComplexVector;

/** A copy of the argument `name`, which is a list of real or complex numbers or a `ComplexVector`. */
export function asScalars(name: string, value: unknown): Scalar[] {
  const list = isComplexVector(value) ? value.toArray() : value;
  checkArray(name, list);
  return Array.from(list, (entry, i) => {
    checkScalar(`${name}[${i}]`, entry);
    return typeof entry === "number" ? entry : { re: entry.re, im: entry.im };
  });
}

/** The same, for a list that may not be empty. */
export function asShifts(name: string, value: unknown): Scalar[] {
  const list = asScalars(name, value);
  if (list.length === 0) throw new ArgumentRangeError(name, "at least one number", "none");
  return list;
}

/** Throws unless the argument `name` can serve vectors of this field: real ones need conjugate pairs. */
export function checkConjugates(name: string, list: readonly Scalar[], field: Field): void {
  const count = (x: number, y: number): number =>
    list.filter((a) => re(a) === x && im(a) === y).length;
  const lone = list.find((a) => count(re(a), im(a)) > count(re(a), -im(a)));
  if (field === "complex" || lone === undefined) return;
  throw new ArgumentRangeError(
    name,
    "conjugate pairs on a real problem",
    `${re(lone)} + ${im(lone)}i alone`,
  );
}
