import { matrixProperties, startThreads } from "@favard/kernels";
import type { Publish } from "../../compute/protocol";
import { readChoice, readInteger, readNumber } from "../../compute/read-settings";
import { parseRace, type SolveInput } from "../settings";
import type { SolveState, Spectrum } from "../state";
import { automatic, racer } from "./contestants";
import { loadMatrix } from "./matrix";
import { patternOf } from "./pattern";
import { race } from "./race";
import { loadRightHandSide } from "./right-hand-side";
import { literal, programOf, type Source } from "./source";
import { spectrumOf } from "./spectrum";

/** A matrix with fewer entries gains nothing from threads. */
const THREADED_ENTRIES = 50_000;

/** The code between the system and the solves. */
function preamble(options: object): Source {
  return {
    imports: [["krylov", "type SolveResult"]],
    lines: [
      `const options = ${literal(options)};`,
      "",
      "function report(name: string, result: SolveResult): void {",
      "  console.log(name, result.status, result.iterations, result.relativeResidual);",
      "}",
      "",
    ],
  };
}

/** Loads the system, solves it in each way asked for, and then looks at the spectra. */
export async function runSolve(input: SolveInput, publish: Publish<SolveState>): Promise<void> {
  const { settings } = input;
  const rtol = readNumber(settings, "rtol", [1e-16, 0.1]);
  const options = { rtol, maxIterations: readInteger(settings, "maxIterations", [1, 1e9]) };
  const contestants = readChoice(settings, "mode", {
    automatic: [automatic],
    race: parseRace(settings.race).map(racer),
  });
  const matrix = await loadMatrix(input);
  const { A, title, shape } = matrix;
  const rhs = await loadRightHandSide(matrix, input);
  const properties = matrixProperties(A);
  publish({ rtol, overview: { title, rhs: rhs.title, shape, properties, pattern: patternOf(A) } });

  if (A.nnz >= THREADED_ENTRIES) await startThreads();
  const { runs, used } = race(contestants, { A, b: rhs.b, options }, publish);
  const calls = contestants.filter((_, k) => !runs[k].fault).map(({ source }) => source);
  const code = programOf([matrix.source, rhs.source, preamble(options), ...calls]);
  publish({ code, phase: "Finding Ritz values" });

  const spectra: Record<string, Spectrum> = {};
  for (const name of new Set(["none", ...used.keys()])) {
    spectra[name] = spectrumOf(A, used.get(name));
    publish({ spectra });
  }
}
