// What to expect of `amg`, before anything is built.
import { median, sample, type Traits } from "@favard/kernels/internal-data";
import { hasContrast, isSolid, isUneven, sampleRows } from "./kind";
import type { AmgOptions } from "./options";
import { softnessAt } from "./softness";
import { findNodeSize } from "./survey";

/** A forecast for `amg`. Costs are counted in products with the matrix. */
export interface MultigridOutlook {
  /** Whether the steps should stay few at any size. If not, the figures are the least to expect. */
  readonly suits: boolean;
  /** The steps of a Krylov method to a residual of 1e-8. */
  readonly steps: number;
  readonly setup: number;
  /** The cost of a step, with the method's own product and updates. */
  readonly step: number;
}

/** The steps and costs of each kind of cycle, where it does well. */
const CYCLES = {
  diffusion: { steps: 14, setup: 150, step: 12 },
  uneven: { steps: 18, setup: 250, step: 20 },
  network: { steps: 55, setup: 80, step: 3 },
  translations: { steps: 30, setup: 90, step: 4 },
  // Aggregates in a plane are small, and so the coarse levels large.
  flatTranslations: { steps: 40, setup: 150, step: 7 },
  rotations: { steps: 18, setup: 130, step: 5 },
  frame: { steps: 40, setup: 130, step: 8 },
  foundRotations: { steps: 45, setup: 220, step: 5 },
} as const;
/** Where no level removes the slow errors. */
const HOPELESS = { ...CYCLES.diffusion, steps: 300, suits: false };
/** The softness of a patch of Poisson's equation, on a surface and in a volume. */
const [FLAT_SOFTNESS, BULKY_SOFTNESS] = [2.3, 1.2];
/** Steps grow as this power of the softness, and beyond this multiple of Poisson's also with the size. */
const [GROWTH, TOO_SOFT] = [1.7, 2.2];
/** A surface is cut by at most this many times the root of its unknowns. */
const FLAT = 3;
/** It takes more than this share of the unknowns to cut a network. */
const NETWORK = 1 / 8;

/** How much softer the patches of a matrix are than those of Poisson's equation. */
function excessSoftness(traits: Traits, size: number): number {
  const { A, diagonal, width } = traits;
  const isFlat = size === 1 ? width < FLAT * Math.sqrt(A.rows) : size === 2;
  const usual = isFlat ? FLAT_SOFTNESS : BULKY_SOFTNESS;
  const [other, first, last] = sample(A.rows / size, 3);
  const at = (root = other): number => softnessAt(A, diagonal.sizes, root, size) / usual;
  const excess = at(first);
  // Only a doubtful matrix is worth more patches.
  return Math.max(1, excess < Math.sqrt(TOO_SOFT) ? excess : median([excess, at(other), at(last)]));
}

function cycleFor(
  { A, width }: Traits,
  size: number,
  { coordinates, nearNullSpace }: AmgOptions,
): keyof typeof CYCLES {
  if (size === 1 && width > NETWORK * A.rows) return "network";
  if (size === 1) return A.field === "real" && isUneven(A) ? "uneven" : "diffusion";
  if (coordinates || nearNullSpace) return size > 3 ? "frame" : "rotations";
  if (isSolid(A, size) && hasContrast(A)) return "foundRotations";
  return size === 2 ? "flatTranslations" : "translations";
}

/**
 * Whether `amg` with these `hints` suits a square matrix, and what it will cost. It reads samples of
 * the rows, and the traits that a planner has found anyway.
 */
export function multigridOutlook(traits: Traits, hints: AmgOptions = {}): MultigridOutlook {
  const { A, diagonal } = traits;
  const { coordinates, nearNullSpace, blockSize, nodeSize = blockSize } = hints;
  const empty = diagonal.isolated.filter((i) => diagonal.sizes[i] === 0).length;
  const { isHermitian } = traits.mirroring;
  const isAdmissible =
    isHermitian && diagonal.positive > 0 ? traits.mayBeDefinite : traits.isDiffusive;
  if (A.rows === 0 || diagonal.zero > empty || !isAdmissible) return HOPELESS;
  const size = nodeSize ?? (coordinates ? A.rows / coordinates.rows : findNodeSize(A));
  const cycle = CYCLES[cycleFor(traits, size, hints)];
  const { opposed, balanced, outweighed } = sampleRows(A, size);
  if (outweighed > 3 / 4) return HOPELESS;
  // With couplings of one sign, slow errors are constant along the strong ones.
  if (opposed < 1 / 2 && size === 1) return { ...cycle, suits: true };
  // Otherwise they must be known. Those of frames, plates and edge elements are not constants.
  const knowsModes = nearNullSpace || (coordinates && size > 1) || balanced > 3 / 4;
  if (!knowsModes && (opposed >= 1 / 2 || size > 3)) return HOPELESS;
  const excess = traits.mayBeDefinite ? excessSoftness(traits, size) : 1;
  const steps = Math.min(HOPELESS.steps, Math.round(cycle.steps * excess ** GROWTH));
  return { ...cycle, steps, suits: excess < TOO_SOFT };
}
