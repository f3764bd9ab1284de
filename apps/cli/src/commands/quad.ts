import type { QuadratureRule, Recurrence } from "@favard/polynomials";
import { Argument, type Command, InvalidArgumentError, Option } from "commander";
import { parseNumber } from "../arguments";
import { UsageError } from "../failure";
import { printJson, printStream } from "../output";

const PARAMETERS = ["alpha", "beta", "lambda", "kind"] as const;
type WeightParameters = Partial<Record<(typeof PARAMETERS)[number], number>>;

interface Flags extends WeightParameters {
  radau?: number;
  lobatto?: boolean;
  interval?: [number, number];
  normalize?: boolean;
  json?: boolean;
}

type Library = typeof import("@favard/polynomials");

interface Family {
  readonly recurrence: keyof Library & `${string}Recurrence`;
  /** Its parameters, in the order that it takes them, with their defaults. */
  readonly defaults?: WeightParameters;
}

const FAMILIES: Readonly<Record<string, Family>> = {
  legendre: { recurrence: "legendreRecurrence" },
  chebyshev: { recurrence: "chebyshevRecurrence", defaults: { kind: 1 } },
  gegenbauer: { recurrence: "gegenbauerRecurrence", defaults: { lambda: 0.5 } },
  jacobi: { recurrence: "jacobiRecurrence", defaults: { alpha: 0, beta: 0 } },
  laguerre: { recurrence: "laguerreRecurrence", defaults: { alpha: 0 } },
  hermite: { recurrence: "hermiteRecurrence" },
  "half-range-hermite": { recurrence: "halfRangeHermiteRecurrence" },
};

const ROWS_PER_WRITE = 4096;

function parseInterval(text: string): [number, number] {
  const ends = text.split(",").map(parseNumber);
  if (ends.length === 2 && ends.every(Number.isFinite) && ends[0] < ends[1])
    return [ends[0], ends[1]];
  throw new InvalidArgumentError("Expected two finite numbers in ascending order, such as 0,1.");
}

function parametersOf(family: string, flags: Flags): WeightParameters {
  const parameters = { ...FAMILIES[family].defaults };
  for (const name of PARAMETERS) {
    if (flags[name] === undefined) continue;
    if (!(name in parameters)) throw new UsageError(`the ${family} weight has no --${name}`);
    parameters[name] = flags[name];
  }
  return parameters;
}

function ruleOf(
  { gaussLobatto, gaussRadau, gaussRule, mapRule }: Library,
  recurrence: Recurrence,
  n: number,
  flags: Flags,
): QuadratureRule {
  const { radau, lobatto, interval, normalize } = flags;
  if ((lobatto || interval) && recurrence.family?.name !== "jacobi")
    throw new UsageError(`--${lobatto ? "lobatto" : "interval"} needs a weight on [-1, 1]`);
  const rule = lobatto
    ? gaussLobatto(recurrence, n, -1, 1, { normalize })
    : radau === undefined
      ? gaussRule(recurrence, n, { normalize })
      : gaussRadau(recurrence, n, radau, { normalize });
  if (interval === undefined) return rule;
  const moved = mapRule(rule, ...interval);
  return normalize ? { ...moved, weights: rule.weights } : moved;
}

function* csvOf(rule: QuadratureRule): Generator<string> {
  const columns: Float64Array[] = Object.values(rule);
  const singulars = Object.keys(rule).map((name) => name.slice(0, -1));
  yield `${singulars.join(",")}\n`;
  for (let start = 0; start < rule.nodes.length; start += ROWS_PER_WRITE) {
    const row = (_: number, k: number): string =>
      `${columns.map((column) => column[start + k]).join(",")}\n`;
    yield Array.from(rule.nodes.subarray(start, start + ROWS_PER_WRITE), row).join("");
  }
}

async function quad(family: string, n: number, flags: Flags): Promise<void> {
  const parameters = parametersOf(family, flags);
  // Loaded here, so that the other commands start sooner.
  const library = await import("@favard/polynomials");
  const create = library[FAMILIES[family].recurrence] as (...values: number[]) => Recurrence;
  const rule = ruleOf(library, create(...Object.values(parameters)), n, flags);
  if (!flags.json) return printStream(csvOf(rule));
  const columns = Object.entries(rule).map(([name, column]) => [name, Array.from(column)]);
  printJson({ family, n, ...parameters, ...Object.fromEntries(columns) });
}

/** Adds `favard quad`. */
export function addQuadCommand(program: Command): void {
  program
    .command("quad")
    .description("print a Gauss quadrature rule, as CSV or JSON")
    .addArgument(new Argument("<family>", "the weight function").choices(Object.keys(FAMILIES)))
    .argument("<n>", "the number of nodes", parseNumber)
    .option(
      "--alpha <a>",
      "the exponent of Jacobi's 1 − x or Laguerre's x (default: 0)",
      parseNumber,
    )
    .option("--beta <b>", "the exponent of Jacobi's 1 + x (default: 0)", parseNumber)
    .option("--lambda <l>", "Gegenbauer's parameter (default: 0.5)", parseNumber)
    .option("--kind <1-4>", "Chebyshev's kind (default: 1)", parseNumber)
    .option("--radau <x>", "fix a node at this point, before --interval moves it", parseNumber)
    .addOption(new Option("--lobatto", "fix a node at each end").conflicts("radau"))
    .option("--interval <a,b>", "move the rule from [-1, 1] to here", parseInterval)
    .option("--normalize", "make the weights sum to 1")
    .option("--json", "print one JSON object")
    .action(quad);
}
