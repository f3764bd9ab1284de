import type { FavardError } from "@favard/kernels";

/** A file is not a matrix that can be read. */
export class FormatError extends Error implements FavardError {
  override readonly name: string = "FormatError";
  readonly code: "FAVARD_FORMAT" | "FAVARD_LIMIT" = "FAVARD_FORMAT";

  constructor(
    /** What is wrong, without the place. */
    readonly reason: string,
    /** The line, from 1, if the format has lines. */
    readonly line?: number,
    /** The file, if the data came from one. */
    readonly file?: string,
  ) {
    super(printable([file, line && `line ${line}`, reason].filter(Boolean).join(": ")));
  }
}

/** A file is larger, or claims to be larger, than a limit allows. */
export class LimitError extends FormatError {
  override readonly name = "LimitError";
  override readonly code = "FAVARD_LIMIT";
}

/** `text` on one line, with the characters that could steer a terminal written as escapes. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu,
    (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`,
  );
}

/** A short piece of a file, in quotes. */
export function quote(text: string): string {
  return `"${text.length > 40 ? `${text.slice(0, 40)}…` : text}"`;
}

/** Throws the usual complaint. */
export function expected(what: string, found: string | number, line?: number): never {
  throw new FormatError(`expected ${what}, but found ${found}`, line);
}

/** `error` with `file` put before its place, if it is a fault in a file. */
export function inFile(error: unknown, file: string): unknown {
  if (!(error instanceof FormatError)) return error;
  const Kind = error instanceof LimitError ? LimitError : FormatError;
  return new Kind(error.reason, error.line, error.file ? `${file}: ${error.file}` : file);
}
