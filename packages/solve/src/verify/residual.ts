// One pass over the matrix as it was given; `assembly/residual.ts` does the work.
import type { Input } from "@favard/direct/internal";
import { norm, type Vector } from "@favard/kernels";
import { dataOf, fieldOf, wrap } from "@favard/kernels/internal-data";
import {
  doublesAt,
  entryBytes,
  kernelsOf,
  NOWHERE,
  runtime,
  withArena,
} from "@favard/kernels/internal-heap";
import { binary } from "../generated/residual";
import { largestOf, weighted } from "../inspect/vectors";

/** A residual in one norm. */
export interface Size {
  /** Over the norm of `b`. */
  readonly relative: number;
  /** Over the norm of `|A| |x| + |b|`. Rounding leaves about one unit of that. */
  readonly backward: number;
}

/** A residual, in the units given and with every equation scaled by its largest entry. */
export interface Residual {
  /** `b − A x`, and `|A| |x| + |b|`. */
  readonly r: Vector;
  readonly terms: Float64Array;
  readonly given: Size;
  readonly balanced: Size;
  /** The share of `b` that rounding alone could leave, in the scaled equations. */
  readonly noise: number;
  /** The equations whose residual is not small beside their own terms. */
  readonly rough: number;
}

/** An equation is rough if its residual exceeds this share of its terms. */
export const ROUGH = 2 ** -36;

function ratio(squares: number, over: number): number {
  return squares === 0 ? 0 : Math.sqrt(squares / over);
}

/** What the kernel that has just run found. `length` is that of `b`, times the job's `givenScale`. */
export function figuresOf(length: number): Omit<Residual, "r" | "terms"> {
  const { batch } = runtime();
  const given = batch.total(0);
  const balanced = batch.total(3);
  const balancedTerms = batch.total(4);
  const side = batch.total(5);
  return {
    given: { relative: ratio(given, length ** 2), backward: ratio(given, batch.total(1)) },
    balanced: { relative: ratio(balanced, side), backward: ratio(balanced, balancedTerms) },
    noise: Number.EPSILON * ratio(balancedTerms, side),
    rough: batch.total(2),
  };
}

/** The residual of `x`, for vectors of one field. `units` are the natural sizes of the unknowns. */
export function measureResidual(
  input: Input,
  x: Vector,
  b: Vector,
  units?: Float64Array,
): Residual {
  const { batch } = runtime();
  const field = fieldOf(b);
  const rows = b.length;
  const size = norm(b);
  const scales = [
    size,
    largestOf(
      units
        ? weighted(
            x,
            units.map((unit) => 1 / unit),
          )
        : x,
    ),
  ].map((s) => (1 / s < Infinity ? 1 / s : 1));
  return withArena((arena) => {
    const [r, terms] = [arena.allocate(dataOf(b).byteLength), arena.allocate(8 * rows)];
    const job = {
      ...{ givenScale: scales[0], balancedScale: scales[1], roughness: ROUGH },
      ...{ A: input.address, entrySize: input.size, size: entryBytes(field), r, terms },
      x: arena.store(dataOf(x)),
      b: arena.store(dataOf(b)),
      units: units ? arena.store(units) : NOWHERE,
    };
    batch.call(kernelsOf(binary).measure, job, rows, 4 * input.nnz, 6);
    return {
      r: wrap(doublesAt(r, dataOf(b).length).slice(), field),
      terms: doublesAt(terms, rows).slice(),
      ...figuresOf(size * scales[0]),
    };
  });
}
