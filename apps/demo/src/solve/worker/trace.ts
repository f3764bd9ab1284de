import type { Progress } from "@favard/krylov";
import type { Sample } from "../state";

const MOST_SAMPLES = 600;

/** A convergence curve that thins itself out, so that any number of steps is cheap to draw. */
export class Trace {
  private readonly start = performance.now();
  private kept: Sample[] = [];
  private latest: Sample | undefined;
  private stride = 1;

  /** Takes in a step. A second word on the same step, such as its true residual, replaces the first. */
  add({ iteration, matvecs, relativeResidual }: Omit<Progress, "residualNorm">): void {
    const { latest } = this;
    this.latest = { iteration, matvecs, relativeResidual, time: performance.now() - this.start };
    if (!latest || latest.iteration === iteration || latest.iteration % this.stride !== 0) return;
    if (this.kept.push(latest) < MOST_SAMPLES) return;
    this.stride *= 2;
    this.kept = this.kept.filter((sample) => sample.iteration % this.stride === 0);
  }

  samples(): Sample[] {
    return this.latest ? [...this.kept, this.latest] : [];
  }
}
