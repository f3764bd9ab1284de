import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The root of the repository. */
export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

/** A package that is published. */
export interface Published {
  /** Its folder's name, which is also its name within the scope. */
  readonly id: string;
  readonly folder: string;
  /** Its entry points, by the base name of their files in `dist`. */
  readonly entries: readonly string[];
  readonly dependencies: Readonly<Record<string, string>>;
}

/** The libraries, and then the command. */
export function publishedPackages(): Published[] {
  const folders = [
    ...readdirSync(join(ROOT, "packages")).map((id) => ["packages", id]),
    ["apps", "cli"],
  ];
  return folders.map(([parent, id]) => {
    const folder = join(ROOT, parent, id);
    const { exports = {}, dependencies = {} } = JSON.parse(
      readFileSync(join(folder, "package.json"), "utf8"),
    );
    const entries = Object.keys(exports).map((path) => (path === "." ? "index" : path.slice(2)));
    return { id, folder, entries, dependencies };
  });
}

/** What a user imports to get `entry` of the package `id`. */
export function specifierOf(id: string, entry: string): string {
  return entry === "index" ? `@favard/${id}` : `@favard/${id}/${entry}`;
}
