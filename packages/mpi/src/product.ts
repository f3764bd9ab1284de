import { arithmeticOf, transposeCsr } from "@favard/kernels/internal-data";
import { type Apply, layOutSparse, type VectorSpace } from "@favard/kernels/internal-spaces";
import type { LocalRows } from "./local-rows";

/** Products with the whole matrix, or its adjoint. The block is multiplied while the halo travels. */
export function layOutProduct(local: LocalRows, space: VectorSpace, adjoint: boolean): Apply {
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
