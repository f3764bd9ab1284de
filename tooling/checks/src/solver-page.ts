import { blockSolvers, multiShiftSolvers, solvers, structuredSolvers } from "@favard/krylov";
import { preconditioners } from "@favard/preconditioners";

function table(
  heading: string,
  entries: Readonly<Record<string, { needs: string; advice: string }>>,
): string {
  const rows = Object.entries(entries).map(
    ([name, { needs, advice }]) => `| \`${name}\` | ${needs} | ${advice} |\n`,
  );
  return `\n## ${heading}\n\n| Name | Matrix | When to choose it |\n|---|---|---|\n${rows.join("")}`;
}

/** The page that lists the solvers and preconditioners, from the tables that the command line uses. */
export function solverPage(): string {
  const introduction = `# Which solver

Each name is a function, and a value of \`--method\` or \`--preconditioner\`. [Choosing](choosing.md)
narrows them down, and \`favard compare\` races them on your matrix. This page is generated from the
packages' own tables.
`;
  const tables = {
    "One system": solvers,
    "Several right-hand sides": blockSolvers,
    "Several shifts": multiShiftSolvers,
    "Structured matrices, from the library only": structuredSolvers,
    Preconditioners: preconditioners,
  };
  return (
    introduction +
    Object.entries(tables)
      .map(([heading, entries]) => table(heading, entries))
      .join("")
  );
}
