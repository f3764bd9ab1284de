// Compiles the built packages against the API reports of a release.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { ROOT, specifierOf } from "../workspace";
import { RELEASED } from "./releases";

/** The declarations of one entry point as it was released, and what a user imports to get it now. */
export interface ReleasedEntry {
  readonly specifier: string;
  readonly declarations: string;
}

/** The entry points of the commit `release`. */
export function releasedEntries(release: string): ReleasedEntry[] {
  const reports = join(RELEASED, release, "api");
  return readdirSync(reports).flatMap((id) =>
    readdirSync(join(reports, id)).map((file) => ({
      specifier: specifierOf(id, file.replace(".api.md", "")),
      declarations: readFileSync(join(reports, id, file), "utf8").split(/^```(?:ts)?$/m)[1],
    })),
  );
}

/**
 * A module that declares the released API, and assigns today's values to its types. An old program
 * gets its matrices from today's classes, so those stand in wherever a released class is named.
 */
function moduleOf({ specifier, declarations }: ReleasedEntry): string {
  const classes = Array.from(
    declarations.matchAll(/^export (?:abstract )?class (\w+)/gm),
    (match) => match[1],
  );
  const values = declarations.matchAll(/^export (?:function|const) (\w+)/gm);
  return [
    `import * as today from "${specifier}";`,
    ...classes.map((name) => `import { ${name} } from "${specifier}";`),
    declarations
      .replace(/^(export (?:abstract )?class )/gm, "$1Released_")
      .replace(/^(export )?(function|const|class|abstract class) /gm, "$1declare $2 "),
    ...Array.from(
      new Set(Array.from(values, (match) => match[1])),
      (name) => `const kept_${name}: typeof ${name} = today.${name};`,
    ),
  ].join("\n");
}

/**
 * Finds what assignment does not: an optional member that is gone, at any depth, and a method that
 * takes less than it did.
 */
function comparer(checker: ts.TypeChecker, faults: string[]): Compare {
  const seen = new Map<ts.Type, Set<ts.Type>>();
  const shapesOf = (type: ts.Type): ts.Type[] =>
    (type.isUnion() ? type.types : [type]).filter(
      (part) => part.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection),
    );
  const isPlain = (type: ts.Type): boolean =>
    (type.isUnion() ? type.types : [type]).every(
      ({ flags }) =>
        flags &
        (ts.TypeFlags.StringLike |
          ts.TypeFlags.NumberLike |
          ts.TypeFlags.BooleanLike |
          ts.TypeFlags.Undefined),
    );
  const isOurs = (symbol: ts.Symbol): boolean =>
    !symbol.declarations?.some((node) => node.getSourceFile().fileName.includes("/lib/lib."));

  function compareCalls(was: ts.Type, is: ts.Type, path: string, kind: ts.SignatureKind): void {
    const [before, after] = [was, is].map((type) => checker.getSignaturesOfType(type, kind));
    for (const old of before) {
      const attempts = after.map((current) => {
        const found: string[] = [];
        const compareOne = after.length === 1 ? compare : comparer(checker, found);
        for (const [k, parameter] of old.parameters.entries()) {
          const place = `${path}(${parameter.name})`;
          const match = current.parameters[k];
          if (!match) found.push(`${place} is gone`);
          else
            compareOne(checker.getTypeOfSymbol(parameter), checker.getTypeOfSymbol(match), place);
        }
        const isRequired = ({ valueDeclaration: node }: ts.Symbol): boolean =>
          !!node && ts.isParameter(node) && !node.questionToken && !node.dotDotDotToken;
        if (current.parameters.filter(isRequired).length > old.parameters.filter(isRequired).length)
          found.push(`${path} needs more arguments`);
        compareOne(old.getReturnType(), current.getReturnType(), `${path}()`);
        return found;
      });
      faults.push(...(attempts.sort((a, b) => a.length - b.length)[0] ?? [`${path}() is gone`]));
    }
  }

  function compare(was: ts.Type, is: ts.Type, path: string): void {
    if (was === is || seen.get(was)?.has(is) || path.split(/[.(]/).length > MAX_DEPTH) return;
    seen.set(was, (seen.get(was) ?? new Set()).add(is));
    if (isPlain(was) && isPlain(is) && !checker.isTypeAssignableTo(was, is))
      faults.push(`${path} is no longer ${checker.typeToString(was)}`);
    const [before, after] = [was, is].map(shapesOf);
    if (before.length !== 1 || after.length !== 1) return;
    if (checker.isArrayType(before[0]) && checker.isArrayType(after[0])) {
      const [[a], [b]] = [before[0], after[0]].map((type) =>
        checker.getTypeArguments(type as ts.TypeReference),
      );
      compare(a, b, `${path}[]`);
    }
    for (const member of checker.getPropertiesOfType(before[0]).filter(isOurs)) {
      if (member.name.startsWith("__@")) continue;
      const match = checker.getPropertyOfType(after[0], member.name);
      const place = `${path}.${member.name}`;
      if (!match) faults.push(`${place} is gone`);
      else compare(checker.getTypeOfSymbol(member), checker.getTypeOfSymbol(match), place);
    }
    compareCalls(before[0], after[0], path, ts.SignatureKind.Call);
    compareCalls(before[0], after[0], path, ts.SignatureKind.Construct);
  }
  return compare;
}

type Compare = (was: ts.Type, is: ts.Type, path: string) => void;

/** Generic methods return new instances of their types without end. */
const MAX_DEPTH = 5;

/** A line for each way in which the built packages break a program written against `entries`. */
export function findApiBreaks(entries: readonly ReleasedEntry[]): string[] {
  const nameOf = (k: number): string => join(ROOT, `tooling/release/released/${k}.mts`);
  const sources = new Map(entries.map((entry, k) => [nameOf(k), moduleOf(entry)]));
  const options: ts.CompilerOptions = {
    strict: true,
    skipLibCheck: true,
    noEmit: true,
    types: [],
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => sources.get(name) ?? ts.sys.readFile(name);
  const program = ts.createProgram([...sources.keys()], options, host);
  const checker = program.getTypeChecker();
  return entries.flatMap(({ specifier }, k) => {
    const file = program.getSourceFile(nameOf(k)) as ts.SourceFile;
    const faults = program
      .getSemanticDiagnostics(file)
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " ").slice(0, 400));
    const compare = comparer(checker, faults);
    const exportsOf = (node: ts.Node): Map<string, ts.Symbol> =>
      new Map(
        checker
          .getExportsOfModule(checker.getSymbolAtLocation(node) as ts.Symbol)
          .map((symbol) => [
            symbol.name.replace("Released_", ""),
            symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
          ]),
      );
    const today = exportsOf((file.statements[0] as ts.ImportDeclaration).moduleSpecifier);
    for (const [name, was] of exportsOf(file)) {
      const is = today.get(name);
      if (!is) faults.push(`${name} is gone`);
      if (is && was.flags & ts.SymbolFlags.Value)
        compare(checker.getTypeOfSymbol(was), checker.getTypeOfSymbol(is), name);
      if (is && was.flags & ts.SymbolFlags.Type)
        compare(checker.getDeclaredTypeOfSymbol(was), checker.getDeclaredTypeOfSymbol(is), name);
    }
    return faults.map((fault) => `${specifier}: ${fault}`);
  });
}
