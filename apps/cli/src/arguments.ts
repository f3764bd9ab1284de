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
