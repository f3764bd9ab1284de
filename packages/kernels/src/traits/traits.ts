import { LAYOUT } from "../layout/lay-out";
import { type StoredMatrix, store } from "../layout/stored";
import { type Arena, withArena } from "../runtime/arena";
import { runtime } from "../runtime/runtime";
import type { Csr } from "../sparse/csr";
import { asCsr, type SparseMatrix, sparseOf } from "../sparse/sparse-matrix";
import { onBorrowedRows } from "./borrowed-rows";
import { type Diagonal, diagonalOf, dominanceOf, isDiffusive, seemsIndefinite } from "./diagonal";
import { estimateWidth } from "./graph";
import { asymmetryOf, type Mirroring, mirroringOf } from "./mirroring";
import { type Survey, survey } from "./survey";

/** Only the matrices of `Traits.matrix` are here. A caller may change the arrays of any other. */
const traitsByMatrix = /* @__PURE__ */ new WeakMap<object, Traits>();

/** The traits of the argument `name`, a sparse or dense matrix with finite entries. */
export function traitsOf(name: string, matrix: unknown): Traits {
  return traitsByMatrix.get(matrix as object) ?? new Traits(asCsr(name, matrix));
}

/** What is known of a matrix, for as long as its entries do not change. Each trait is found when first asked for. */
export class Traits {
  private readonly known: Partial<Record<keyof Traits, unknown>> = {};
  private copy: StoredMatrix | undefined;
  private surveyed: Survey | undefined;

  constructor(readonly A: Csr) {}

  /** A copy in `arena`. While it lasts, the traits that need every entry are found there, on all threads. */
  storeIn(arena: Arena): StoredMatrix {
    runtime().batch.finish();
    const copy = store(arena, this.A);
    this.copy ??= copy;
    arena.borrow(0, () => {
      if (this.copy === copy) this.copy = undefined;
    });
    return copy;
  }

  /** A matrix that carries these traits into the public functions. It must not reach the user. */
  get matrix(): SparseMatrix {
    return this.once("matrix", () => {
      const matrix = sparseOf(this.A);
      traitsByMatrix.set(matrix, this);
      return Object.defineProperty(matrix, LAYOUT, {
        value: onBorrowedRows(this.A, () => this.copy),
      });
    });
  }

  /** Its symmetries, up to rounding. */
  get mirroring(): Mirroring {
    return this.once("mirroring", () => {
      if (this.copy && this.A.rows === this.A.cols) this.surveyed = survey(this.copy, true);
      return mirroringOf(this.A, undefined, this.surveyed);
    });
  }

  get pattern(): Survey {
    this.surveyed ??= withArena((arena) => survey(this.copy ?? store(arena, this.A), false));
    return this.surveyed;
  }

  get diagonal(): Diagonal {
    return this.once("diagonal", () => diagonalOf(this.A, this.copy));
  }

  /** See `asymmetryOf`. */
  get asymmetry(): number {
    const isHermitian = this.known.mirroring && this.mirroring.isHermitian;
    return this.once("asymmetry", () => (isHermitian ? 0 : asymmetryOf(this.A)));
  }

  /** See `dominanceOf`. It is 1 if a diagonal entry is zero. */
  get dominance(): number {
    const { zero, sizes } = this.diagonal;
    return this.once("dominance", () =>
      zero > 0 ? 1 : dominanceOf(this.A, sizes, this.mirroring.isHermitian),
    );
  }

  get isDiffusive(): boolean {
    return this.once("isDiffusive", () => isDiffusive(this.A));
  }

  /** Whether it is Hermitian, with nothing to show that it is not positive semidefinite. */
  get mayBeDefinite(): boolean {
    return this.once("mayBeDefinite", () => {
      if (!this.mirroring.isHermitian) return false;
      const { positive, isolated, sizes } = this.diagonal;
      const empty = isolated.filter((i) => sizes[i] === 0).length;
      return positive + empty === this.A.rows && !seemsIndefinite(this.A, sizes);
    });
  }

  /** About the unknowns in a separator of its graph. */
  get width(): number {
    return this.once("width", () => estimateWidth(this.A));
  }

  private once<T>(name: keyof Traits, find: () => T): T {
    this.known[name] ??= find();
    return this.known[name] as T;
  }
}
