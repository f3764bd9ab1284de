// The options `fixed` and `constraints` of an eigenproblem.
import { ArgumentRangeError, ArgumentTypeError, type Operator, type Vector } from "@favard/kernels";
import {
  type Csr,
  csrOf,
  dataOf,
  fieldOf,
  isSparseMatrix,
  sparseOf,
} from "@favard/kernels/internal-data";
import { bordered, checkConstraints, independentRows, padded } from "../inspect/constraints";
import { checkFixed } from "../inspect/prescribed";
import { zeros } from "../inspect/vectors";
import { gather, matrixOf, scatter } from "./columns";
import type { EigenpairsOptions } from "./options";

/** Fixed unknowns are left out. Each independent constraint adds a multiplier, after the others. */
export class Restriction {
  /** The unknowns that are kept. */
  readonly free: Int32Array;
  readonly multipliers: number;
  private readonly border: Csr | undefined;

  constructor(
    private readonly unknowns: number,
    { fixed, constraints }: EigenpairsOptions,
  ) {
    const isFixed = new Uint8Array(unknowns);
    if (fixed) {
      const { values = new Float64Array(fixed.indices?.length ?? 0) } = fixed;
      for (const i of checkFixed({ ...fixed, values }, unknowns).indices) isFixed[i] = 1;
    }
    this.free = new Int32Array(unknowns).map((_, i) => i).filter((i) => !isFixed[i]);
    if (constraints) {
      const all = sparseOf(checkConstraints(constraints, unknowns).C);
      const C = all.submatrix([...Array(all.rows).keys()], this.free);
      const rows = independentRows(csrOf(C));
      if (rows.length > 0) this.border = csrOf(all.submatrix(rows, this.free));
    }
    this.multipliers = this.border?.rows ?? 0;
    if (unknowns > 0 && this.free.length <= this.multipliers)
      throw new ArgumentRangeError("fixed and constraints", "some freedom to be left", "none");
  }

  /** What becomes of the matrix `name`. Only `A` gets the border. */
  reduce(name: string, A: Operator): Operator {
    const { free, border } = this;
    const isWhole = free.length === this.unknowns;
    if (!isSparseMatrix(A)) {
      if (border)
        throw new ArgumentTypeError(name, "a matrix, since constraints is given", "an operator");
      return isWhole ? A : this.restricted(A);
    }
    const part = isWhole ? A : A.submatrix(free);
    if (!border) return part;
    return sparseOf(
      name === "A" ? bordered(csrOf(part), border) : padded(csrOf(part), free.length + border.rows),
    );
  }

  /** `x` with every unknown, and no multiplier. */
  expand(x: Vector): Vector {
    if (this.free.length === this.unknowns && !this.border) return x;
    return scatter(x, this.free, zeros(this.unknowns, fieldOf(x)));
  }

  /** The hints for multigrid, for the nodes that are left. There are none if a node is partly fixed. */
  hints({
    coordinates,
    blockSize,
  }: EigenpairsOptions): Pick<EigenpairsOptions, "coordinates" | "blockSize"> {
    const { free, unknowns } = this;
    if (free.length === unknowns) return { coordinates, blockSize };
    const width = blockSize ?? (coordinates ? unknowns / coordinates.rows : 1);
    const nodes = free.filter((i) => i % width === 0).map((i) => i / width);
    if (free.some((i, k) => i !== width * nodes[Math.floor(k / width)] + (k % width))) return {};
    if (free.length !== width * nodes.length || !coordinates) return { blockSize };
    const axes = Array.from({ length: coordinates.cols }, (_, j) =>
      gather(coordinates.column(j), nodes),
    );
    return { coordinates: matrixOf(axes, nodes.length, coordinates.field), blockSize };
  }

  private restricted(A: Operator): Operator {
    const through =
      (method: "apply" | "applyAdjoint") =>
      (x: Vector, y: Vector): void => {
        const image = zeros(this.unknowns, fieldOf(x));
        A[method]?.(this.expand(x), image);
        dataOf(y).set(dataOf(gather(image, this.free)));
      };
    const shape = { rows: this.free.length, cols: this.free.length, field: A.field };
    return {
      ...shape,
      apply: through("apply"),
      applyAdjoint: A.applyAdjoint && through("applyAdjoint"),
    };
  }
}
