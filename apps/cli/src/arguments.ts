import type { Scalar } from "@favard/kernels";
import { InvalidArgumentError } from "commander";

/** The help text of every command's matrix argument. */
export const MATRIX_HELP =
  "a file, - for standard input, or a problem such as gallery:poisson3d:64";

/** The value of a flag that takes a number. */
export function parseNumber(text: string): number {
  if (text.trim() === "" || Number.isNaN(Number(text)))
    throw new InvalidArgumentError("Expected a number.");
  return Number(text);
}

/** The value of a flag that takes a real or complex number, such as `2`, `3i` or `1-0.5i`. */
export function parseScalar(text: string): Scalar {
  if (!text.endsWith("i")) return parseNumber(text);
  // The imaginary part starts at the last sign that is not an exponent's.
  const [, real = "0", imaginary] = /^(?:(.*[^eE])(?=[+-]))?(.*)i$/.exec(text) ?? [];
  return {
    re: parseNumber(real),
    im: parseNumber(/^[+-]?$/.test(imaginary) ? `${imaginary}1` : imaginary),
  };
}
