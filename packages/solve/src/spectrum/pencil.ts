// An eigenproblem, checked, restricted and scaled, with what a look at it shows.
import { withInput } from "@favard/direct/internal";
import {
  ArgumentRangeError,
  ArgumentTypeError,
  DenseMatrix,
  type Field,
  norm,
  type Operator,
  type Scalar,
  SparseMatrix,
  type Vector,
} from "@favard/kernels";
import {
  addCsr,
  asCsr,
  type Csr,
  commonField,
  csrOf,
  div,
  im,
  isSparseMatrix,
  neg,
  re,
  scaleCsr,
  sparseOf,
} from "@favard/kernels/internal-data";
import { actsHermitian } from "../inspect/hermitian";
import { scaled } from "../inspect/units";
import { applyOperator, weighted } from "../inspect/vectors";
import { denseOf, divided, randomVector } from "./columns";
import { atEnd, type Goal, nearest, within } from "./goal";
import { kindOfMass, type MassKind } from "./mass";
import type { EigenpairsOptions } from "./options";
import { Restriction } from "./restriction";
import { type Entries, type Sizes, sizesOf, unitsOf } from "./scaling";
import { Tolerance } from "./verdict";

/** A problem is solved whole up to the first order, and up to the second if a third of its pairs are wanted. */
const SMALL = 60;
const MEDIUM = 3000;
/** Up to this order, a dense method is the last resort. */
export const LAST_RESORT = 1500;
/** A matrix with no mass is left as it is, while its size is within this factor of 1. */
const MODERATE = 2 ** 40;

/** Whether a dense method is the first choice for `count` of `order` pairs. */
export function suitsDense(order: number, count: number): boolean {
  return order <= SMALL || (order <= MEDIUM && 3 * count > order);
}

/** `A − shift M`, on the pattern of both. */
export function shifted({ A, M }: Entries, shift: Scalar): Csr {
  return addCsr(A, scaleCsr(M, neg(shift)));
}

/** The argument `name` as a sparse matrix, if it is a matrix or `isWhole`. */
function withEntries(name: string, A: Operator, field: Field, isWhole: boolean): Operator {
  if (isSparseMatrix(A) || DenseMatrix.isDense(A)) return sparseOf(asCsr(name, A));
  return isWhole ? sparseOf(asCsr(name, denseOf(A, field))) : A;
}

function isHermitian(name: string, A: Operator, field: Field): boolean {
  if (!isSparseMatrix(A)) return actsHermitian(name, A, field);
  return withInput(csrOf(A), (input) => input.traits.mirroring.isHermitian);
}

function entriesOf(A: Operator, M: Operator = SparseMatrix.identity(A.rows)): Entries | undefined {
  return isSparseMatrix(A) && isSparseMatrix(M) ? { A: csrOf(A), M: csrOf(M) } : undefined;
}

/** The problem that the plans see. Its eigenvalues, times `unit`, are those of the caller's. */
export class Pencil {
  readonly restriction: Restriction;
  readonly order: number;
  readonly field: Field;
  readonly isHermitian: boolean;
  /** Known for a Hermitian problem with entries, and otherwise taken to be definite. */
  readonly massKind: MassKind;
  readonly A: Operator;
  readonly mass: Operator | undefined;
  readonly damping: Operator | undefined;
  /** The entries of `A`, and of the mass or the identity, if both have entries. */
  readonly entries: Entries | undefined;
  /** The same before scaling. */
  readonly unscaled: Entries | undefined;
  /** The caller's unknowns are these times ours. */
  readonly scales: Float64Array | undefined;
  readonly unit: number = 1;
  readonly sizes: Sizes;
  readonly goal: Goal;
  readonly tolerance: Tolerance;
  /** What `A` was divided by. */
  private readonly divisor: number = 1;
  /** The inverses of `scales`. */
  readonly weights: Float64Array | undefined;

  constructor(
    given: Operator,
    readonly options: EigenpairsOptions,
    /** Whether to find the entries of an operator, by its products. */
    isWhole = suitsDense(given.rows, options.count ?? 6),
  ) {
    const restriction = new Restriction(given.rows, options);
    const { multipliers } = restriction;
    const field = commonField(given.field, options.mass?.field, options.damping?.field);
    const reduce = (name: string, matrix: Operator): Operator =>
      restriction.reduce(name, withEntries(name, matrix, field, isWhole));
    const weight =
      options.mass ?? (multipliers > 0 ? SparseMatrix.identity(given.rows) : undefined);
    const A = reduce("A", given);
    const [mass, damping] = [
      weight && reduce("mass", weight),
      options.damping && reduce("damping", options.damping),
    ];
    [this.restriction, this.order, this.field] = [restriction, A.rows, commonField(field, A.field)];
    [this.A, this.mass, this.damping] = [A, mass, damping];
    this.isHermitian =
      !damping && isHermitian("A", A, field) && (!mass || isHermitian("mass", mass, field));
    this.unscaled = !damping || isSparseMatrix(damping) ? entriesOf(A, mass) : undefined;
    this.massKind =
      this.isHermitian && mass && this.unscaled ? kindOfMass(this.unscaled.M) : "definite";

    const units = this.unscaled && unitsOf(this.unscaled, this.isBuckling ? "A" : "M");
    if (units && (mass || damping || units.unit > MODERATE || units.unit < 1 / MODERATE)) {
      const { scales, unit } = units;
      const rescale = (matrix: Operator, divisor: number): Operator => {
        const scaling = { rowScales: scales.map((scale) => scale / divisor), colScales: scales };
        return sparseOf(scaled(csrOf(matrix as SparseMatrix), scaling));
      };
      [this.scales, this.divisor, this.unit] = [scales, unit, damping ? Math.sqrt(unit) : unit];
      this.weights = scales.map((scale) => 1 / scale);
      this.A = rescale(A, unit);
      this.mass = mass && rescale(mass, 1);
      this.damping = damping && rescale(damping, this.unit);
    }
    this.entries = this.scales ? entriesOf(this.A, this.mass) : this.unscaled;
    this.sizes = this.entries ? sizesOf(this.entries) : this.probeSizes();
    const [grain, typical] = [this.sizes.grain, this.sizes.typical].map((size) =>
      damping ? Math.sqrt(size) : size,
    );
    this.tolerance = new Tolerance(options.rtol, grain, typical);
    this.goal = this.readGoal();
  }

  /** Whether the mass is indefinite, so that `A` gives the inner product. */
  get isBuckling(): boolean {
    return this.massKind === "indefinite";
  }

  /** The caller's vector for `x`, which keeps its length in the inner product of the problem. */
  restore(x: Vector): Vector {
    const whole = this.restriction.expand(this.scales ? weighted(x, this.scales) : x);
    return this.isBuckling ? divided(whole, Math.sqrt(this.divisor)) : whole;
  }

  /** The length of the caller's residual, for the vector that `restore` gives. */
  residualNorm(r: Vector): number {
    const { weights, divisor } = this;
    const length = norm(weights ? weighted(r, weights) : r);
    return length * (this.isBuckling ? Math.sqrt(divisor) : divisor);
  }

  private probeSizes(): Sizes {
    const probe = divided(randomVector(this.order, 1, this.field));
    const [stiff, heavy] = [this.A, this.mass].map((A) => (A ? norm(applyOperator(A, probe)) : 1));
    const ratio = stiff / heavy || 1;
    return { grain: ratio, typical: ratio, top: ratio };
  }

  private readGoal(): Goal {
    const { options, unit, restriction, entries, field } = this;
    const needy = (["damping", "between", "near"] as const).find(
      (name) => options[name] !== undefined,
    );
    if (needy && !entries) {
      const expected = `a matrix, and a mass that is one, since ${needy} needs a factorisation`;
      throw new ArgumentTypeError("A", expected, "an operator");
    }
    if (options.between) {
      if (this.isHermitian) return within(options.between[0] / unit, options.between[1] / unit);
      const expected =
        "a Hermitian problem without damping, whose eigenvalues are real; near takes any";
      throw new ArgumentRangeError("between", expected, "another");
    }
    const most = (restriction.free.length - restriction.multipliers) * (this.damping ? 2 : 1);
    const { count = Math.min(6, most), near } = options;
    if (count > most)
      throw new ArgumentRangeError(
        "count",
        `at most the ${most} that fixed and constraints leave`,
        `${count}`,
      );
    if (near !== undefined)
      return nearest(count, this.isHermitian || im(near) === 0 ? re(near) / unit : div(near, unit));
    const { which = this.isBuckling ? "smallest-magnitude" : "largest-magnitude" } = options;
    // All the values of a Hermitian problem tie in their imaginary parts.
    return atEnd(
      count,
      this.isHermitian && which.endsWith("imaginary") ? "largest-magnitude" : which,
      field,
    );
  }
}
