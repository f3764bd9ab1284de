import { DoubleDouble } from "../numbers/double-double";
import { RuleDraft } from "./draft";
import { jacobiEquation, meanZero, polynomialAt } from "./equation";
import { marchZeros, visitZero, type ZeroVisitor } from "./march";
import type { QuadratureRule } from "./rule";

/** The Gauss rule for the weight `(1 − x)^α (1 + x)^β`, with weights that sum to `total`. */
export function jacobiRule(n: number, alpha: number, beta: number, total: number): QuadratureRule {
  return draftJacobi(n, alpha, beta, () => 1).finish(total);
}

/** A function of `1 + x` and `1 − x`, which are both accurate even at the ends. */
type OfDistances = (fromLeft: number, fromRight: number) => number;

/**
 * The draft of a Gauss–Jacobi rule, with each weight times `factor`, and each scaled weight times
 * the exponential of `decay` as well.
 */
export function draftJacobi(
  n: number,
  alpha: number,
  beta: number,
  factor: OfDistances,
  decay?: OfDistances,
): RuleDraft {
  // Each half is marched in the distance from its own end, and the start is placed from the nearer.
  const isFlipped = beta < alpha;
  const [near, far] = isFlipped ? [beta, alpha] : [alpha, beta];
  const [nearEquation, farEquation] = [jacobiEquation(n, near, far), jacobiEquation(n, far, near)];
  const draft = new RuleDraft(n, decay !== undefined);
  /** Stores zeros from `first` on, counted from the end at `side`, toward that end. */
  function store(side: number, first: number): ZeroVisitor {
    let rank = first;
    return (t, mantissa, exponent) => {
      const own = t.high;
      const other = t.scale(-1).addNumber(2).high;
      const fromLeft = side > 0 ? other : own;
      const fromRight = side > 0 ? own : other;
      draft.set(
        side > 0 ? n - 1 - rank : rank,
        side * t.addNumber(-1).high + 0,
        mantissa * factor(fromLeft, fromRight),
        exponent,
        decay && new DoubleDouble(decay(fromLeft, fromRight)),
      );
      rank--;
    };
  }
  const side = isFlipped ? -1 : 1;
  if (n === 1) {
    const t = nearEquation.tau[0].clone().divide(nearEquation.tau[1]).scale(-1);
    store(side, 0)(t, 1, 0);
    return draft;
  }

  const { point, above } = polynomialAt(
    nearEquation,
    alpha === beta ? 1 : Math.min(1, meanZero(nearEquation)),
  );
  const isZero = point.value.high === 0;
  const below = n - above - Number(isZero);
  if (isZero)
    visitZero(nearEquation, new DoubleDouble(point.t), point.slope, 0, store(side, below));
  marchZeros(nearEquation, point, -1, below, store(side, below - 1));
  if (alpha === beta && factor(1, 2) === factor(2, 1)) {
    draft.mirror();
    return draft;
  }
  // Zeros short of the middle stay in the near distance, which resolves them better.
  const storeFar = store(-side, above - 1);
  let left = above;
  const middle = marchZeros(
    nearEquation,
    point,
    1,
    above,
    (t, mantissa, exponent) => {
      left--;
      storeFar(t.scale(-1).addNumber(2), mantissa, exponent);
    },
    1,
  );
  middle.slope.scale(-1);
  marchZeros(farEquation, middle, -1, left, storeFar);
  return draft;
}
