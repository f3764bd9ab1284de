import type { FavardError } from "@favard/kernels";

/** A file is not a matrix that can be read. */
export class FormatError extends Error implements FavardError {
  override readonly name = "FormatError";
  readonly code = "FAVARD_FORMAT";

  constructor(
    /** What is wrong, without the place. */
    readonly reason: string,
    /** The line, from 1, if the format has lines. */
    readonly line?: number,
    /** The file, if the data came from one. */
    readonly file?: string,
  ) {
    super([file, line && `line ${line}`, reason].filter(Boolean).join(": "));
  }
}
