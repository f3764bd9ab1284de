import { checkFunction, isArray } from "../checks/arguments";
import { ArgumentTypeError } from "../errors";
import type { Operator } from "../operator";
import type { Field } from "../scalar/scalar";
import type { VectorSpace } from "../space/vector-space";
import { isComplexVector, wrap } from "../vector/vector";
import type { Apply } from "./product";

/** Products with an operator that is known only by its JavaScript functions. */
export function layOutCallback(
  name: string,
  A: Operator,
  domain: VectorSpace,
  range: VectorSpace,
  adjoint: boolean,
): Apply {
  const method = adjoint ? "applyAdjoint" : "apply";
  checkFunction(`${name}.${method}`, A[method]);

  function call(input: Float64Array, output: Float64Array, field: Field): void {
    const y = wrap(output.fill(0), field);
    const returned: unknown = A[method]?.(wrap(input, field), y);
    const isVector = isArray(returned) || isComplexVector(returned);
    if (
      (isVector && returned !== y && output.every((value) => value === 0)) ||
      returned instanceof Promise
    ) {
      const got = isVector
        ? "one that returned a vector and left y as it was"
        : "an asynchronous one";
      throw new ArgumentTypeError(
        `${name}.${method}`,
        "a function that writes its product into y",
        got,
      );
    }
  }

  const byParts = A.field === "real" && domain.field === "complex";
  if (domain.arena.heap.shared && !byParts) {
    return (x, y) => call(domain.view(x), range.view(y), domain.field);
  }
  // Growing an unshared memory, as a solve inside the callback may, would detach views of it.
  const parts = byParts ? 2 : 1;
  const input = new Float64Array(domain.doubles / parts);
  const output = new Float64Array(range.doubles / parts);
  return (x, y) => {
    for (let part = 0; part < parts; part++) {
      const source = domain.view(x);
      for (let i = 0; i < input.length; i++) input[i] = source[parts * i + part];
      call(input, output, byParts ? "real" : domain.field);
      const target = range.view(y);
      for (let i = 0; i < output.length; i++) target[parts * i + part] = output[i];
    }
  };
}
