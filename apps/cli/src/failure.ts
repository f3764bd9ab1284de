import { getSystemErrorMap } from "node:util";
import { printable } from "@favard/io";
import type { FavardError } from "@favard/kernels";

/** The exit statuses other than 0. */
export const ExitStatus = { NotConverged: 1, BadInput: 2 } as const;

/** The command line asks for something that cannot be done. */
export class UsageError extends Error implements FavardError {
  readonly code = "FAVARD_USAGE";

  constructor(message: string) {
    super(printable(message));
  }
}

/** One line for an error of the file system; `undefined` for any other. */
export function describeFileError(error: unknown): string | undefined {
  const { errno, path } = error as NodeJS.ErrnoException;
  const reason = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  return reason && (path ? `${printable(path)}: ${reason}` : reason);
}

/** Whether `error` says only that the reader of our output has gone. */
export function isClosedPipe(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === "EPIPE";
}
