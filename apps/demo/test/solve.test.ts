import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { convectionDiffusion, helmholtz } from "@favard/gallery";
import { formatMatrixMarket, parseVector } from "@favard/io";
import { trueResidual } from "@favard/testing";
import { expect } from "vitest";
import {
  choose,
  copied,
  enter,
  errorBeside,
  fact,
  input,
  numberOf,
  press,
  rowsOf,
  settled,
  upload,
} from "./actions";
import { browserSuite, it, open } from "./browser";

async function downloadedX(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Download x")]);
  return parseVector(readFileSync(await download.path()));
}

/** The least and the greatest modulus of the Ritz values, before and after preconditioning. */
async function ritzRanges(page) {
  const captions = await page.getByText("|θ| from").allTextContents();
  return captions.map((text) =>
    text
      .match(/from (\S+) to (\S+)/)
      .slice(1)
      .map(numberOf),
  );
}

browserSuite("the Solve view", () => {
  it.for([false, true])(
    "opens on a race, and gives its solution (isolated: %s)",
    async (isIsolated) => {
      const page = await open("", { isIsolated });
      await settled(page);
      expect(await page.evaluate(() => crossOriginIsolated)).toBe(isIsolated);
      expect((await rowsOf(page, "Runs")).map((row) => row[1])).toEqual(Array(4).fill("converged"));
      for (const name of ["Relative residual", "Sparsity pattern", "The solution on its grid"])
        expect(
          await page.getByRole("img", { name }).locator("path, image").count(),
        ).toBeGreaterThan(0);

      const b = new Float64Array(96 * 96);
      b[48 * 96 + 48] = 1;
      const A = helmholtz([96, 96], { wavenumber: 44 });
      expect(trueResidual(A, await downloadedX(page), b)).toBeLessThan(1.001e-8);
    },
  );

  it("solves a compressed file that is dropped on the window", async () => {
    const page = await open("#solve?size=4&mode=automatic");
    await settled(page);
    const A = convectionDiffusion([9, 7]);
    const dataTransfer = await page.evaluateHandle(
      (bytes) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(bytes)], "flow.mtx.gz"));
        return transfer;
      },
      [...gzipSync(formatMatrixMarket(A))],
    );
    await page.locator("footer").dispatchEvent("drop", { dataTransfer });
    await settled(page);
    expect([await fact(page, "Size"), await fact(page, "Kind")]).toEqual([
      "63 × 63",
      "real general",
    ]);
    expect((await rowsOf(page, "Runs"))[0].slice(0, 2)).toEqual([
      expect.stringMatching(/^solve: /),
      "converged",
    ]);

    const b = Array.from({ length: 63 }, (_, k) => Math.sin(k));
    await choose(page, "Right-hand side", "file");
    await upload(page, "File of b", "short.csv", "1\n2\n");
    expect(await errorBeside(page, "File of b")).toMatch(/Expected 63 entries.*found 2/);
    await upload(page, "File of b", "b.csv", b.join("\n"));
    expect(trueResidual(A, await downloadedX(page), b)).toBeLessThan(1.001e-8);
  });

  it("shows the Ritz values before and after each preconditioner", async () => {
    const page = await open("#solve?problem=poisson&dimensions=1&size=9&race=cg:jacobi,cg:ic0");
    await settled(page);
    // The eigenvalues are 2 − 2 cos(kπ/10). Jacobi halves them, and IC(0) is exact.
    const ends = [1, 9].map((k) => 2 - 2 * Math.cos((k * Math.PI) / 10));
    const rounded = (scale) => ends.map((end) => Number((scale * end).toPrecision(2)));
    await page.getByRole("radio", { name: "cg + jacobi" }).check();
    expect(await ritzRanges(page)).toEqual([rounded(1), rounded(0.5)]);
    await page.getByRole("radio", { name: "cg + ic0" }).check();
    expect(await ritzRanges(page)).toEqual([rounded(1), [1, 1]]);
  });

  it("puts each error beside its input, and recovers", async () => {
    const page = await open("#solve?problem=nonsense&size=6");
    await settled(page);
    expect(await errorBeside(page, "Matrix")).toMatch(/“nonsense” is not on the list/);
    await choose(page, "Matrix", "poisson");
    for (const [label, bad, good] of [
      ["Points per axis", "1e9", "6"],
      ["Tolerance", "small", "1e-6"],
    ]) {
      await enter(page, label, bad);
      expect(await errorBeside(page, label)).toMatch(/^Enter a/);
      await enter(page, label, good);
      expect(await page.getByRole("alert").count()).toBe(0);
    }

    const header = "%%MatrixMarket matrix coordinate real general\n2 2 2\n";
    await upload(page, "Your own matrix", "bad.mtx", `${header}1 2 1\n2 1 oops\n`);
    expect(await errorBeside(page, "Your own matrix")).toMatch(/line 4/i);
    await upload(page, "Your own matrix", "swap.mtx", `${header}1 2 1\n2 1 1\n`);
    await page.getByRole("radio", { name: "Race" }).check();
    await settled(page);
    expect(await errorBeside(page, "Preconditioner 2")).toMatch(/pivot|diagonal/);
    expect((await rowsOf(page, "Runs")).slice(0, 2).map((row) => row[1])).toEqual([
      "converged",
      "failed",
    ]);
  });

  it("restores the settings from a link", async () => {
    const page = await open("#solve?size=12&race=idrs:none");
    await choose(page, "Matrix", "convectionDiffusion");
    await enter(page, "Velocity", "-7.5");
    await press(page, "+ Add a method");
    await choose(page, "Preconditioner 2", "ssor");
    const link = await copied(page, "Copy link");
    await expect.poll(() => page.url()).toBe(link);

    const withoutTimes = async () => (await rowsOf(page, "Runs")).map((row) => row.slice(0, -1));
    const before = await withoutTimes();
    expect(before.map(([name]) => name)).toEqual(["idrs", "gmres + ssor"]);
    await settled(await open(link));
    expect(await input(page, "Velocity").inputValue()).toBe("-7.5");
    expect(await withoutTimes()).toEqual(before);
  });
});
