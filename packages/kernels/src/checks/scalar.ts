import type { Complex, Scalar } from "../scalar/scalar";
import { checkNumber } from "./arguments";

/** Throws unless `value` is a finite real number or a finite `{ re, im }`. */
export function checkScalar(name: string, value: unknown): asserts value is Scalar {
  if (typeof value === "object" && value !== null && "re" in value) {
    checkNumber(`${name}.re`, value.re);
    checkNumber(`${name}.im`, (value as Complex).im);
  } else {
    checkNumber(name, value, "a finite number or { re, im }");
  }
}
