import {
  ArgumentTypeError,
  type CommonField,
  DenseMatrix,
  type Field,
  type FieldOf,
  type Operator,
  type VectorInput,
} from "@favard/kernels";
import { checkLength, checkOperator, describe } from "@favard/kernels/internal-checks";
import { solveGroup } from "../../driver/group";
import type { GroupMethod } from "../../driver/method";
import type { SolverOptions } from "../../driver/options";
import type { GroupResult } from "../../driver/result";
import { problemOf } from "../../driver/set-up";

/** Several vectors: the columns of a matrix, or a list. */
export type Block = DenseMatrix | readonly VectorInput[];

/** The field of a `Block`. */
export type FieldOfBlock<B extends Block> =
  B extends DenseMatrix<infer F>
    ? F
    : B extends readonly (infer V extends VectorInput)[]
      ? FieldOf<V>
      : never;

/** The options of a block solver. The tolerance holds for each right-hand side on its own. */
export interface BlockOptions extends Omit<SolverOptions, "x0"> {
  /** A first guess for each right-hand side. Default: zero. */
  readonly x0?: Block;
}

/** A method for `A X = B` whose search space serves all the columns of `B`. */
export type BlockSolver<Options extends BlockOptions = BlockOptions> = <
  B extends Block,
  F extends Field = FieldOfBlock<B>,
>(
  A: Operator<F>,
  B: B,
  options?: Options,
) => GroupResult<CommonField<F, FieldOfBlock<B>>>;

function vectorsOf(name: string, block: unknown): readonly unknown[] {
  if (DenseMatrix.isDense(block))
    return Array.from({ length: block.cols }, (_, j) => block.column(j));
  if (Array.isArray(block) && typeof block[0] !== "number") return block;
  throw new ArgumentTypeError(name, "a DenseMatrix or an array of vectors", describe(block));
}

/** The public solver for `method`. */
export function defineBlockSolver<Options extends BlockOptions = BlockOptions>(
  method: GroupMethod<Options>,
): BlockSolver<Options> {
  const checked = {
    ...method,
    options: { ...method.options, preconditioner: checkOperator, x0: vectorsOf },
  };
  function solve(A: Operator, B: Block, options = {} as Options): GroupResult {
    return solveGroup(checked, A, options, () => {
      const columns = vectorsOf("B", B);
      const guesses = options.x0 && vectorsOf("x0", options.x0);
      if (guesses)
        checkLength("x0", guesses.length, columns.length, "one for each right-hand side");
      return columns.map((b, j) => problemOf(A, b, guesses?.[j], `B[${j}]`));
    });
  }
  return solve as BlockSolver<Options>;
}
