/** TypeScript, with the names that it takes from each module. */
export interface Source {
  readonly imports: readonly (readonly [module: string, name: string])[];
  readonly lines: readonly string[];
}

/** `value` as one would write it in a program. */
export function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).map(([key, each]) => `${key}: ${literal(each)}`);
  return `{ ${entries.join(", ")} }`;
}

/** The arguments of a call, without an empty set of options at the end. */
export function argumentsOf(first: unknown, options: object): string {
  return (Object.keys(options).length > 0 ? [first, options] : [first]).map(literal).join(", ");
}

/** A whole program, with its imports gathered at the top. */
export function programOf(parts: readonly Source[]): string {
  const imports = parts.flatMap((part) => part.imports);
  const heading = [...new Set(imports.map(([module]) => module))].sort().map((module) => {
    const names = new Set(imports.filter(([each]) => each === module).map(([, name]) => name));
    return `import { ${[...names].sort().join(", ")} } from "@favard/${module}";`;
  });
  return [...heading, "", ...parts.flatMap((part) => part.lines), ""].join("\n");
}
