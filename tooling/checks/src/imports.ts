import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import ts from "typescript";

/** The packages that each package's source may import. */
export const ALLOWED: Readonly<Record<string, readonly string[]>> = {
  kernels: [],
  eigen: ["kernels"],
  polynomials: ["kernels", "eigen"],
  krylov: ["kernels", "eigen"],
  direct: ["kernels"],
  preconditioners: ["kernels", "direct"],
  solve: ["kernels", "eigen", "direct", "krylov", "preconditioners"],
  io: ["kernels"],
  gallery: ["kernels"],
  mpi: ["kernels", "direct", "preconditioners", "io"],
};

interface Manifest {
  dependencies?: Record<string, string>;
  exports?: Record<string, unknown>;
}

function manifestOf(folder: string): Manifest {
  const path = join(folder, "package.json");
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
}

/** What is wrong with importing `specifier` in `file` of the package `name`, if anything. */
function faultOf(
  packages: string,
  name: string,
  file: string,
  specifier: string,
): string | undefined {
  if (specifier.startsWith(".")) {
    const target = relative(join(packages, name), resolve(dirname(file), specifier));
    return target.startsWith("..") ? "reaches outside its package" : undefined;
  }
  const [scope, other, ...subpath] = specifier.split("/");
  if (scope !== "@favard") return undefined;
  if (!ALLOWED[name]?.includes(other)) return "goes against the direction of the packages";
  const range = manifestOf(join(packages, name)).dependencies?.[`@favard/${other}`];
  if (!range) return "is not a dependency";
  // Packing turns this range into one exact version, so that plumbing always meets its own.
  if (subpath[0]?.startsWith("internal") && range !== "workspace:*") return "is not pinned";
  const isPublic = manifestOf(join(packages, other)).exports?.[[".", ...subpath].join("/")];
  return isPublic ? undefined : "is not an entry point";
}

/** A line for each import under the folder `packages` that breaks the layering. */
export function findImportFaults(packages: string): string[] {
  const faults: string[] = [];
  for (const name of readdirSync(packages)) {
    const source = join(packages, name, "src");
    if (!existsSync(source)) continue;
    for (const path of readdirSync(source, { recursive: true, encoding: "utf8" })) {
      if (!path.endsWith(".ts")) continue;
      const file = join(source, path);
      for (const { fileName } of ts.preProcessFile(readFileSync(file, "utf8")).importedFiles) {
        const fault = faultOf(packages, name, file, fileName);
        if (fault) faults.push(`${name}/src/${path}: "${fileName}" ${fault}`);
      }
    }
  }
  return faults;
}
