// What the caller's thread and the worker say to each other.
import {
  ArgumentRangeError,
  ArgumentTypeError,
  FactorizationError,
  MemoryError,
  PolicyError,
} from "@favard/kernels";
import type { Progress } from "@favard/krylov";
import type { ARRAY_TYPES, Numbers, Outline, Parcel } from "./parcel";

/** What the worker can do. */
export type CallName =
  | "solve"
  | "prepare"
  | "solvePrepared"
  | "solveAdjoint"
  | "update"
  | "eigenpairs"
  | "partialSvd"
  | "nullSpace";

/** Part of the array `index` of the next call's arguments. */
export interface Piece {
  readonly index: number;
  readonly type: keyof typeof ARRAY_TYPES;
  readonly length: number;
  readonly offset: number;
  readonly numbers: Numbers;
}

/** A message to the worker, which answers each with one `"done"` or `"failed"`. */
export interface Request {
  readonly pieces: readonly Piece[];
  /** Absent while more pieces are to come. */
  readonly call?: {
    readonly name: CallName;
    readonly outline: Outline;
    readonly threads: number;
    readonly reportsSteps: boolean;
  };
}

/** An error without its class. */
export interface Failure {
  readonly name: string;
  readonly message: string;
}

/** A message from the worker. Its first is a `"done"` that says it has started. */
export type Reply =
  | { readonly kind: "step"; readonly step: Progress }
  | { readonly kind: "done"; readonly parcel?: Parcel }
  | { readonly kind: "failed"; readonly failure: Failure };

/** What can be sent of `error`: its message, and its own members, such as `code`. */
export function failureOf(error: unknown): Failure {
  if (!(error instanceof Error)) return { name: "Error", message: String(error) };
  return { ...error, name: error.name, message: error.message };
}

/** The error that `failure` was, in its own class. */
export function errorOf({ message, ...members }: Failure): Error {
  const classes: Record<string, { prototype: Error }> = {
    ArgumentRangeError,
    ArgumentTypeError,
    FactorizationError,
    MemoryError,
    PolicyError,
    RangeError,
    TypeError,
  };
  const error = Object.setPrototypeOf(
    new Error(message),
    (classes[members.name] ?? Error).prototype,
  );
  return Object.assign(error, members);
}
