import type { Field } from "@favard/kernels";
import { arithmeticOf, sparseOf, transposeCsr } from "@favard/kernels/internal-data";
import {
  type Apply,
  layOutSparse,
  tunedOperator,
  type VectorSpace,
} from "@favard/kernels/internal-spaces";
import {
  type DistributedOperator,
  SHARE,
  type Share,
  totalOver,
} from "@favard/preconditioners/internal";

/** Products with the whole matrix, or its adjoint. The block is multiplied while the halo travels. */
function layOutProduct(local: Share, space: VectorSpace, adjoint: boolean): Apply {
  const { block, border, borderRows, halo } = local;
  const arithmetic = arithmeticOf(space.field);
  const exchange = halo.exchange(arithmetic.width);
  const [ghostSpace, borderSpace] = [space.withLength(border.cols), space.withLength(border.rows)];
  const [ghosts, edge] = [ghostSpace.vector(), borderSpace.vector()];
  const multiplyBlock = layOutSparse(adjoint ? transposeCsr(block, true) : block, space);
  const multiplyBorder = adjoint
    ? layOutSparse(transposeCsr(border, true), ghostSpace)
    : layOutSparse(border, borderSpace);
  const runBlock: Apply = (x, y) => {
    multiplyBlock(x, y);
    space.batch.run();
  };

  const forward: Apply = (x, y) => {
    exchange.fetch(space.view(x), () => runBlock(x, y));
    ghostSpace.view(ghosts).set(exchange.ghosts);
    multiplyBorder(ghosts, edge);
    const [parts, product] = [borderSpace.view(edge), space.view(y)];
    for (let k = 0; k < borderRows.length; k++) arithmetic.add(product, borderRows[k], parts, k);
  };
  const backward: Apply = (x, y) => {
    const [source, parts] = [space.view(x), borderSpace.view(edge)];
    for (let k = 0; k < borderRows.length; k++) arithmetic.copy(parts, k, source, borderRows[k]);
    multiplyBorder(edge, ghosts);
    exchange.ghosts.set(ghostSpace.view(ghosts));
    exchange.giveBack(
      () => space.view(y),
      () => runBlock(x, y),
    );
  };
  return adjoint ? backward : forward;
}

/** The operator of which each process has the rows `local`. Together. */
export function productOf<F extends Field>(local: Share): DistributedOperator<F> {
  const { partition, block, border } = local;
  const operator = tunedOperator(
    { rows: block.rows, cols: block.rows, field: block.field as F },
    {
      distribution: partition,
      layOut: (_, space, adjoint) => layOutProduct(local, space, adjoint),
    },
  );
  return Object.assign(operator, {
    order: partition.dimension,
    nnz: totalOver(partition, block.colIndices.length + border.colIndices.length),
    block: sparseOf<F>(block),
    [SHARE]: local,
  });
}
