import shared from "@favard/config/vitest";
import { defineConfig, mergeConfig } from "vitest/config";

// The files share one process, and so one browser.
export default defineConfig((environment) =>
  mergeConfig(shared(environment), { test: { isolate: false, fileParallelism: false } }),
);
