// Factorisations of shifted matrices.
import type { Factorization } from "@favard/direct";
import {
  type FactorPlan,
  partsOf,
  planFactorization,
  planLdl,
  withInput,
} from "@favard/direct/internal";
import { DenseMatrix, type Operator, type Vector } from "@favard/kernels";
import { type Csr, fieldOf } from "@favard/kernels/internal-data";
import { layOut, tunedOperator, type Vec } from "@favard/kernels/internal-spaces";
import { defaultMemory } from "../choose/budget";
import type { Journal } from "../run/journal";
import { columnsOf, matrixOf } from "./columns";

/** Solves with a factor for vectors of one field, all together. */
export function solveAll(F: Factorization, B: readonly Vector[]): Vector[] {
  if (B.length === 0) return [];
  const columns = matrixOf(B, F.cols, fieldOf(B[0]));
  return columnsOf(F.solve(columns));
}

/** `F`, made to sweep its factor once for a whole block of vectors. */
export function inBlocks(F: Factorization): Operator {
  return tunedOperator(F, {
    layOut(space) {
      const single = layOut("shiftedInverse", F, space);
      let B: DenseMatrix | undefined;
      function block(X: readonly Vec[], Y: readonly Vec[]): void {
        if (B?.cols !== X.length) B = DenseMatrix.zeros(F.rows, X.length, space.field);
        for (const [j, x] of X.entries()) B.data.set(space.view(x), j * space.doubles);
        const { data } = F.solve(B);
        for (const [j, y] of Y.entries())
          space.view(y).set(data.subarray(j * space.doubles, (j + 1) * space.doubles));
      }
      return Object.assign((x: Vec, y: Vec): void => single(x, y), { block });
    },
  });
}

/** Factors matrices of one pattern, and keeps only the last factor. */
export class Factorer {
  /** The name of the first factorisation. */
  name: string | undefined;
  private analysis: FactorPlan["analysis"] | undefined;
  private last: Factorization | undefined;

  constructor(
    private readonly journal: Journal,
    private readonly maxMemory = defaultMemory(),
  ) {}

  /** Factors `A`, with 1 for each pivot that is zero. If it `isIndefinite`, it is also Hermitian. */
  factor(A: Csr, isIndefinite?: boolean): Factorization {
    const options = { zeroPivots: "replace", maxMemory: this.maxMemory } as const;
    // Hermitian matrices share an analysis. That of LU depends on the values.
    this.discard(isIndefinite === undefined);
    const F = this.journal.setUp(() =>
      withInput(A, (input) => {
        const isLdl = isIndefinite || this.analysis !== undefined;
        const plan = isLdl
          ? planLdl(input, options, this.analysis)
          : planFactorization(input, options);
        this.analysis = plan.analysis;
        return plan.factor(input);
      }),
    );
    this.name ??= F.name;
    this.last = F;
    return F;
  }

  /** Frees the last factor. */
  discard(withAnalysis = true): void {
    if (this.last) partsOf(this.last)?.discard(false);
    this.last = undefined;
    if (!withAnalysis) return;
    this.analysis?.discard();
    this.analysis = undefined;
  }
}
