// The blocks of a saddle-point system that is split between processes. Each process works on its rows
// with a margin of two steps, which is as far as a row of `B D⁻¹ F` reaches.
import { arithmeticOf, type Csr, csrOf } from "@favard/kernels/internal-data";
import { failTogether } from "../processes/agree";
import { type DistributedOperator, type Share, totalOver } from "../processes/share";
import { type Fields, fieldsOf, findFields } from "./fields";
import { type Blocks, splitBlocks } from "./schur";

/** A process's view of the two fields. */
export interface SharedFields {
  /** Its own unknowns. */
  readonly fields: Fields;
  /** With the margin. */
  readonly blocks: Blocks;
  /** Its own part of a vector on field `k` with the margin. */
  ownPart(k: number, values: Float64Array): Float64Array;
  /** The distributed matrix of each process's own rows of `block`, which is on field `k`. Together. */
  distribute(k: number, block: Csr): DistributedOperator;
}

/** The fields of `share`, and their blocks. `split` counts the process's own unknowns. Together. */
export function shareFields(
  share: Share,
  split: number | ArrayLike<number> | undefined,
): SharedFields {
  const { partition, block } = share;
  const isNamed = totalOver(partition, Number(split !== undefined)) > 0;
  const fields = findFields(block, isNamed ? (split ?? []) : undefined, partition);
  const partitions = fields.map(({ length }) => partition.withLength(length));
  // An unknown's name is twice its number in its field, plus the field's.
  const own = new Float64Array(block.rows);
  for (const [k, unknowns] of fields.entries())
    for (const [t, i] of unknowns.entries()) own[i] = 2 * (partitions[k].offset + t) + k;
  const { matrix, extend } = share.widen(2);
  const names = extend(own);
  const wide = fieldsOf(Uint8Array.from(names, (name) => name % 2));
  const numbers = wide.map((unknowns) => unknowns.map((i) => Math.floor(names[i] / 2)));
  const rangeOf = (k: number): [number, number] => {
    const first = numbers[k].filter((number) => number < partitions[k].offset).length;
    return [first, first + fields[k].length];
  };
  return {
    fields,
    blocks: failTogether(partition, () => splitBlocks(csrOf(matrix), wide)),
    ownPart: (k, values) => values.subarray(...rangeOf(k)),
    distribute(k, { field, rowPointers, colIndices, data }) {
      const [first, end] = rangeOf(k);
      const [from, to] = [rowPointers[first], rowPointers[end]];
      const { width } = arithmeticOf(field);
      return share.distribute({
        rows: end - first,
        cols: partitions[k].dimension,
        field,
        rowPointers: rowPointers.slice(first, end + 1).map((pointer) => pointer - from),
        colIndices: colIndices.slice(from, to).map((j) => numbers[k][j]),
        data: data.subarray(width * from, width * to),
      });
    },
  };
}
