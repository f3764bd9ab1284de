import { expect, onTestFinished } from "vitest";
import { enter, fact, numberOf, press, rowsOf } from "./actions";
import { browserSuite, it, open } from "./browser";

/** A million unknowns, and a method that would take hours. */
const ENDLESS =
  "#solve?problem=poisson&size=1000&race=steepestDescent:none&maxIterations=1000000000";

/** Runs first in each worker. Reports, at most every 50 ms, that `name` is calling kernels. */
function spy(name) {
  const channel = new BroadcastChannel("kernels");
  const { Instance } = WebAssembly;
  let reportedAt = 0;
  const watched =
    (kernel) =>
    (...args) => {
      if (Date.now() > reportedAt + 50) {
        reportedAt = Date.now();
        channel.postMessage(name);
      }
      return kernel(...args);
    };
  WebAssembly.Instance = class {
    constructor(...args) {
      const entries = Object.entries(new Instance(...args).exports);
      this.exports = Object.fromEntries(entries.map(([key, kernel]) => [key, watched(kernel)]));
    }
  };
}

/** Puts the spy in the page's worker and in that worker's own, and gives them two cores. */
async function watchKernels(page) {
  const prelude = `(${spy})("worker");
    Object.defineProperty(navigator, "hardwareConcurrency", { value: 2 });
    globalThis.Blob = class extends Blob {
      constructor(parts, options) { super([${JSON.stringify(`(${spy})("pool");`)}, ...parts], options); }
    };`;
  await page.route("**/worker-*.js", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: prelude + (await response.text()) });
  });
  const listener = await page.addInitScript(() => {
    window.heardAt = {};
    new BroadcastChannel("kernels").onmessage = ({ data }) => {
      heardAt[data] = Date.now();
    };
  });
  onTestFinished(async () => {
    await page.unrouteAll();
    await listener.dispose();
  });
}

browserSuite("a long solve", () => {
  it.for([
    { isIsolated: false, threads: ["worker"] },
    { isIsolated: true, threads: ["pool", "worker"] },
  ])(
    "runs on $threads, leaves the page alive, and is stopped by Cancel",
    async ({ isIsolated, threads }) => {
      const page = await open(ENDLESS, { isIsolated, prepare: watchKernels });
      const steps = async () => numberOf((await rowsOf(page, "Runs"))[0]?.[2] ?? "0");
      const patiently = { timeout: 60_000 };
      await expect.poll(steps, patiently).toBeGreaterThan(0);
      await expect.poll(steps, patiently).toBeGreaterThan((await steps()) + 5);
      await expect
        .poll(() => page.evaluate(() => Object.keys(heardAt).sort()), patiently)
        .toEqual(threads);
      expect(await fact(page, "Size")).toBe("1,000,000 × 1,000,000");
      expect(await page.getByRole("progressbar").count()).toBe(1);

      await press(page, "Cancel");
      expect(await page.getByRole("status").textContent()).toBe("Cancelled");
      await page.waitForFunction(() => Date.now() > Math.max(...Object.values(heardAt)) + 500);
      await expect.poll(() => page.workers().length, patiently).toBe(0);

      await enter(page, "Points per axis", "5");
      expect((await rowsOf(page, "Runs"))[0][1]).toBe("converged");
    },
  );
});
