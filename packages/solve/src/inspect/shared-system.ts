// What `System` does for one process, for a matrix that is split between several: prescribed values
// and wild units are taken out, and a floating body is noticed. Every decision rests on totals.

import type { Scaling } from "@favard/direct";
import type { Field, Operator, Vector } from "@favard/kernels";
import {
  arithmeticOf,
  type Csr,
  dataOf,
  diagonalCsr,
  diagonalOf,
  fieldOf,
  wrap,
} from "@favard/kernels/internal-data";
import { layOut, productWith, tunedOperator } from "@favard/kernels/internal-spaces";
import type { DistributedOperator } from "@favard/preconditioners";
import { numberNodes, type Share, shareOf, totalOver } from "@favard/preconditioners/internal";
import { actsHermitian } from "./hermitian";
import { componentsOf, isConservative, type Projection, withoutMeans } from "./null-space";
import { moveKnown, partKnown } from "./prescribed";
import { SharedRows, sumOverHalo } from "./shared-rows";
import { generalUnits, hasWildUnits, scaled, symmetricUnits } from "./units";
import { weighted } from "./vectors";

/** Takes out the mean of each part of the graph that no entry ties to the rest. Together. */
function withoutSharedMeans({ partition }: Share, rows: SharedRows): Projection {
  const { A } = rows;
  const leaders = componentsOf(A);
  // Each part takes the least number of any of its rows, which crosses one border in each round.
  const names = Float64Array.from(leaders, (i) => (i < A.rows ? partition.offset + i : Infinity));
  const own = (): Float64Array => names.subarray(0, A.rows).map((_, i) => names[leaders[i]]);
  for (let changes = 1; changes > 0; changes = totalOver(partition, changes)) {
    changes = 0;
    for (const [j, name] of rows.extend(own()).entries()) {
      if (name >= names[leaders[j]]) continue;
      names[leaders[j]] = name;
      changes++;
    }
  }
  const { halo, localOf } = numberNodes(partition, own());
  const count = A.rows + halo.indices.length;
  return withoutMeans(Int32Array.from(own(), localOf), count, (sums) => sumOverHalo(halo, sums));
}

/** `A` scaled from both sides by its diagonal `sizes`, so that no penalty hides the other rows from a probe. */
function balanced(A: DistributedOperator, sizes: Float64Array): Operator {
  const scaling = productWith(
    diagonalCsr(
      sizes.map((size) => 1 / Math.sqrt(size || 1)),
      "real",
    ),
  );
  return tunedOperator(
    { rows: A.rows, cols: A.cols, field: A.field },
    {
      distribution: shareOf(A)?.partition,
      layOut(_, space) {
        const [scale, multiply] = [scaling(space, space, false), layOut("A", A, space)];
        const [u, v] = space.vectors(2);
        return (x, y) => {
          scale(x, u);
          multiply(u, v);
          scale(v, y);
        };
      },
    },
  );
}

/** A distributed matrix, and the one that plans work on. All processes construct it together. */
export class SharedSystem {
  readonly core: DistributedOperator;
  readonly coreShare: Share;
  readonly isPlain: boolean;
  readonly isHermitian: boolean;
  /** Of this process's rows and unknowns. */
  readonly scaling: Scaling | undefined;
  /** If the matrix floats, takes its null vectors from `b` or from `x`. */
  readonly intoRange: Projection | undefined;
  readonly isFloating: boolean;
  private readonly known: { rows: number[]; coupling: Csr; extend(x: Vector): Vector } | undefined;

  /** Unless it `mayChange` the matrix, as the caller's preconditioner forbids, `core` is `A`. */
  constructor(
    A: DistributedOperator,
    private readonly share: Share,
    field: Field,
    mayChange: boolean,
  ) {
    const total = (count: number): number => totalOver(share.partition, count);
    const rows = new SharedRows(share);
    const diagonal = diagonalOf(rows.A);
    const mirrors = (B: DistributedOperator): boolean =>
      actsHermitian("A", balanced(B, diagonal.sizes), field);
    let [core, entries, isHermitian] = [A, rows.A, mirrors(A)];
    const isolated = diagonal.isolated.filter((i) => diagonal.sizes[i] > 0);
    if (mayChange && !isHermitian && total(isolated.length) > 0) {
      const { free, coupling } = partKnown(entries, rows.columnsOf(isolated));
      const rest = rows.distribute(free);
      const extend = (x: Vector): Vector =>
        wrap(rows.extend(dataOf(x), arithmeticOf(fieldOf(x)).width), fieldOf(x));
      isHermitian = mirrors(rest);
      if (isHermitian)
        [core, entries, this.known] = [rest, free, { rows: isolated, coupling, extend }];
    }
    const isRegular = total(isHermitian ? A.rows - diagonal.positive : diagonal.zero) === 0;
    const isWild = (): boolean => hasWildUnits(entries, diagonal, isHermitian);
    if (mayChange && isRegular && total(isWild() ? A.rows : 0) > A.order / 4) {
      const { rowScales, colScales } = isHermitian
        ? symmetricUnits({ ...diagonal, sizes: rows.extend(diagonal.sizes) })
        : generalUnits(entries, (sums) => rows.sumColumns(sums));
      core = rows.distribute(scaled(entries, { rowScales, colScales }));
      this.scaling = { rowScales, colScales };
    }
    [this.core, this.isPlain, this.isHermitian] = [core, core === A, isHermitian];
    this.coreShare = shareOf(core) ?? share;
    this.isFloating =
      isHermitian && !this.known && total(Number(!isConservative(rows.A, true))) === 0;
    this.intoRange = this.isFloating ? withoutSharedMeans(share, rows) : undefined;
  }

  /** The right-hand side for `core`, and the part of the answer that is known already. Together. */
  reduce(r: Vector): { rhs: Vector; known?: Vector } {
    const { scaling, known: parted, share } = this;
    const { rhs, known } = parted
      ? moveKnown(share.block, parted, r)
      : { rhs: r, known: undefined };
    return { rhs: scaling ? weighted(rhs, scaling.rowScales) : rhs, known };
  }

  /** The unknowns as given, from those of `core`. */
  lift(y: Vector): Vector {
    return this.scaling ? weighted(y, this.scaling.colScales) : y;
  }
}
