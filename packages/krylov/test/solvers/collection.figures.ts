// Published figures on matrices of the public collections.
import { readMatrix, readVector } from "@favard/io/node";
import { ilu0 } from "@favard/preconditioners";
import { figure, medianOverSeeds, sharedPath, sharedSuite } from "@favard/testing";
import { expect, it } from "vitest";
import { bicgstabl, gbicgstab, gmres, idrs, qmridr } from "../../src/index";
import { originalIdrs } from "../../src/reference";
import { products, steps } from "../counts";

const path = (name) => sharedPath("matrices", `${name}.mtx.gz`);

sharedSuite("named matrices", () => {
  it.each([
    ["QMRIDR, true residual", qmridr, { estimate: "residual" }, [213, 176, 149, 140]],
    ["QMRIDR, bound", qmridr, {}, [223, 185, 154, 142]],
    ["IDR", idrs, { kappa: 0.7 }, [217, 181, 158, 141]],
    ["IDR, smoothed", idrs, { kappa: 0.7, smoothing: true }, [217, 181, 158, 141]],
  ])("van Gijzen, Sleijpen and Zemke, Table II: %s", async (name, solver, options, row) => {
    const [A, b] = [await readMatrix(path("sherman4")), await readVector(path("sherman4_b"))];
    for (const [k, paper] of row.entries()) {
      const count = medianOverSeeds(5, (seed) =>
        steps(solver(A, b, { ...options, s: 2 ** k, seed })),
      );
      figure(`van Gijzen et al., Table II: ${name}, s = ${2 ** k}`, count, { paper, allow: 0.1 });
    }
  });

  // The paper's right-hand side is not in the collection's copy, so only the pattern is held.
  it("van Gijzen, Sleijpen and Zemke, Table III, with b = A·1", async () => {
    const A = await readMatrix(path("sherman2"));
    const [b, options] = [A.multiply(new Float64Array(A.rows).fill(1)), { rtol: 1e-4 }];
    const full = steps(gmres(A, b, { ...options, restart: Infinity }));
    figure("van Gijzen et al., Table III: GMRES", full, { paper: 119, allow: 0.3 });
    let most = 10 * A.rows;
    for (const [s, paper, ofIdrs] of [
      [20, 1099, 1908],
      [40, 445, 938],
      [60, 277, 851],
      [80, 144, 828],
      [100, 131, 789],
      [120, 119, 455],
      [140, 119, 163],
      [160, "as GMRES", "more"],
    ]) {
      const count = steps(qmridr(A, b, { ...options, s }));
      figure(`van Gijzen et al., Table III: QMRIDR(${s})`, count, {
        paper,
        allow: [full, s >= full ? full : most],
      });
      const iterations = steps(idrs(A, b, { ...options, s, kappa: 0.7 }));
      // This b is harder than the paper's, and IDR is erratic on it, so the margin is wide.
      const limit = s >= full ? 2 * full : 6 * ofIdrs;
      figure(`van Gijzen et al., Table III: IDR(${s})`, iterations, {
        paper: ofIdrs,
        allow: [count, limit],
      });
      most = count;
    }
  });

  it.each([
    ["add20", [576, 515, 440], [184, 205, 160]],
    ["add32", [104, 105, 100], [48, 55, 60]],
    ["raefsky2", [640, 450, 460], [64, 55, 60]],
    ["memplus", [1480, 1185, 1100], [312, 395, 280]],
    ["wang4", [680, 460, 500], [80, 70, 80]],
  ])("Tanio and Sugihara, Table 7: %s", async (name, plain, preconditioned) => {
    const A = await readMatrix(path(name));
    const b = A.multiply(new Float64Array(A.rows).fill(1));
    for (const [row, preconditioner] of [
      [plain, undefined],
      [preconditioned, ilu0(A)],
    ]) {
      const methods = [
        ["Bi-CGSTAB(4)", 8, () => bicgstabl(A, b, { l: 4, preconditioner })],
        ["IDR(4)", 5, (seed) => idrs(A, b, { seed, preconditioner })],
        ["GBi-CGSTAB(4, 4)", 20, (seed) => gbicgstab(A, b, { l: 4, seed, preconditioner })],
      ];
      for (const [k, [method, cycle, solve]] of methods.entries()) {
        const slack = Math.max(0.25 * row[k], cycle);
        const label = `Tanio, Sugihara, Table 7: ${name}, ${method}${preconditioner ? ", ILU(0)" : ""}`;
        figure(
          label,
          medianOverSeeds(3, (seed) => products(solve(seed))),
          { paper: row[k], allow: [row[k] - slack, row[k] + slack] },
        );
      }
    }
  });

  it("the two forms of IDR(4) agree on add20 after each cycle", async () => {
    const A = await readMatrix(path("add20"));
    const b = A.multiply(new Float64Array(A.rows).fill(1));
    const [biorthogonal, original] = [idrs, originalIdrs].map(
      (solver) => solver(A, b, { maxIterations: 25 }).history,
    );
    for (const k of [5, 10, 15, 20, 25]) expect(original[k] / biorthogonal[k]).toBeCloseTo(1, 3);
  });
});
