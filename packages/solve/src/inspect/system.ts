// The system that plans work on. It is the one given, with prescribed values taken out if that makes
// it symmetric, and with its units taken out if they are wild. Answers are judged on the one given.
import type { Scaling } from "@favard/direct";
import type { Vector } from "@favard/kernels";
import type { Csr, Traits } from "@favard/kernels/internal-data";
import { componentsOf, isConservative, type Projection, withoutMeans } from "./null-space";
import { moveKnown, partKnown } from "./prescribed";
import type { Stage } from "./stage";
import { generalUnits, hasWildUnits, scaled, symmetricUnits } from "./units";
import { weighted } from "./vectors";

/** With fewer entries a matrix is factored, which takes out the units by itself. */
const SMALL = 100_000;
/** With less asymmetry in a sample, taking out the prescribed values may leave a symmetric matrix. */
const NEARLY = 1e-3;

/** A square matrix with entries, and what a look at it shows. */
export class System {
  /** The matrix that plans work on. */
  readonly core: Csr;
  readonly traits: Traits;
  /** Whether `core` is the matrix as given. */
  readonly isPlain: boolean;
  readonly scaling: Scaling | undefined;
  /** The rows of zeros. */
  readonly emptyRows: readonly number[];
  /** Takes from `b` what plainly lies outside the range. */
  readonly intoRange: Projection | undefined;
  /** Whether the same takes null vectors from `x`. */
  readonly isFloating: boolean;
  private readonly known: { rows: readonly number[]; coupling: Csr } | undefined;

  /** Unless it `mayChange` the matrix, as the caller's preconditioner forbids, `core` is `given`. */
  constructor(
    readonly given: Csr,
    stage: Stage,
    mayChange: boolean,
  ) {
    const first = stage.inputOf(given).traits;
    const { diagonal } = first;
    const { sizes, isolated } = diagonal;
    let core = given;
    const mirrors = ({ mirroring }: Traits): boolean =>
      mirroring.isHermitian || mirroring.isSymmetric;
    let isMirrored = mirrors(first);
    const rows = isolated.filter((i) => sizes[i] > 0);
    const seemsMirrored = (): boolean => given.field === "complex" || first.asymmetry < NEARLY;
    if (mayChange && rows.length > 0 && !isMirrored && seemsMirrored()) {
      const { free, coupling } = partKnown(given, rows);
      isMirrored = mirrors(stage.inputOf(free).traits);
      if (isMirrored) [core, this.known] = [free, { rows, coupling }];
    }
    const mayScale =
      mayChange &&
      given.colIndices.length > SMALL &&
      (isMirrored ? diagonal.positive === given.rows : diagonal.zero === 0);
    if (mayScale && hasWildUnits(core, diagonal, isMirrored)) {
      this.scaling = isMirrored ? symmetricUnits(diagonal) : generalUnits(core);
      core = scaled(core, this.scaling);
    }
    this.core = core;
    this.traits = stage.traitsOf(core);
    this.isPlain = core === given;
    this.emptyRows = isolated.filter((i) => sizes[i] === 0);
    const conserves = given.rows > 0 && isConservative(given, isMirrored && !this.known);
    this.isFloating = conserves && isMirrored && !this.known;
    if (conserves) this.intoRange = withoutMeans(componentsOf(given));
    else if (this.emptyRows.length > 0) {
      const groups = new Int32Array(given.rows).fill(-1);
      for (const i of this.emptyRows) groups[i] = i;
      this.intoRange = withoutMeans(groups);
    }
  }

  /** The right-hand side for `core`, and the part of the answer that is known already. */
  reduce(r: Vector): { rhs: Vector; known?: Vector } {
    const { given, scaling } = this;
    const { rhs, known } = this.known
      ? moveKnown(given, this.known, r)
      : { rhs: r, known: undefined };
    return { rhs: scaling ? weighted(rhs, scaling.rowScales) : rhs, known };
  }

  /** The unknowns as given, from those of `core`. */
  lift(y: Vector): Vector {
    return this.scaling ? weighted(y, this.scaling.colScales) : y;
  }
}
