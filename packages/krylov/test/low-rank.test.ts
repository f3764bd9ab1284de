import { distance } from "@favard/testing";
import { describe, expect, it } from "vitest";
import {
  arnoldi,
  fastArnoldi,
  fom,
  gmres,
  progressiveFom,
  progressiveGmres,
  skewHermitianFactors,
} from "../src/index";
import { barthManteuffel } from "../src/reference";
import { expectSolved, randomRhs } from "./contract";
import { fields, nearlyHermitian, onCircle } from "./structures";

describe.each(fields)("%s", (field) => {
  const { A } = nearlyHermitian(field);
  const [b, factors] = [randomRhs(63, field), skewHermitianFactors(A)];

  it.each([
    ["progressiveGmres", progressiveGmres, gmres],
    ["progressiveFom", progressiveFom, fom],
  ])("%s has the iterates of the long recurrence", (_, short, long) => {
    for (const maxIterations of [1, 2, 3, 4, 15]) {
      const expected = long(A, b, { maxIterations });
      const { x, history } = short(A, b, { ...factors, maxIterations });
      expect(distance(x, expected.x)).toBeLessThan(1e-10);
      expect(distance(history, expected.history)).toBeLessThan(1e-10);
    }
    expectSolved(A, b, short(A, b, factors));
  });

  it.each([fastArnoldi, barthManteuffel])("%o gives the basis of Arnoldi", (process) => {
    for (const [M, options] of [
      [A, factors],
      [onCircle(63), { band: 0, poles: [0] }],
      [onCircle(63, 2), { band: 1, poles: [2] }],
    ]) {
      const [basis, expected] = [process(M, b, options).extend(10), arnoldi(M, b).extend(10)];
      expect(distance(basis.V, expected.V)).toBeLessThan(1e-8);
      expect(distance(basis.H, expected.H)).toBeLessThan(1e-8);
    }
  });
});
