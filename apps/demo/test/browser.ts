import { existsSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { suiteNeeding } from "@favard/testing";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { serveSite } from "./site";

/** These keep the browser off the network. */
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** The browser that `FAVARD_CHROMIUM` names, or else one on the `PATH`. */
function findChromium() {
  const named = process.env.FAVARD_CHROMIUM;
  const folders = (process.env.PATH ?? "").split(delimiter);
  return (named ? [named] : ["chromium", "chromium-browser", "google-chrome"])
    .flatMap((name) => folders.map((folder) => resolve(folder, name)))
    .find((path) => existsSync(path));
}

/** Notes in `faults` whatever the page throws, and any request that is not for a file of `sites`. */
function watch(page, sites, faults) {
  page.on("pageerror", (error) => faults.push(error.message));
  page
    .context()
    .on("response", (response) => response.status() < 400 || faults.push(response.url()));
  page.context().on("request", (request) => {
    const address = request.url();
    const isOwn = sites.some(({ url }) => address.startsWith(url));
    const isPlain = request.method() === "GET" && !address.includes("?");
    if (!(isOwn && isPlain) && !/^(blob|data):/.test(address)) faults.push(address);
  });
}

/**
 * A suite that is given `open(link, { isIsolated })`, which loads the built site afresh and returns
 * the page. The tests share one tab, since a new one is slow; `prepare` is called on it once.
 */
export function browserSuite(name, suite, prepare) {
  const executablePath = findChromium();
  suiteNeeding("Chromium, FAVARD_CHROMIUM", executablePath !== undefined, name, () => {
    let browser: Browser;
    let page: Page;
    let sites = [];
    const faults = [];
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: FLAGS });
      sites = await Promise.all([false, true].map(serveSite));
      page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"] });
      watch(page, sites, faults);
      await prepare?.(page);
    });
    afterEach(() => {
      expect(faults.splice(0)).toEqual([]);
    });
    afterAll(async () => {
      await browser?.close();
      for (const site of sites) site.close();
    });

    suite(async (link, { isIsolated = false } = {}) => {
      const address = new URL(link, sites[Number(isIsolated)].url);
      // A change of the hash alone would not load the page again.
      await page.goto("about:blank");
      await page.goto(address.href);
      return page;
    });
  });
}
