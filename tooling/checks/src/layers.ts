// Inside a package, imports go only downwards through the list in its `layers.json`, and neither
// files nor folders import each other in a circle.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import ts from "typescript";

/** Entry points stand above every layer. */
const ENTRY = /^(index|internal[\w-]*|node|reference)\.ts$/;

type Import = readonly [from: string, to: string];

/** The imports between the files under `source`, by paths relative to it. */
function importsUnder(source: string): Import[] {
  const files = readdirSync(source, { recursive: true, encoding: "utf8" }).filter(
    (path) => /\.tsx?$/.test(path) && !path.startsWith("generated"),
  );
  const known = new Set(files);
  return files.flatMap((from) =>
    ts
      .preProcessFile(readFileSync(join(source, from), "utf8"))
      .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
      .flatMap(({ fileName }) => [".ts", ".tsx"].map((end) => join(dirname(from), fileName) + end))
      .filter((to) => known.has(to))
      .map((to): Import => [from, to]),
  );
}

/** The two files or folders, side by side in one folder, that an import runs between. */
function betweenSiblings([from, to]: Import): Import {
  const [a, b] = [from.split("/"), to.split("/")];
  const depth = a.findIndex((name, k) => name !== b[k]) + 1;
  return [a.slice(0, depth).join("/"), b.slice(0, depth).join("/")];
}

function findCircles(imports: readonly Import[]): string[] {
  const circles: string[] = [];
  const done = new Set<string>();
  function visit(name: string, path: readonly string[]): void {
    if (path.includes(name)) circles.push([...path.slice(path.indexOf(name)), name].join(" → "));
    if (done.has(name)) return;
    done.add(name);
    const targets = imports.filter(([from]) => from === name).map(([, to]) => to);
    for (const to of new Set(targets)) visit(to, [...path, name]);
  }
  for (const [from] of imports) visit(from, []);
  return circles.map((circle) => `a circle: ${circle}`);
}

/** A line for each circle of files in the application at `folder`. */
export function findFileCircles(folder: string): string[] {
  return findCircles(importsUnder(join(folder, "src")));
}

/** A line for each fault in the layers of the package at `folder`. */
export function findLayerFaults(folder: string): string[] {
  const source = join(folder, "src");
  const layers = Object.keys(JSON.parse(readFileSync(join(folder, "layers.json"), "utf8")));
  const imports = importsUnder(source);
  const heightOf = (path: string): number => layers.indexOf(path.split("/")[0]);
  return [
    ...readdirSync(source)
      .filter((name) => name !== "generated" && !ENTRY.test(name) && !layers.includes(name))
      .map((name) => `${name} is not in layers.json`),
    ...layers.filter((name) => !existsSync(join(source, name))).map((name) => `${name} is gone`),
    ...imports
      .filter(([from, to]) => heightOf(to) < heightOf(from))
      .map(([from, to]) => `${from} imports upwards from ${to}`),
    ...findCircles(imports.map(betweenSiblings)),
  ];
}
