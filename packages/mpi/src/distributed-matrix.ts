import {
  ArgumentRangeError,
  ArgumentTypeError,
  type Field,
  type FieldOf,
  type SparseMatrix,
  type TunedOperator,
  type VectorInput,
  type VectorOf,
} from "@favard/kernels";
import { checkLength, describe } from "@favard/kernels/internal-checks";
import {
  arithmeticOf,
  asCsr,
  asVector,
  dataIn,
  fieldOf,
  promoteCsr,
  wrap,
} from "@favard/kernels/internal-data";
import { shareOf } from "@favard/preconditioners/internal";
import { LocalRows } from "./local-rows";
import { Partition } from "./partition";
import { productOf } from "./product";
import { session } from "./session";
import { type RowRange, world } from "./world";

/**
 * A square matrix whose rows are split between processes. Any solver takes it, with each process's
 * own part of `b`, and returns that part of `x`; so `rows` and `cols` count this process's rows.
 * All processes must take part in every product, solve and `gather`.
 */
export interface DistributedMatrix<F extends Field = Field> extends TunedOperator<F> {
  /** The order of the whole matrix. */
  readonly order: number;
  /** The entries of the whole matrix. */
  readonly nnz: number;
  /** This process's rows. */
  readonly rowRange: RowRange;
  /** The entries in both this process's rows and its columns. */
  readonly block: SparseMatrix<F>;
  /** The whole vector, in its original order, on process 0; `undefined` on the others. */
  gather<V extends VectorInput>(part: V): VectorOf<FieldOf<V>> | undefined;
}

/** The rows behind the argument `A`, which must be a `DistributedMatrix`. */
export function localRowsOf(A: unknown): LocalRows {
  const local = shareOf(A) as LocalRows | undefined;
  if (!local) throw new ArgumentTypeError("A", "a DistributedMatrix", describe(A));
  return local;
}

/** `"complex"` if `field` is so on any process. */
export function widestField(field: Field | undefined): Field {
  return world().sum(field === "complex" ? 1 : 0) > 0 ? "complex" : "real";
}

/** The argument `part`, in the widest field of any process's. Together. */
export function checkedPart({ length }: Partition, part: VectorInput): VectorOf<Field> {
  const vector = asVector("part", part);
  checkLength("part", vector.length, length, "the rows of this process");
  const field = widestField(fieldOf(vector));
  return wrap(dataIn(vector, field), field);
}

/** The whole vector on process 0. Together. */
export function gather(partition: Partition, part: VectorInput): VectorOf<Field> | undefined {
  const { length, starts, dimension } = partition;
  const vector = checkedPart(partition, part);
  const field = fieldOf(vector);
  const own = dataIn(vector, field);
  if (session().rank > 0)
    return void session().transfer(length > 0 ? [{ peer: 0, data: own }] : [], []);
  const { width } = arithmeticOf(field);
  const whole = new Float64Array(width * dimension);
  whole.set(own);
  const parts = starts
    .slice(1)
    .map((end, peer) => ({ peer, data: whole.subarray(width * starts[peer], width * end) }));
  session().transfer(
    [],
    parts.filter(({ peer, data }) => peer > 0 && data.length > 0),
  );
  return wrap(whole, field);
}

/**
 * The matrix made of each process's `rows`, stacked in order of rank. They have all the columns,
 * and a process may have none. All processes call this together.
 *
 * @example
 * const A = distribute(poisson([100, 100, 100], { rowRange: world().rowRange(1e6) }));
 * const { x } = cg(A, new Float64Array(A.rows).fill(1));
 */
export function distribute<F extends Field>(rows: SparseMatrix<F>): DistributedMatrix<F> {
  return session().together(() => {
    const own = asCsr("rows", rows);
    const partition = new Partition(own.rows);
    const order = partition.dimension;
    if (own.cols !== order) {
      const expected = `${order} columns, as the processes have ${order} rows in all`;
      throw new ArgumentRangeError("rows", expected, `${own.cols}`);
    }
    const field = widestField(own.field) as F;
    return operatorOf(new LocalRows(promoteCsr(own, field), partition));
  });
}

/** The matrix of `local`. It is apart from `distribute` so as not to keep the caller's rows alive. */
export function operatorOf<F extends Field>(local: LocalRows): DistributedMatrix<F> {
  const { partition } = local;
  return Object.assign(productOf<F>(local), {
    rowRange: [partition.offset, partition.offset + partition.length] as RowRange,
    gather: (part: VectorInput) => session().together(() => gather(partition, part)),
  }) as DistributedMatrix<F>;
}

/**
 * The square matrix in a file that every process can read, shared evenly. Each keeps only its own
 * rows as it reads a Matrix Market file.
 */
export async function readDistributedMatrix(path: string | URL): Promise<DistributedMatrix> {
  const { rowRange } = world();
  try {
    // The readers take megabytes in every process, and many jobs generate their matrices.
    const { readMatrix } = await import("@favard/io/node");
    return distribute(await readMatrix(path, { rowRange }));
  } catch (error) {
    session().abandon(error);
    throw error;
  }
}
