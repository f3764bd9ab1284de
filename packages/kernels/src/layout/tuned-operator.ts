import { multiplyOut, type Operator, type OutOptions, productOperands } from "../operator";
import { Resident } from "../runtime/resident";
import type { Field } from "../scalar/scalar";
import { VectorSpace } from "../space/vector-space";
import type { CommonField, FieldOf, Vector, VectorInput, VectorOf } from "../vector/vector";
import { LAYOUT, type OperatorLayout } from "./lay-out";

/** An operator that Favard built: it runs inside the kernels, and has an adjoint. */
export interface TunedOperator<F extends Field = Field> extends Operator<F> {
  readonly field: F;
  /** Writes the product with `x` into `y`, which may be `x` itself. */
  apply(x: VectorInput, y: Vector): void;
  /** Writes the adjoint's product with `x` into `y`, which may be `x` itself. */
  applyAdjoint(x: VectorInput, y: Vector): void;
  /** The product with `x`, in a new vector or in `out`. */
  multiply<V extends VectorInput>(
    x: V,
    options?: OutOptions<CommonField<F, FieldOf<V>>>,
  ): VectorOf<CommonField<F, FieldOf<V>>>;
  /** The same with no options, so that it can be given to `map`. */
  multiply<V extends VectorInput>(x: V): VectorOf<CommonField<F, FieldOf<V>>>;
}

type Product = (input: Float64Array, output: Float64Array) => void;

/** The public operator for `layout`. Direct calls keep their own layout between them. */
export function tunedOperator<F extends Field>(
  shape: { readonly rows: number; readonly cols: number; readonly field: F },
  layout: OperatorLayout,
): TunedOperator<F> {
  const { rows, cols, field } = shape;
  const residents: Record<string, Resident<Product>> = {};

  function layOutProduct(vectors: Field, adjoint: boolean): Resident<Product> {
    return new Resident((arena) => {
      const domain = new VectorSpace(arena, adjoint ? rows : cols, vectors, layout.distribution);
      const range = new VectorSpace(arena, adjoint ? cols : rows, vectors, layout.distribution);
      const [x, y] = [domain.vector(), range.vector()];
      const apply = layout.layOut(domain, range, adjoint);
      return (input, output) => {
        domain.view(x).set(input);
        apply(x, y);
        output.set(range.view(y));
      };
    });
  }

  function product(adjoint: boolean, x: VectorInput, y: Vector): void {
    const { input, output, field: vectors } = productOperands(operator, adjoint, x, y);
    const key = `${vectors} ${adjoint}`;
    residents[key] ??= layOutProduct(vectors, adjoint);
    residents[key].use((apply) => apply(input, output));
  }

  const operator = {
    rows,
    cols,
    field,
    apply: (x: VectorInput, y: Vector): void => product(false, x, y),
    applyAdjoint: (x: VectorInput, y: Vector): void => product(true, x, y),
    multiply: (x: VectorInput, options?: OutOptions): Vector => multiplyOut(operator, x, options),
  } as TunedOperator<F>;
  // Not enumerable: a copy made by spreading may have another `apply`, which must then be used.
  return Object.defineProperty(operator, LAYOUT, { value: layout });
}
