import { DenseMatrix, type Operator } from "@favard/kernels";
import { commonField, dataIn } from "@favard/kernels/internal-data";
import { withArena } from "@favard/kernels/internal-heap";
import { layOut, rangeOf, type Vec, type VectorSpace } from "@favard/kernels/internal-spaces";

/** Copies of the vectors `V`, as the columns of a matrix. */
export function gatherColumns(space: VectorSpace, V: readonly Vec[]): DenseMatrix {
  const columns = DenseMatrix.zeros(space.length, V.length, space.field);
  for (const [j, v] of V.entries()) columns.data.set(space.view(v), j * space.doubles);
  return columns;
}

/** `A V`, for the argument `name`. */
export function imagesOf(name: string, A: Operator, V: DenseMatrix): DenseMatrix {
  return withArena((arena) => {
    const space = rangeOf(A, commonField(A.field, V.field), arena);
    const [apply, v, images] = [layOut(name, A, space), space.vector(), space.vectors(V.cols)];
    for (const [j, image] of images.entries()) {
      space.view(v).set(dataIn(V.column(j), space.field));
      apply(v, image);
    }
    return gatherColumns(space, images);
  });
}
