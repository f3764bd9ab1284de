import shared from "@favard/config/vitest";
import { defineConfig, mergeConfig } from "vitest/config";

// The files share one process, so that Playwright is loaded once.
export default defineConfig((environment) =>
  mergeConfig(shared(environment), { test: { isolate: false, fileParallelism: false } }),
);
