import { matrixProperties, startThreads } from "@favard/kernels";
import type { Publish } from "../../compute/publish";
import { readChoice, readInteger, readNumber } from "../../compute/read-settings";
import { parseRace, type SolveInput } from "../settings";
import type { SolveState, Spectrum } from "../state";
import { automatic, type Contestant, racer } from "./contestants";
import { loadMatrix } from "./matrix";
import { patternOf } from "./pattern";
import { race } from "./race";
import { loadRightHandSide } from "./right-hand-side";
import { literal, programOf, type Source } from "./source";
import { spectrumOf } from "./spectrum";

/** A matrix with fewer entries gains nothing from threads. */
const THREADED_ENTRIES = 50_000;

/** The code with which a race prints its results. */
const REPORT: Source = {
  imports: [["krylov", "type SolveResult"]],
  lines: [
    "function report(name: string, result: SolveResult): void {",
    "  console.log(name, result.status, result.iterations, result.relativeResidual);",
    "}",
    "",
  ],
};

/** Loads the system, solves it in each way asked for, and then looks at the spectra. */
export async function runSolve(input: SolveInput, publish: Publish<SolveState>): Promise<void> {
  const { settings } = input;
  // With no tolerance, `solve` may accept what rounding allows.
  const rtol = settings.rtol.trim() ? readNumber(settings, "rtol", [1e-16, 0.1]) : undefined;
  const options = {
    ...(rtol && { rtol }),
    maxIterations: readInteger(settings, "maxIterations", [1, 1e9]),
  };
  const isRace = readChoice(settings, "mode", { automatic: false, race: true });
  const contestants = isRace ? parseRace(settings.race).map(racer) : [automatic];
  const matrix = await loadMatrix(input);
  const { A, title, shape } = matrix;
  const rhs = await loadRightHandSide(matrix, input);
  const codeOf = (chosen: readonly Contestant[]): string =>
    programOf([
      matrix.source,
      rhs.source,
      { imports: [], lines: [`const options = ${literal(options)};`, ""] },
      ...(isRace ? [REPORT] : []),
      ...chosen.map(({ source }) => source),
    ]);
  const overview = {
    title,
    rhs: rhs.title,
    shape,
    properties: matrixProperties(A),
    pattern: patternOf(A),
  };
  publish({ rtol, overview, code: codeOf(contestants) });

  if (A.nnz >= THREADED_ENTRIES) await startThreads();
  const { runs, used } = race(contestants, { A, b: rhs.b, options }, publish);
  // A call that threw would end the program before the others.
  publish({
    code: codeOf(contestants.filter((_, k) => !runs[k].fault)),
    phase: "Finding Ritz values",
  });

  const spectra: Record<string, Spectrum> = {};
  for (const name of new Set(["none", ...used.keys()])) {
    spectra[name] = spectrumOf(A, used.get(name));
    publish({ spectra });
  }
}
