// Writes the report of each public entry point to its package's `api/`, or with `--check` fails if
// one is out of date.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { Extractor, ExtractorConfig, ExtractorLogLevel } from "@microsoft/api-extractor";
import { publishedPackages } from "./workspace";

const isCheck = process.argv.includes("--check");
const silent = { default: { logLevel: ExtractorLogLevel.None } };

for (const { folder, entries } of publishedPackages()) {
  for (const entry of entries.filter((name) => !name.startsWith("internal"))) {
    const mainEntryPointFilePath = join(folder, "dist", `${entry}.d.ts`);
    const reportFolder = join(folder, "api");
    mkdirSync(reportFolder, { recursive: true });
    const config = ExtractorConfig.prepare({
      configObjectFullPath: undefined,
      packageJsonFullPath: join(folder, "package.json"),
      configObject: {
        projectFolder: folder,
        mainEntryPointFilePath,
        newlineKind: "lf",
        compiler: {
          overrideTsconfig: {
            files: [mainEntryPointFilePath],
            compilerOptions: {
              module: "esnext",
              moduleResolution: "bundler",
              target: "es2022",
              skipLibCheck: true,
              types: [],
            },
          },
        },
        apiReport: {
          enabled: true,
          reportFileName: entry,
          reportFolder,
          reportTempFolder: join(folder, ".cache"),
          includeForgottenExports: true,
        },
        messages: {
          extractorMessageReporting: silent,
          tsdocMessageReporting: silent,
          compilerMessageReporting: silent,
        },
      },
    });
    const { apiReportChanged } = Extractor.invoke(config, {
      localBuild: !isCheck,
      messageCallback: (message) => Object.assign(message, { handled: true }),
    });
    if (!apiReportChanged) continue;
    console.log(
      `${join(reportFolder, entry)}.api.md ${isCheck ? "is out of date: run npm run api" : "has changed"}`,
    );
    if (isCheck) process.exitCode = 1;
  }
}
