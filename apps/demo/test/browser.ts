import { existsSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { suiteNeeding } from "@favard/testing";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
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

/**
 * A suite that is given `open(link, options)`, which returns a page of the built site. A test fails
 * if its page throws, or asks for anything but the site's own files.
 */
export function browserSuite(name, suite) {
  const executablePath = findChromium();
  suiteNeeding("Chromium, FAVARD_CHROMIUM", executablePath !== undefined, name, () => {
    let browser: Browser;
    let sites = [];
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: FLAGS });
      sites = await Promise.all([false, true].map(serveSite));
    });
    afterAll(async () => {
      await browser?.close();
      for (const site of sites) site.close();
    });

    suite(async (link, { isIsolated = false, before, ...options } = {}) => {
      const { url } = sites[Number(isIsolated)];
      const permissions = ["clipboard-read", "clipboard-write"];
      const context = await browser.newContext({ permissions, ...options });
      const page = await context.newPage();
      const faults = [];
      page.on("pageerror", (error) => faults.push(error.message));
      context.on("response", (response) => response.ok() || faults.push(response.url()));
      context.on("request", (request) => {
        const address = request.url();
        const isFile =
          request.method() === "GET" && address.startsWith(url) && !address.includes("?");
        if (!isFile && !/^(blob|data):/.test(address)) faults.push(address);
      });
      onTestFinished(async () => {
        await context.close();
        expect(faults).toEqual([]);
      });
      await before?.(page);
      await page.goto(new URL(link, url).href);
      return page;
    });
  });
}
