import { checkOptions } from "@favard/kernels/internal-checks";

/**
 * The second argument of a method that has no options. A number is the index that `map` passes, as
 * in `matrices.map(ilu0)`, and is ignored.
 */
export type NoOptions = Readonly<Record<string, never>> | number;

/** Throws if `options` names an option. */
export function checkNoOptions(options: unknown): void {
  if (typeof options !== "number") checkOptions(options, {});
}
