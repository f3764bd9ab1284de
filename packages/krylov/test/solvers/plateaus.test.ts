import { convectionDiffusion, helmholtz } from "@favard/gallery";
import { trueResidual } from "@favard/testing";
import { expect, it } from "vitest";
import { bicgstab, qmr } from "../../src/index";

const onesOf = (A) => A.multiply(new Float64Array(A.rows).fill(1));

it.each([100, 300])("qmr leaves the plateau of a flow at speed %d", (speed) => {
  const A = convectionDiffusion([60, 60], { velocity: [speed, speed / 2] });
  const b = onesOf(A);
  const { x } = qmr(A, b, { rtol: 1e-9, maxIterations: 500 });
  expect(trueResidual(A, x, b)).toBeLessThan(1e-9);
});

it("bicgstab gains from its safeguard on an indefinite system", () => {
  const A = helmholtz([50, 50], { wavenumber: 25 });
  const b = onesOf(A);
  const [plain, guarded] = [0, 0.7].map((kappa) => bicgstab(A, b, { kappa, rtol: 1e-9 }));
  expect(trueResidual(A, guarded.x, b)).toBeLessThan(1e-9);
  expect(guarded.iterations).toBeLessThan(0.8 * plain.iterations);
});
