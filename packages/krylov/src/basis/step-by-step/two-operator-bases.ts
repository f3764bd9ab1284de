// Bases built from two commuting operators: Byckling, "Preconditioning for standard and two-sided
// Krylov subspace methods" (2011), chapters 2 and 3.
import { eigen } from "@favard/eigen";
import {
  type CommonField,
  DenseMatrix,
  type Field,
  type FieldOf,
  norm,
  type Operator,
  type Vector,
  type VectorInput,
} from "@favard/kernels";
import {
  checkDense,
  checkFunction,
  checkInteger,
  checkLength,
  checkOptions,
  checkPositiveInteger,
} from "@favard/kernels/internal-checks";
import { commonField, dataOf, wrap } from "@favard/kernels/internal-data";
import type { Apply, Vec, VectorSpace } from "@favard/kernels/internal-spaces";
import {
  checkCompanion,
  inverseDefect,
  probe,
  randomProbe,
  relativeGap,
  type StructureOptions,
  structureChecks,
} from "../../driver/claimed-structure";
import { load } from "../../driver/scaling";
import { checkSquareOperator } from "../../driver/set-up";
import { System } from "../../driver/system";
import { orthonormalizeAgainst } from "../orthogonalization/gram-schmidt";
import { sourceOf } from "../processes/extended";
import { lengthOf } from "../small-matrices";
import type { BasisField } from "./bases";
import { type BasisStatus, copyOut, type GrowingBasis, publish, startOf } from "./krylov-basis";
import { replayable } from "./replay";
import { pairsInSubspace, type RitzPairs } from "./ritz";

/** An orthonormal basis, and `S` projected on it. Each read of a matrix gives a new copy. */
export interface ProjectionBasis<F extends Field = Field> extends GrowingBasis {
  readonly V: DenseMatrix<F>;
  /** `Vᴴ S V`: square, and computed in full, since its banded form drifts with rounding. */
  readonly H: DenseMatrix<F>;
  ritzPairs(): RitzPairs;
  /** `‖v‖ V f(H) e₁`, which approximates `f(S) v`, for an `f` such as `matrixSqrt`. */
  applyFunction(f: (H: DenseMatrix<F>) => DenseMatrix): Vector;
}

/** The options of `generalizedArnoldi`. */
export interface GeneralizedArnoldiOptions extends StructureOptions {
  /** A degree that could take the basis past this size ends it, as `"full"`. Default 500. */
  readonly maxVectors?: number;
}

/** What a process works with. */
interface Workspace {
  readonly space: VectorSpace;
  readonly S: Apply;
  readonly T: Apply;
  /** The size of the basis. */
  size(): number;
  /** Adds the image of vector `j` under `S` or `T`, and gives its index; none if it is dependent. */
  expand(operator: "S" | "T", j: number): number[];
}

/** Takes one step, and says if the basis cannot grow. */
type Step = () => BasisStatus;

function twoOperatorBasis(
  S: Operator,
  [name, T]: readonly [string, Operator],
  start: unknown,
  prepare: (workspace: Workspace) => Step,
): ProjectionBasis {
  checkSquareOperator(S, "S");
  checkCompanion(name, T, S);
  const { v, field: given } = startOf(S, start);
  const field = commonField(given, T.field);
  const next = replayable((arena) => {
    const system = new System(S, undefined, field, arena);
    const { space, multiply } = system;
    const applyT = system.layOut(name, T);
    const [Q, SQ]: Vec[][] = [[], []];
    let [w, isSound, published] = [space.vector(), true, 0];
    function adopt(): number[] {
      const column = orthonormalizeAgainst(space, Q, w);
      isSound &&= Number.isFinite(lengthOf(column));
      if (!isSound || column.length === Q.length) return [];
      SQ.push(space.vector());
      multiply(w, SQ[Q.length]);
      isSound = Number.isFinite(space.norm(SQ[Q.length]));
      if (isSound) Q.push(w);
      w = space.vector();
      return [Q.length - 1];
    }
    function expand(operator: "S" | "T", j: number): number[] {
      if (operator === "S") space.copy(SQ[j], w);
      else applyT(Q[j], w);
      return adopt();
    }
    const step = prepare({ space, S: multiply, T: applyT, size: () => Q.length, expand });
    function begin(): BasisStatus {
      load("v", space, v, w);
      adopt();
      return "growing";
    }
    return () => {
      const status = published === 0 ? begin() : step();
      const [vectors, images] = [Q, SQ].map((all) =>
        all.slice(published, Q.length).map((q) => copyOut(space, q)),
      );
      published = Q.length;
      return { status: isSound ? status : ("non-finite" as const), vectors, images };
    };
  });

  const { status, vectors, images } = next();
  const growth = {
    status,
    steps: 0,
    extend(count = 1) {
      checkInteger("count", count);
      for (let k = 0; k < count && this.status === "growing"; k++) {
        const added = next();
        vectors.push(...added.vectors);
        images.push(...added.images);
        this.status = added.status;
        if (added.vectors.length > 0) this.steps++;
      }
      return this;
    },
  };
  const gather = (columns: Vector[]): DenseMatrix =>
    columns.length > 0 ? DenseMatrix.fromColumns(columns) : DenseMatrix.zeros(S.rows, 0, field);
  const project = (): DenseMatrix => gather(vectors).adjoint().multiply(gather(images));
  return publish<ProjectionBasis>(
    growth,
    { V: () => gather(vectors), H: project },
    {
      ritzPairs: () =>
        pairsInSubspace(gather(vectors), eigen(project()), [gather(images), gather(vectors)], -1),
      applyFunction(f) {
        checkFunction("f", f);
        const F = f(project());
        checkDense("the result of f", F);
        checkLength("the result of f", F.rows, vectors.length, "the order of H");
        const x = gather(vectors).multiply(F.column(0));
        const beta = norm(v);
        return wrap(
          dataOf(x).map((entry) => beta * entry),
          commonField(field, F.field),
        );
      },
    },
  );
}

/**
 * The two-sided, or extended, Arnoldi process: an orthonormal basis of `v, S v, S⁻¹v, S²v, S⁻²v, …`,
 * one vector a step. It finds both ends of a spectrum, and suits functions such as the square root.
 *
 * @example
 * const root = extendedArnoldi(A, sparseLu(A), v).extend(20).applyFunction(matrixSqrt);
 * @see Byckling, "Preconditioning for standard and two-sided Krylov subspace methods" (2011),
 * Algorithm 2.1
 */
export function extendedArnoldi<
  V extends VectorInput,
  F extends Field = FieldOf<V>,
  G extends Field = F,
>(
  S: Operator<F>,
  inverse: Operator<G>,
  v: V,
  options?: StructureOptions,
): ProjectionBasis<BasisField<CommonField<F, G>, V>>;
export function extendedArnoldi(
  S: Operator,
  inverse: Operator,
  v: VectorInput,
  options: StructureOptions = {},
): ProjectionBasis {
  checkOptions(options, structureChecks());
  return twoOperatorBasis(S, ["inverse", inverse], v, ({ space, S, T, size, expand }) => {
    probe("inverse", "the inverse of S", options, () =>
      inverseDefect(space, S, T, space.vectors(3)),
    );
    return () => {
      const j = size() - 1;
      return expand(j % 2 === 0 ? "S" : "T", sourceOf(j)).length > 0 ? "growing" : "invariant";
    };
  });
}

/**
 * The generalised Arnoldi process for commuting `S` and `T`: an orthonormal basis of all `Sⁱ Tʲ v`,
 * one total degree a step. Degree `k` adds up to `k + 1` vectors.
 *
 * @example
 * generalizedArnoldi(S, S.adjoint(), v).extend(7).V; // 36 columns, for a normal S
 * @see Byckling, "Preconditioning for standard and two-sided Krylov subspace methods" (2011),
 * Algorithm 3.3
 */
export function generalizedArnoldi<
  V extends VectorInput,
  F extends Field = FieldOf<V>,
  G extends Field = F,
>(
  S: Operator<F>,
  T: Operator<G>,
  v: V,
  options?: GeneralizedArnoldiOptions,
): ProjectionBasis<BasisField<CommonField<F, G>, V>>;
export function generalizedArnoldi(
  S: Operator,
  T: Operator,
  v: VectorInput,
  options: GeneralizedArnoldiOptions = {},
): ProjectionBasis {
  checkOptions(options, { ...structureChecks(), maxVectors: checkPositiveInteger });
  const { maxVectors = 500 } = options;
  return twoOperatorBasis(S, ["T", T], v, ({ space, S, T, size, expand }) => {
    probe("T", "an operator that commutes with S", options, () => {
      const [z, half, STz, TSz] = space.vectors(4);
      T(randomProbe(space, z), half);
      S(half, STz);
      S(z, half);
      T(half, TSz);
      return relativeGap(space, STz, TSz);
    });
    // The vectors of the last degree, by the operator that made them.
    let [fromS, fromT]: number[][] = [[], [0]];
    return () => {
      const most = size() + fromS.length + 2 * fromT.length;
      if (Math.min(most, space.dimension) > maxVectors) return "full";
      fromS = [...fromS, ...fromT].flatMap((j) => expand("S", j));
      fromT = fromT.flatMap((j) => expand("T", j));
      return fromS.length + fromT.length > 0 ? "growing" : "invariant";
    };
  });
}
